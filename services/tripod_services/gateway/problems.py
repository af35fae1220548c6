"""How a call that cannot be served is answered. `/route` answers with a reply instead, where it can."""

from typing import Any, Literal, get_args

from fastapi import Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from pydantic import BaseModel

from tripod.core.errors import TripodError

Unanswerable = Literal["unknown_profile", "unknown_stop", "origin_not_on_network", "outside_service_dates"]
HTTP_STATUS = {"invalid_request": 400, "not_ready": 503, "overloaded": 503} | dict.fromkeys(get_args(Unanswerable), 422)


class Problem(BaseModel):
    """Why a call was not served."""

    status: Literal["invalid_request", "not_ready", "overloaded", "internal_error", Unanswerable]
    message: str


UNAVAILABLE = {"model": Problem, "description": "No version is loaded yet, or too many requests are waiting."}
PROBLEMS: dict[int | str, dict[str, Any]] = {
    400: {"model": Problem, "description": "A parameter is not valid."},
    422: {"model": Problem, "description": "The store has no such profile, place or date."},
    503: UNAVAILABLE,
}


async def explain(request: Request, error: Exception) -> JSONResponse:
    """An error that is the server's own is raised again, so that it is logged, and then answered by `confess`."""
    match error:
        case RequestValidationError():
            first = error.errors()[0]
            status, message = "invalid_request", f"{str(first['loc'][1])[:60]}: {first['msg']}."
        case TripodError() if error.status in HTTP_STATUS:
            status, message = error.status, error.message
        case _:
            raise error
    code = HTTP_STATUS[status]
    return JSONResponse({"status": status, "message": message}, code, {"Retry-After": "1"} if code == 503 else None)


async def confess(request: Request, error: Exception) -> JSONResponse:
    message = "The server failed on this request: its log has the details."
    return JSONResponse({"status": "internal_error", "message": message}, 500)

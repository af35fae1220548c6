"""The endpoints that programs call."""

import asyncio
import datetime as dt
from contextlib import suppress
from http import HTTPStatus
from typing import Annotated, Any

from fastapi import APIRouter, HTTPException, Query, Request, Response
from fastapi.responses import PlainTextResponse
from prometheus_client import generate_latest
from pydantic import BaseModel, Field
from starlette.requests import ClientDisconnect

from tripod.core.errors import TripodError
from tripod.core.limits import MAX_ID_LENGTH, MAX_REQUEST_BYTES
from tripod.planner.messages.reply import Reply, refusal
from tripod.planner.messages.request import parse_request
from tripod.streets.model import Mode
from tripod_services.gateway.gateway import Gateway, Shared, describe
from tripod_services.gateway.problems import PROBLEMS, UNAVAILABLE
from tripod_services.serving.codecs import JSON, MSGPACK, Codec

# Every other status is an answer about the journey, and is sent with 200.
HTTP_STATUS = {"invalid_request": HTTPStatus.BAD_REQUEST, "internal_error": HTTPStatus.INTERNAL_SERVER_ERROR}


class FoundStop(BaseModel):
    """A station, or a stop that is in none."""

    stop: str = Field(description="What to give as `stop` in a request.")
    name: str | None
    lat: float
    lon: float


class BundleInfo(BaseModel):
    """The version being served."""

    version: str
    timezone: str = Field(description="The IANA zone of times that have no offset.")
    dates: list[dt.date] = Field(description="The dates that requests may ask for.")
    mode: Mode
    speed_kmh: float
    has_map: bool = Field(description="If not, all street legs are estimates.")
    stops: int
    bounds: tuple[float, float, float, float] = Field(description="West, south, east and north of the stops.")
    profile: str | None = Field(description="The profile described.")
    profiles: list[str | None] = Field(description="All that are served. Null is the one without a name.")
    snapshot_time: dt.datetime | None = Field(description="Of the live updates being served, if any.")


Profile = Annotated[str | None, Query(max_length=MAX_ID_LENGTH, description="One that `/bundle` lists.")]
planning = APIRouter(tags=["Planning"], responses={503: UNAVAILABLE})
operating = APIRouter(tags=["Operating"], default_response_class=PlainTextResponse)


async def _read_body(request: Request, seconds: float) -> bytes:
    """Stops at the limit, whatever length was declared."""
    body = b""
    with suppress(TimeoutError, ClientDisconnect):
        async with asyncio.timeout(seconds):
            async for chunk in request.stream():
                body += chunk
                if len(body) > MAX_REQUEST_BYTES:
                    raise HTTPException(
                        413, f"The body is over {MAX_REQUEST_BYTES:,} bytes: send one request at a time."
                    )
            return body
    raise HTTPException(408, f"The body did not arrive within {seconds:g} s: send it again.")


def _refuse(gateway: Gateway, codec: Codec, request_id: str | None, code: int, message: str) -> Response:
    gateway.metrics.requests.labels("invalid_request").inc()
    reply = refusal(request_id, "invalid_request", message)
    if planner := gateway.planner:
        reply["bundle_version"] = planner.version
    # What is left of a body that was not read to its end must not be read either.
    headers = None if code == HTTPStatus.BAD_REQUEST else {"Connection": "close"}
    return Response(codec.encode(reply), code, headers, codec.content_type)


@planning.post(
    "/route",
    summary="Plan a journey",
    response_model=Reply,
    response_description="Journeys, or the `status` and `message` that say why there are none.",
    responses={
        400: {"model": Reply, "description": "The request is not valid."},
        408: {"model": Reply, "description": "The body took too long to arrive."},
        413: {"model": Reply, "description": f"The body is over {MAX_REQUEST_BYTES:,} bytes."},
    },
)
async def route(http: Request, gateway: Shared) -> Response:
    """The trade-offs between arrival, vehicles and street time. Send `application/msgpack` to get msgpack back."""
    codec = MSGPACK if "msgpack" in http.headers.get("content-type", "").lower() else JSON
    try:
        body = await _read_body(http, gateway.settings.body_seconds)
    except HTTPException as error:
        return _refuse(gateway, codec, None, error.status_code, error.detail)
    try:
        request = parse_request(codec.decode(body))
    except TripodError as error:
        return _refuse(gateway, codec, codec.find_id(body), HTTPStatus.BAD_REQUEST, error.message)
    (reply,) = await gateway.run_on_all(lambda profiles: gateway.responder.respond(profiles, [request], codec))
    return Response(reply.body, HTTP_STATUS.get(reply.status, HTTPStatus.OK), media_type=codec.content_type)


@planning.get(
    "/stops",
    summary="Find stops by name",
    response_model=list[FoundStop],
    responses=PROBLEMS,
)
async def stops(
    gateway: Shared,
    q: Annotated[str, Query(max_length=MAX_ID_LENGTH, description="Words of the name, or a whole id.")],
    limit: Annotated[int, Query(ge=1, le=100)] = 10,
    profile: Profile = None,
) -> Any:
    """The closest names come first. Case, accents and punctuation do not matter."""
    return await gateway.run(lambda planner: planner.find_stops(q, limit), profile)


@planning.get("/bundle", summary="Describe the timetable", response_model=BundleInfo, responses=PROBLEMS)
async def bundle(gateway: Shared, profile: Profile = None) -> Any:
    return await gateway.run_on_all(lambda profiles: describe(profiles, profile))


@operating.get("/healthz", summary="Whether the process answers")
async def healthz() -> str:
    return "ok\n"


@operating.get("/readyz", summary="Whether a version is loaded and warm", responses={503: {"description": "Why not."}})
async def readyz(gateway: Shared) -> Response:
    return PlainTextResponse("ok\n") if gateway.planner else PlainTextResponse(f"{gateway.why_not_ready()}\n", 503)


@operating.get("/metrics", summary="Metrics for Prometheus")
async def metrics(gateway: Shared) -> Response:
    return Response(generate_latest(gateway.metrics.registry), media_type="text/plain; version=0.0.4; charset=utf-8")

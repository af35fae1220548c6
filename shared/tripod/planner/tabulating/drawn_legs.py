"""A batch's legs with their paths. Drawing takes Python for each leg anyway, so these come from whole replies."""

from collections.abc import Callable, Sequence

import orjson
import polars as pl

from tripod.core.errors import TripodError
from tripod.planner.messages.reply import PlainReply, refusal
from tripod.planner.messages.request import Request, parse_request
from tripod.planner.replying.replier import Answer
from tripod.planner.tabulating.reply_table import replies_table
from tripod.planner.tabulating.rows import row_requests

CHUNK_ROWS = 128  # a reply with geometry is large


def drawn_legs(answer: Callable[[Sequence[Request]], list[Answer]], rows: pl.DataFrame, timezone: str) -> pl.DataFrame:
    """The legs for a frame that `read_requests` gave, with `geometry` as GeoJSON text."""
    requests = [_parsed(request) for request in row_requests(rows)]
    answers = iter(answer([request for request in requests if isinstance(request, Request)]))
    replies = [
        refusal(row_id, request.status, request.message)
        if isinstance(request, TripodError)
        else next(answers).reply | {"id": row_id}
        for row_id, request in zip(rows["id"], requests, strict=True)
    ]
    lines = pl.Series("geometry", [line for reply in replies for line in _lines(reply)], pl.String)
    return replies_table(replies, timezone, legs=True).with_columns(lines)


def _parsed(request: dict[str, object] | TripodError) -> Request | TripodError:
    try:
        return request if isinstance(request, TripodError) else parse_request(request | {"geometry": True})
    except TripodError as error:
        return error


def _lines(reply: PlainReply) -> list[str | None]:
    """One for each row of its table."""
    paths = [leg["geometry"] for journey in reply["journeys"] for leg in journey["legs"]]
    lines = [{"type": "LineString", "coordinates": path * 2 if len(path) == 1 else path} for path in paths]
    return [orjson.dumps(line).decode() for line in lines] or [None]

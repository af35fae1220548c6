"""A request table of any size through the workers, as the parts of the table that `tripod batch` writes."""

import asyncio
from collections import deque
from collections.abc import Generator, Iterable

import polars as pl

from tripod.core.errors import TripodError
from tripod.planner.messages.reply import PlainReply, refusal
from tripod.planner.tabulating.reply_table import replies_table
from tripod.planner.tabulating.rows import row_requests
from tripod_services.client.client import Client

CHUNK_ROWS = 2048
CHUNKS_IN_FLIGHT = 6
IDS_NAMED = 10
UNANSWERED = "unanswered"
NO_REPLY = "No reply came before the time-out: check that workers are running, and send this row again."
# Any answer names the bundle's zone, even one that refuses.
ZONE_PROBE = {"origin": {"lat": 0, "lon": 0}, "destination": {"lat": 0, "lon": 0}, "depart": "2000-01-01T12:00"}


class TableRun:
    """After a time-out nothing more is sent, so a dead cluster costs one time-out, not one for each chunk."""

    def __init__(self, client: Client, legs: bool) -> None:
        self.unanswered = 0
        self.first_unanswered: list[str] = []  # ids
        self._client = client
        self._legs = legs
        self._timezone: str | None = None
        self._timed_out = False

    def parts(self, chunks: Iterable[pl.DataFrame]) -> Generator[tuple[int, pl.DataFrame], None, None]:
        """For each frame that `read_requests` gave, in order: its number of rows, and their journeys.

        This connects the client, on an event loop of its own that runs while the caller waits for the next part.
        """
        in_flight: deque[asyncio.Task[list[PlainReply]]] = deque()
        with asyncio.Runner() as runner:
            runner.run(self._client.__aenter__())
            try:
                for rows in chunks:
                    in_flight.append(runner.get_loop().create_task(self._ask(rows)))
                    if len(in_flight) == CHUNKS_IN_FLIGHT:
                        yield runner.run(self._tabulate(in_flight.popleft()))
                while in_flight:
                    yield runner.run(self._tabulate(in_flight.popleft()))
            finally:
                for task in in_flight:
                    task.cancel()
                runner.run(self._client.__aexit__())

    async def _ask(self, rows: pl.DataFrame) -> list[PlainReply]:
        requests = row_requests(rows)
        sendable = [] if self._timed_out else [request for request in requests if isinstance(request, dict)]
        received = await self._client.route_many(sendable)
        self._timed_out |= None in received
        in_order = iter(received)
        return [
            refusal(row_id, request.status, request.message)
            if isinstance(request, TripodError)
            else (next(in_order, None) or refusal(None, UNANSWERED, NO_REPLY)) | {"id": row_id}
            for row_id, request in zip(rows["id"], requests, strict=True)
        ]

    async def _tabulate(self, asking: asyncio.Task[list[PlainReply]]) -> tuple[int, pl.DataFrame]:
        replies = await asking
        missing = [reply["id"] for reply in replies if reply["status"] == UNANSWERED]
        self.unanswered += len(missing)
        self.first_unanswered = [*self.first_unanswered, *missing][:IDS_NAMED]
        # The zone is part of the table's schema, so it is needed even if the first rows are all invalid.
        if self._timezone is None:
            probe = [] if self._timed_out or _zone_in(replies) else [ZONE_PROBE]
            self._timezone = _zone_in([*replies, *await self._client.route_many(probe)]) or "UTC"
        return len(replies), await asyncio.to_thread(replies_table, replies, self._timezone, self._legs)


def _zone_in(replies: Iterable[PlainReply | None]) -> str | None:
    return next((reply["timezone"] for reply in replies if reply and "timezone" in reply), None)

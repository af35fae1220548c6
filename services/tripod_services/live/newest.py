"""The newest good snapshot of each source. A newer one replaces it, whether or not it was applied: nothing queues."""

import asyncio
import logging
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple, NoReturn

from tripod.core.errors import TripodError
from tripod.live.snapshots import read_snapshot
from tripod_services.live.metrics import LiveMetrics
from tripod_services.live.settings import LiveSettings
from tripod_services.live.sources import Source, open_source
from tripod_services.process.feed_access import FeedAccess

log = logging.getLogger(__name__)

RESULTS = {"invalid_snapshot": "invalid", "stale_snapshot": "stale"}


class Snapshot(NamedTuple):
    time: int
    feed: str | None
    data: bytes


class Newest:
    """One source. Its own thread sets `snapshot`, and then `arrived`."""

    def __init__(
        self, feed: str | None, source: Source, settings: LiveSettings, metrics: LiveMetrics, arrived: threading.Event
    ) -> None:
        self.snapshot: Snapshot | None = None
        self._feed = feed
        self._source = source
        self._settings = settings
        self._metrics = metrics
        self._arrived = arrived

    def fresh(self) -> Snapshot | None:
        snapshot = self.snapshot
        return snapshot if snapshot and time.time() - snapshot.time <= self._settings.max_age_seconds else None

    async def fetch(self) -> Snapshot:
        """Whatever the source has now, of any age."""
        delivered: asyncio.Queue[list[bytes]] = asyncio.Queue()
        following = asyncio.create_task(self._source.follow(delivered.put_nowait))
        first = asyncio.create_task(delivered.get())
        seconds = self._settings.fetch_seconds
        done, _ = await asyncio.wait([following, first], timeout=seconds + 1, return_when=asyncio.FIRST_COMPLETED)
        for task in (following, first):
            task.cancel()
        with suppress(asyncio.CancelledError):
            await following
        if first not in done or not first.result():
            raise TripodError("source_unavailable", f"No snapshot came from {self._source.name} in {seconds:g} s.")
        return max(map(self._parse, first.result()))

    async def follow(self) -> NoReturn:
        while True:
            try:
                await self._source.follow(self._take)
            except Exception as error:
                self._report(error)
            await asyncio.sleep(self._settings.update_seconds)

    def _take(self, delivered: list[bytes]) -> None:
        before = self.snapshot
        for data in delivered:
            try:
                snapshot = self._in_time(self._parse(data))
            except TripodError as error:
                self._report(error)
                continue
            # Servers behind one address can be out of step, and hand out an older one.
            last = self.snapshot
            is_new = last is None or (snapshot.time >= last.time and snapshot.data != last.data)
            self._metrics.snapshots.labels("new" if is_new else "unchanged").inc()
            if is_new:
                self.snapshot = snapshot
        if not delivered:
            self._metrics.snapshots.labels("unchanged").inc()
        if self.snapshot is not before:
            self._arrived.set()

    def _parse(self, data: bytes) -> Snapshot:
        return Snapshot(read_snapshot(data, self._source.name).header.timestamp, self._feed, data)

    def _in_time(self, snapshot: Snapshot) -> Snapshot:
        age = time.time() - snapshot.time
        if age > self._settings.max_age_seconds:
            problem = f"{age:,.0f} s old: its publisher may have stopped, or --max-age-seconds is too low"
        elif age < -self._settings.max_age_seconds:  # it would outrank every later one
            problem = f"dated {-age:,.0f} s ahead: check its publisher's clock and this machine's"
        else:
            return snapshot
        raise TripodError("stale_snapshot", f"The snapshot from {self._source.name} is {problem}.")

    def _report(self, error: Exception) -> None:
        status = error.status if isinstance(error, TripodError) else None
        self._metrics.snapshots.labels(RESULTS.get(status or "", "unavailable")).inc()
        details = {"status": status, "error": str(error), "subject": self._source.name}
        log.warning("A source gave no usable snapshot", extra=details, exc_info=status is None)


def open_sources(settings: LiveSettings, metrics: LiveMetrics, arrived: threading.Event) -> Sequence[Newest]:
    access = FeedAccess(settings.header, [location for _, location in settings.sources])
    return [
        Newest(feed, open_source(location, settings, access), settings, metrics, arrived)
        for feed, location in settings.sources
    ]

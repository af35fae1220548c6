"""Applying snapshots to one profile's schedule, when either has changed."""

import logging
import time
from collections.abc import Sequence

from tripod.bundle.store import Store
from tripod.core.errors import TripodError
from tripod.live.reading import OTHER_VERSION
from tripod.live.updater import Updater, UpdateResult
from tripod_services.live.metrics import LiveMetrics
from tripod_services.live.newest import Snapshot
from tripod_services.live.settings import LiveSettings

log = logging.getLogger(__name__)

PASSING = ("store_unavailable", "store_busy")  # the same snapshots are worth another try


class Publisher:
    def __init__(self, store: Store, settings: LiveSettings, metrics: LiveMetrics) -> None:
        self._store = store
        self._updater = Updater(store, settings.threads, settings.serve_seconds)
        self._metrics = metrics
        self._schedule: str | None = None
        self._tried: set[Snapshot] = set()

    def publish(self, snapshots: Sequence[Snapshot]) -> UpdateResult:
        started = time.monotonic()
        by_feed: dict[str, list[bytes]] = {}
        for snapshot in snapshots:
            if snapshot.feed is not None:
                by_feed.setdefault(snapshot.feed, []).append(snapshot.data)
        result = self._updater.apply(by_feed or [snapshot.data for snapshot in snapshots])
        self._metrics.update_seconds.labels(self._store.profile or "").set(time.monotonic() - started)
        return result

    def keep_current(self, snapshots: Sequence[Snapshot]) -> None:
        """A failure is counted and logged, and leaves the last good version."""
        try:
            schedule = self._store.current()
            if schedule == self._schedule and self._tried.issuperset(snapshots):
                return
            self._schedule, self._tried = schedule, set(snapshots)
            self._log(self.publish(snapshots))
            self._metrics.updates.labels("published").inc()
            self._updater.remove_old()
        except Exception as error:
            status = error.status if isinstance(error, TripodError) else None
            if status in PASSING:
                self._tried = set()
            self._metrics.updates.labels("failed").inc()
            details = {"status": status, "error": str(error), "subject": self._store.profile}
            log.error("No live version was published", extra=details, exc_info=status is None)

    def _log(self, result: UpdateResult) -> None:
        report = "; ".join(f"{one['kind']} {one['count']} {one['message']}" for one in result.report)
        details = {"version": result.version, "profile": self._store.profile, "snapshot_time": result.snapshot_time}
        log.info("Published a live version", extra=details | {"report": report})
        for finding in result.report:
            if finding["message"] == OTHER_VERSION:
                log.warning(
                    "A snapshot's trip ids mostly do not match: the static feed is probably another version",
                    extra={"subject": finding["source"], "error": finding["example"]},
                )

"""What is served for one profile: its current schedule, and over that a live version for as long as it is in time."""

import logging
import math
import time
from typing import NamedTuple

from tripod.bundle.live import LiveState
from tripod.bundle.store import Store
from tripod.core.errors import TripodError
from tripod.planner.planner import Planner
from tripod_services.serving.metrics import ServingMetrics
from tripod_services.serving.pacing import Pacer

log = logging.getLogger(__name__)


class _Loaded(NamedTuple):
    schedule: Planner
    live: Planner | None = None
    expires: float = -math.inf


class Slot:
    """One thread calls the `follow_` methods. Any may read `planner`."""

    def __init__(self, store: Store, metrics: ServingMetrics, retry_seconds: float) -> None:
        self.store = store
        self.expects_live = False  # from the first live version on
        self._loaded: _Loaded | None = None
        self._metrics = metrics
        self._retry_seconds = retry_seconds
        self._broken: tuple[str, float, str] | None = None  # a version, when to try it again, and what was wrong

    @property
    def planner(self) -> Planner | None:
        """The clock is read here, so the fall-back waits neither for the store nor for the thread that follows it."""
        loaded = self._loaded
        return loaded and (loaded.live if time.time() < loaded.expires else loaded.schedule)

    @property
    def schedule(self) -> str | None:
        return self._loaded.schedule.version if self._loaded else None

    def follow_schedule(self, version: str) -> None:
        """On an error the old one stays."""
        if version != self.schedule:
            started, planner = time.monotonic(), self._load(version)
            self._loaded = _Loaded(planner)
            self._metrics.now_serving(self.store.profile, version, planner.bundle.dates[-1], planner.bundle.timezone)
            seconds = round(time.monotonic() - started, 2)
            log.info("Serving a version", extra={"version": version, "profile": self.store.profile, "seconds": seconds})

    def follow_live(self, state: LiveState | None) -> None:
        """`state` is that of `schedule`. On an error the old live version stays until its time is up."""
        assert self._loaded is not None
        schedule, live, _ = self._loaded
        if state and not self.expects_live:
            self.expects_live = True
            self._metrics.watch_live(self.store.profile, self._snapshot_time)
        if state is None or time.time() >= state.expires:
            if live:
                self._loaded = _Loaded(schedule)
                if state:  # else the schedule has been replaced
                    log.warning("Live updates ran out; serving the schedule", extra={"profile": self.store.profile})
        elif live and live.version == state.version:
            self._loaded = _Loaded(schedule, live, state.expires)
        else:
            self._loaded = _Loaded(schedule, self._load(state.version), state.expires)
            log.debug("Serving a live version", extra={"version": state.version, "profile": self.store.profile})

    def _snapshot_time(self) -> int | None:
        live = (planner := self.planner) and planner.bundle.manifest.live
        return live.snapshot_time if live else None

    def _load(self, version: str) -> Planner:
        if self._broken and self._broken[0] == version and time.monotonic() < self._broken[1]:
            raise TripodError("corrupt_bundle", self._broken[2])
        old = self._loaded and (self._loaded.live or self._loaded.schedule)
        try:
            planner = Planner(self.store.open(version, Pacer().rest if old else None, old.bundle if old else None))
            planner.warm_up()
        except Exception as error:
            self._metrics.swaps.labels("failed").inc()
            if not (isinstance(error, TripodError) and error.status == "store_unavailable"):
                self._broken = version, time.monotonic() + self._retry_seconds, str(error)
            raise
        self._broken = None
        self._metrics.swaps.labels("ok").inc()
        return planner

"""The metrics of a process that answers requests. No label ever holds text from a request or a feed."""

import math
from collections.abc import Callable, Iterable
from datetime import date, datetime, time, timedelta
from itertools import product
from typing import get_args
from zoneinfo import ZoneInfo

from prometheus_client import CollectorRegistry, Counter, Gauge, ProcessCollector, disable_created_metrics

from tripod.planner.messages.reply import Status
from tripod.search.queries import PHASES, Algorithm
from tripod_services.process.histogram import BulkHistogram

PHASE_BOUNDS = (5e-6, 1e-5, 2.5e-5, 5e-5, 1e-4, 2.5e-4, 5e-4, 1e-3, 2.5e-3, 5e-3, 0.01, 0.025, 0.1, 0.5)

disable_created_metrics()  # type: ignore[no-untyped-call]


class Metrics:
    """A registry with the process's CPU time, memory and open files."""

    def __init__(self) -> None:
        self.registry = CollectorRegistry()
        ProcessCollector(registry=self.registry)

    def counter(self, name: str, documentation: str) -> Counter:
        return Counter(name, documentation, registry=self.registry)

    def counter_by(self, label: str, values: Iterable[str], name: str, documentation: str) -> Counter:
        """Every value starts at zero, or `rate` and `increase` would miss its first event."""
        counter = Counter(name, documentation, [label], registry=self.registry)
        for value in values:
            counter.labels(value)
        return counter

    def gauge(self, name: str, documentation: str, *labels: str) -> Gauge:
        return Gauge(name, documentation, labels, registry=self.registry)


class ServingMetrics(Metrics):
    def __init__(self) -> None:
        super().__init__()
        self.phase_seconds = BulkHistogram(
            "tripod_query_phase_seconds",
            "Time that a search spent in each phase.",
            PHASE_BOUNDS,
            self.registry,
            labels=("algorithm", "phase"),
            series=product(get_args(Algorithm), ("snap", *PHASES)),
        )
        self.journeys = BulkHistogram(
            "tripod_reply_journeys", "Journeys in a reply.", (0, 1, 2, 3, 5, 8, 13, 21, 50, 100), self.registry
        )
        self.batch_requests = BulkHistogram(
            "tripod_batch_requests", "Requests answered together.", [2**power for power in range(11)], self.registry
        )
        self.requests = self.counter_by("status", get_args(Status), "tripod_requests_total", "Requests answered.")
        self.cache_lookups = self.counter_by(
            "result", ("hit", "miss", "corrupt"), "tripod_cache_lookups_total", "Requests looked up in the cache."
        )
        self.cache_errors = self.counter("tripod_cache_errors_total", "Cache reads and writes that failed.")
        self.swaps = self.counter_by("result", ("ok", "failed"), "tripod_swaps_total", "Attempts to load a version.")
        self.store_errors = self.counter("tripod_store_errors_total", "Failures to read the store's pointer.")
        self.stale = self.gauge("tripod_bundle_stale", "1 while the current version cannot be looked up or loaded.")
        self._bundle = self.gauge("tripod_bundle_info", "The schedule being served.", "profile", "version", "last_date")
        self._bundle_end = self.gauge(
            "tripod_bundle_end_timestamp_seconds", "When its last date ends.", "profile", "version"
        )
        self._live = self.gauge("tripod_live_serving", "1 with live updates, 0 after falling back.", "profile")
        self._snapshot = self.gauge(
            "tripod_live_snapshot_timestamp_seconds", "The time of the snapshot being served.", "profile"
        )
        self._served: dict[str, tuple[str, str]] = {}

    def now_serving(self, profile: str | None, version: str, last_date: date, timezone: str) -> None:
        name, end = profile or "", datetime.combine(last_date + timedelta(days=1), time(), ZoneInfo(timezone))
        if old := self._served.get(name):
            self._bundle.remove(name, *old)
            self._bundle_end.remove(name, old[0])
        self._served[name] = version, last_date.isoformat()
        self._bundle.labels(name, *self._served[name]).set(1)
        self._bundle_end.labels(name, version).set(end.timestamp())

    def watch_live(self, profile: str | None, snapshot_time: Callable[[], int | None]) -> None:
        """`snapshot_time` is asked at each scrape, and gives None while the schedule is served."""
        self._live.labels(profile or "").set_function(lambda: snapshot_time() is not None)
        self._snapshot.labels(profile or "").set_function(lambda: snapshot_time() or math.nan)

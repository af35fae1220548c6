"""Following the store's pointer while serving."""

import ctypes
import gc
import logging
import sys
import threading
import time
from collections.abc import Callable
from typing import Self

from tripod.bundle.store import Store
from tripod.core.errors import TripodError
from tripod.planner.planner import Planner
from tripod_services.process.logs import without_credentials
from tripod_services.serving.metrics import ServingMetrics

log = logging.getLogger(__name__)

RETRY_POLLS = 12  # a version that did not load is tried less often, since each try may download it again
# Loading flat out would take a core from the requests. A quarter fits into what the autoscaler leaves free.
REST_FOR_EACH_SECOND = 3
LONGEST_REST_SECONDS = 1.0


class LivePlanner:
    """The planner of the store's current version, kept current by a thread for the length of a `with` block.

    Read `planner` once for each batch. A swap only replaces that reference, so batches under way finish on the old
    version, whose memory is released with the last of them.
    """

    def __init__(self, store: Store, metrics: ServingMetrics, poll_seconds: float) -> None:
        self.planner: Planner | None = None  # None until a version is loaded and warm
        self.problem: str | None = None  # why the last check or load failed
        self._store = store
        self._metrics = metrics
        self._poll_seconds = poll_seconds
        self._broken: str | None = None
        self._retry_at = 0.0
        self._refreshing = threading.Lock()
        self._closing = threading.Event()
        self._watcher = threading.Thread(target=self._watch, name="hot-swap", daemon=True)

    def __enter__(self) -> Self:
        self._watcher.start()
        return self

    def __exit__(self, *exception: object) -> None:
        self._closing.set()
        self._watcher.join(timeout=2)  # a download under way is not worth waiting for

    def refresh(self) -> None:
        """Serve the current version. On a `TripodError` the old one stays."""
        with self._refreshing:
            version = self._current_version()
            if self.planner is None or version != self.planner.version:
                if version == self._broken and time.monotonic() < self._retry_at:
                    return
                self._swap_to(version)
            self.problem = None
            self._metrics.stale.set(0)

    def _watch(self) -> None:
        while not self._closing.is_set():
            try:
                self.refresh()
            except Exception as error:
                expected = isinstance(error, TripodError | OSError)
                self.problem = without_credentials(str(error))
                self._metrics.stale.set(1)
                log.warning(
                    "The current version cannot be loaded", extra={"error": self.problem}, exc_info=not expected
                )
            self._closing.wait(self._poll_seconds if self.planner else min(self._poll_seconds, 1))

    def _current_version(self) -> str:
        try:
            version = self._store.current()
        except TripodError:
            self._metrics.store_errors.inc()
            raise
        if version is None:
            raise TripodError("empty_store", "The store has no version yet: run `tripod build` or the preprocessor.")
        return version

    def _swap_to(self, version: str) -> None:
        started = time.monotonic()
        try:
            planner = Planner(self._store.open(version, _pacer() if self.planner else None))
            planner.warm_up()
        except Exception as error:
            self._metrics.swaps.labels("failed").inc()
            if not (isinstance(error, TripodError) and error.status == "store_unavailable"):
                self._broken, self._retry_at = version, time.monotonic() + RETRY_POLLS * self._poll_seconds
            raise
        if self.planner is None:
            # Loading kernels leaves so many objects that each full collection would stall requests noticeably.
            gc.collect()
            gc.freeze()
        self.planner = planner
        _return_freed_memory()
        self._metrics.now_serving(version, planner.bundle.dates[-1], planner.bundle.timezone)
        self._metrics.swaps.labels("ok").inc()
        log.info("Serving a version", extra={"version": version, "seconds": round(time.monotonic() - started, 2)})


def _pacer() -> Callable[[], None]:
    """A function that rests in proportion to the time since it last returned."""
    resumed = time.monotonic()

    def rest() -> None:
        nonlocal resumed
        time.sleep(min(REST_FOR_EACH_SECOND * (time.monotonic() - resumed), LONGEST_REST_SECONDS))
        resumed = time.monotonic()

    return rest


def _return_freed_memory() -> None:
    """glibc keeps what old versions leave free in the middle of its heap, so memory would creep up with each swap."""
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)

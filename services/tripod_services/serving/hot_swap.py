"""Following the store's pointers while serving."""

import ctypes
import gc
import logging
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Self, TypeVar

from tripod.bundle.live import read_state
from tripod.bundle.store import Store
from tripod.core.errors import TripodError
from tripod.planner.profiles import Profiles
from tripod_services.process.logs import without_credentials
from tripod_services.process.profiles import Profile
from tripod_services.process.settings import ServingSettings
from tripod_services.serving.metrics import ServingMetrics
from tripod_services.serving.slot import Slot

log = logging.getLogger(__name__)

RETRY_POLLS = 12  # a version that did not load is tried less often, since each try may download it again

Found = TypeVar("Found")


class HotSwap:
    """The planners of the store's profiles, kept current by a thread for the length of a `with` block.

    Read `profiles` once for each batch. A swap only replaces references, so batches under way finish on the old
    version, whose memory is released with the last of them.
    """

    def __init__(self, settings: ServingSettings, metrics: ServingMetrics) -> None:
        self.problem: str | None = None  # why the last check or load failed
        self._settings = settings
        self._store = Store(settings.store)
        self._metrics = metrics
        self._slots: dict[Profile, Slot] = {}
        self._ready = False
        self._closing = threading.Event()
        self._watcher = threading.Thread(target=self._watch, name="hot-swap", daemon=True)

    def __enter__(self) -> Self:
        self._watcher.start()
        return self

    def __exit__(self, *exception: object) -> None:
        self._closing.set()
        self._watcher.join(timeout=2)  # a download under way is not worth waiting for

    @property
    def profiles(self) -> Profiles | None:
        """None until each profile has been loaded and is warm."""
        if not self._ready:
            return None
        return Profiles({name: planner for name, slot in self._slots.copy().items() if (planner := slot.planner)})

    def _watch(self) -> None:
        """A profile that has had a live version is asked for the next one often, which is one small read."""
        settings, schedule_problems, next_look = self._settings, [], 0.0
        while not self._closing.is_set():
            served, looks = self._versions(), time.monotonic() >= next_look
            if looks:
                schedule_problems = self._follow_schedules()
            live_problems = self._follow_live([slot for slot in self._slots.values() if looks or slot.expects_live])
            self.problem = next(iter(schedule_problems + live_problems), None)
            self._metrics.stale.set(self.problem is not None)
            if self._versions() != served:
                self._after_a_swap()
            if looks:
                next_look = time.monotonic() + (settings.poll_seconds if self._ready else min(settings.poll_seconds, 1))
            self._closing.wait(min(settings.live_poll_seconds, next_look - time.monotonic()))

    def _versions(self) -> list[str]:
        return [planner.version for slot in self._slots.values() if (planner := slot.planner)]

    def _after_a_swap(self) -> None:
        if not self._ready and all(slot.schedule for slot in self._slots.values()):
            # Loading kernels leaves so many objects that each full collection would stall requests noticeably.
            gc.collect()
            gc.freeze()
            self._ready = True
        _return_freed_memory()

    def _follow_schedules(self) -> list[str]:
        """One profile's trouble holds up no other."""
        problems: list[str] = []
        with _noting(problems):
            names = list(self._settings.profile_options) or self._ask(self._store.profiles)
            if not names:
                raise _no_version(None)
            for name in names:
                if name not in self._slots:
                    retry_seconds = RETRY_POLLS * self._settings.poll_seconds
                    self._slots[name] = Slot(self._store.for_profile(name), self._metrics, retry_seconds)
            for name, slot in self._slots.items():
                with _noting(problems):
                    if (version := self._ask(slot.store.current)) is None:
                        raise _no_version(name)
                    slot.follow_schedule(version)
        return problems

    def _follow_live(self, slots: list[Slot]) -> list[str]:
        problems: list[str] = []
        for slot in slots:
            if slot.schedule:
                with _noting(problems):
                    slot.follow_live(self._ask(partial(read_state, self._store.objects, slot.schedule)))
        return problems

    def _ask(self, question: Callable[[], Found]) -> Found:
        try:
            return question()
        except TripodError:
            self._metrics.store_errors.inc()
            raise


@contextmanager
def _noting(problems: list[str]) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        problems.append(without_credentials(str(error)))
        expected = isinstance(error, TripodError | OSError)
        log.warning("The current version cannot be loaded", extra={"error": problems[-1]}, exc_info=not expected)


def _no_version(profile: Profile) -> TripodError:
    of = f" of the profile {profile}" if profile else ""
    return TripodError("empty_store", f"The store has no version yet{of}: run `tripod build` or the preprocessor.")


def _return_freed_memory() -> None:
    """glibc keeps what old versions leave free in the middle of its heap, so memory would creep up with each swap."""
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)

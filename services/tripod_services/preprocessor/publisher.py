"""One look at the feeds for one profile: decide whether to build, then build and publish."""

import datetime as dt
import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import NamedTuple

from tripod.building.build import build
from tripod.building.recipe import Recipe
from tripod.bundle.manifest import Effort, Manifest, Record, checksum
from tripod.bundle.store import Store
from tripod.core.errors import TripodError
from tripod.core.progress import Advance
from tripod_services.preprocessor.guards import REFUSED, publish_guarded, readable_manifest, today
from tripod_services.preprocessor.metrics import PreprocessorMetrics, Result
from tripod_services.preprocessor.settings import PreprocessorSettings
from tripod_services.process.profiles import Profile

log = logging.getLogger(__name__)

LAST_BUILD = "preprocessor/last-build"


class LastBuild(Record):
    """Kept in the store. Comparing the feeds with the current version instead would undo every rollback."""

    inputs: str
    built_on: dt.date
    version: str
    refusal: str | None


class Outcome(NamedTuple):
    result: Result
    version: str


class Publisher:
    def __init__(
        self, settings: PreprocessorSettings, profile: Profile, recipe: Recipe, metrics: PreprocessorMetrics
    ) -> None:
        self.profile = profile
        self._settings = settings
        self._recipe = recipe
        self._metrics = metrics
        self._store = Store(settings.store, profile)
        self._record = LAST_BUILD if profile is None else f"{LAST_BUILD}-{profile}"

    def update(self, content: list[str], *, regardless: bool = False) -> Outcome:
        """Build if there is a reason to, or `regardless`. Raises `version_refused` for as long as one is held back."""
        inputs = checksum(text.encode() for text in (*content, self._recipe.model_dump_json(exclude={"gtfs", "osm"})))
        current, last = self._store.current(), self._last_build()
        served, effort = readable_manifest(self._store, current), self._recipe.effort
        if current is None or served is None or last is None or last.inputs != inputs:
            quick_first = self._settings.quick_first and effort == "full"
            last = self._build_and_publish(["quick", "full"] if quick_first else [effort], inputs, current)
        elif regardless or (self._is_running_out(served) and last.built_on < today(served)):
            last = self._build_and_publish([effort], inputs, current)
        elif last.refusal is None:
            return Outcome("unchanged", current)
        if last.version == current:
            return Outcome("unchanged", last.version)
        if last.refusal:
            raise TripodError(REFUSED, last.refusal)
        return Outcome("published", last.version)

    def _last_build(self) -> LastBuild | None:
        with suppress(ValueError):
            return LastBuild.unpack(self._store.objects.read(self._record) or b"")
        return None

    def _is_running_out(self, served: Manifest) -> bool:
        days_left = (served.days[-1].date - today(served)).days + 1
        return self._recipe.date is None and days_left < self._settings.min_days_left

    def _build_and_publish(self, efforts: list[Effort], inputs: str, current: str | None) -> LastBuild:
        refusal = None
        try:
            for effort in efforts:
                version = self._build(effort)
                publish_guarded(self._store, version, current, self._settings, self._recipe.date)
                current = version
        except TripodError as error:
            if error.status != REFUSED:
                raise
            refusal = error.message
        last = LastBuild(inputs=inputs, built_on=today(self._store.manifest(version)), version=version, refusal=refusal)
        self._store.objects.write(self._record, [last.pack()])
        return last

    def _build(self, effort: Effort) -> str:
        started, arguments = time.monotonic(), dict(self._recipe.model_copy(update={"effort": effort}))
        built = build(**arguments, threads=self._settings.threads, store=self._store, activate=False, progress=_logged)
        self._metrics.build_seconds.labels(effort).set(time.monotonic() - started)
        return built.version


@contextmanager
def _logged(stage: str, total: int | None = None, /) -> Iterator[Advance]:
    log.info("A stage of the build started", extra={"stage": stage})
    yield lambda done: None

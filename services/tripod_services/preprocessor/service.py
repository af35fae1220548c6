"""Running the preprocessor once, or for good."""

import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NoReturn

from tripod.core.errors import TripodError
from tripod_services.preprocessor.guards import REFUSED
from tripod_services.preprocessor.metrics import PreprocessorMetrics
from tripod_services.preprocessor.publisher import Outcome, Publisher
from tripod_services.preprocessor.settings import PreprocessorSettings
from tripod_services.preprocessor.sources import Sources, open_sources
from tripod_services.process.profiles import Profile
from tripod_services.process.status_server import status_server

log = logging.getLogger(__name__)


def run_once(settings: PreprocessorSettings) -> Iterator[tuple[Profile, Outcome]]:
    """One profile's failure holds up no other, and is raised at the end."""
    failures = []
    with open_sources(settings) as sources:
        content = sources.refresh()
        for publisher in _publishers(settings, sources, PreprocessorMetrics()):
            try:
                yield publisher.profile, publisher.update(content, regardless=settings.force)
            except TripodError as error:
                failures.append((error.status, f"Profile {publisher.profile}: " * bool(publisher.profile) + str(error)))
    if failures:
        raise TripodError(failures[0][0], " ".join(message for _, message in failures))


def watch(settings: PreprocessorSettings) -> NoReturn:
    """A look that fails is counted and logged, and the next one tries again."""
    metrics = PreprocessorMetrics()
    with (
        open_sources(settings) as sources,
        status_server(settings, metrics.registry, health=lambda: None, readiness=lambda: None),
    ):
        publishers = _publishers(settings, sources, metrics)
        forced = set(publishers if settings.force else ())
        while True:
            with _counting_failure(metrics, None):
                content, failed = sources.refresh(), set(publishers)
                for publisher in publishers:
                    with _counting_failure(metrics, publisher.profile):
                        metrics.runs.labels(publisher.update(content, regardless=publisher in forced).result).inc()
                        failed.remove(publisher)
                forced &= failed
                if not failed:
                    metrics.last_success.set_to_current_time()
            time.sleep(settings.interval_seconds)


def _publishers(settings: PreprocessorSettings, sources: Sources, metrics: PreprocessorMetrics) -> list[Publisher]:
    return [Publisher(settings, profile, recipe, metrics) for profile, recipe in sources.recipes.items()]


@contextmanager
def _counting_failure(metrics: PreprocessorMetrics, profile: Profile) -> Iterator[None]:
    try:
        yield
    except TripodError as error:
        metrics.runs.labels("refused" if error.status == REFUSED else "failed").inc()
        log.error("Nothing was published", extra={"status": error.status, "error": error.message, "subject": profile})
    except Exception:
        metrics.runs.labels("failed").inc()
        log.exception("Nothing was published", extra={"subject": profile})

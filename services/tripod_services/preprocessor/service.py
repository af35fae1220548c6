"""Running the preprocessor once, or for good."""

import logging
import time
from typing import NoReturn

from tripod.core.errors import TripodError
from tripod_services.preprocessor.guards import REFUSED
from tripod_services.preprocessor.metrics import PreprocessorMetrics
from tripod_services.preprocessor.publisher import Outcome, Publisher
from tripod_services.preprocessor.settings import PreprocessorSettings
from tripod_services.preprocessor.sources import open_sources
from tripod_services.process.status_server import status_server

log = logging.getLogger(__name__)


def run_once(settings: PreprocessorSettings) -> Outcome:
    with open_sources(settings) as sources:
        return Publisher(settings, sources, PreprocessorMetrics()).update(regardless=settings.force)


def watch(settings: PreprocessorSettings) -> NoReturn:
    """A look that fails is counted and logged, and the next one tries again."""
    metrics = PreprocessorMetrics()
    regardless = settings.force
    with (
        open_sources(settings) as sources,
        status_server(settings, metrics.registry, health=lambda: None, readiness=lambda: None),
    ):
        publisher = Publisher(settings, sources, metrics)
        while True:
            try:
                metrics.runs.labels(publisher.update(regardless=regardless).result).inc()
                metrics.last_success.set_to_current_time()
                regardless = False
            except TripodError as error:
                metrics.runs.labels("refused" if error.status == REFUSED else "failed").inc()
                log.error("Nothing was published", extra={"status": error.status, "error": error.message})
            except Exception:
                metrics.runs.labels("failed").inc()
                log.exception("Nothing was published")
            time.sleep(settings.interval_seconds)

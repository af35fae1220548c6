"""Running the live service once, or for good."""

import asyncio
import logging
import threading
from collections.abc import Iterator
from functools import cache
from typing import NoReturn

from tripod.bundle.store import Store
from tripod.core.errors import TripodError
from tripod.live.updater import UpdateResult
from tripod_services.live.metrics import LiveMetrics
from tripod_services.live.newest import open_sources
from tripod_services.live.publisher import Publisher
from tripod_services.live.settings import LiveSettings
from tripod_services.process.profiles import Profile
from tripod_services.process.status_server import status_server

log = logging.getLogger(__name__)

SCHEDULE_SECONDS = 2.0  # between looks for a new schedule, while no snapshot comes


def run_once(settings: LiveSettings) -> Iterator[tuple[Profile, UpdateResult]]:
    """Publish what the sources have now, however old."""
    metrics, store = LiveMetrics(), Store(settings.store)
    snapshots = [asyncio.run(source.fetch()) for source in open_sources(settings, metrics, threading.Event())]
    for profile in _profiles(store, settings):
        yield profile, Publisher(store.for_profile(profile), settings, metrics).publish(snapshots)


def watch(settings: LiveSettings) -> NoReturn:
    """Each source has a thread, so one that hangs holds up no other. This thread applies what they hold."""
    metrics, store, arrived = LiveMetrics(), Store(settings.store), threading.Event()
    sources = open_sources(settings, metrics, arrived)
    publisher = cache(lambda profile: Publisher(store.for_profile(profile), settings, metrics))
    with status_server(settings, metrics.registry, health=lambda: None, readiness=lambda: None):
        for source in sources:
            threading.Thread(target=asyncio.run, args=[source.follow()], name="source", daemon=True).start()
        while True:
            arrived.wait(SCHEDULE_SECONDS)
            arrived.clear()
            try:
                profiles = _profiles(store, settings)
            except TripodError as error:
                metrics.updates.labels("failed").inc()
                log.error("No live version was published", extra={"status": error.status, "error": error.message})
                continue
            for profile in profiles:
                if snapshots := [snapshot for source in sources if (snapshot := source.fresh())]:
                    publisher(profile).keep_current(snapshots)


def _profiles(store: Store, settings: LiveSettings) -> list[Profile]:
    """In an empty store it is the unnamed one, whose update will say that the store is empty."""
    return list(settings.profile_options) or store.profiles() or [None]

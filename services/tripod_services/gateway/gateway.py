"""What all endpoints share: the current planners, the cache, the metrics, and bounded threads to work on."""

import datetime as dt
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from typing import Annotated, Any, TypeVar
from zoneinfo import ZoneInfo

from fastapi import Depends, FastAPI, Request

from tripod.core.errors import TripodError
from tripod.planner.planner import Planner
from tripod.planner.profiles import Profiles
from tripod_services.gateway.lanes import Lane
from tripod_services.gateway.settings import GatewaySettings
from tripod_services.serving.cache import open_cache
from tripod_services.serving.hot_swap import HotSwap
from tripod_services.serving.metrics import ServingMetrics
from tripod_services.serving.responder import Responder

Result = TypeVar("Result")

SLOW_PLACES = 8


class GatewayMetrics(ServingMetrics):
    def __init__(self) -> None:
        super().__init__()
        self.pending = self.gauge("tripod_http_pending", "Requests that run or wait for a thread.")
        self.refused = self.counter_by(
            "status", ("not_ready", "overloaded"), "tripod_http_refused_total", "Requests answered with 503."
        )


class Gateway:
    def __init__(self, settings: GatewaySettings) -> None:
        self.settings = settings
        self.metrics = GatewayMetrics()
        self.responder = Responder(open_cache(settings, self.metrics), self.metrics)
        self._live = HotSwap(settings, self.metrics)
        self.lane = Lane("gateway", settings.threads, settings.max_pending, self.metrics.pending)
        # An isochrone takes as long as many journeys, which must not wait behind it.
        self.slow_lane = Lane("gateway-slow", 1, min(SLOW_PLACES, settings.max_pending), self.metrics.pending)

    @asynccontextmanager
    async def lifespan(self, app: FastAPI) -> AsyncIterator[None]:
        with self._live, self.lane.threads, self.slow_lane.threads:
            yield

    @property
    def planner(self) -> Planner | None:
        """Of the profile that `/bundle` describes by default. None until a version is loaded and warm."""
        profiles = self._live.profiles
        return profiles.pick(profiles.names[0]) if profiles else None

    def why_not_ready(self) -> str:
        return self._live.problem or "The timetable is still being loaded: try again in a moment."

    async def run(self, work: Callable[[Planner], Result], profile: str | None, lane: Lane | None = None) -> Result:
        """`run_on_all`, with one profile's planner."""
        return await self.run_on_all(lambda profiles: work(profiles.pick(profile or None)), lane)

    async def run_on_all(self, work: Callable[[Profiles], Result], lane: Lane | None = None) -> Result:
        """Do the work on a thread, all of it on the same versions, or refuse it at once."""
        profiles = self._live.profiles
        if profiles is None:
            raise self._refusal("not_ready", self.why_not_ready())
        task = (lane or self.lane).enter(lambda: work(profiles))
        if task is None:
            raise self._refusal("overloaded", "The server has too many requests waiting: try again in a moment.")
        return await task

    def _refusal(self, status: str, message: str) -> TripodError:
        self.metrics.refused.labels(status).inc()
        return TripodError(status, message)


def describe(profiles: Profiles, profile: str | None) -> dict[str, Any]:
    """What `/bundle` says of a profile. By default the first: the unnamed one, if the store has it."""
    profile = profile or profiles.names[0]
    planner = profiles.pick(profile)
    live, zone = planner.bundle.manifest.live, ZoneInfo(planner.bundle.timezone)
    snapshot_time = dt.datetime.fromtimestamp(live.snapshot_time, zone) if live else None
    return planner.describe() | {"profile": profile, "profiles": list(profiles.names), "snapshot_time": snapshot_time}


async def _gateway_of(request: Request) -> Gateway:
    return request.app.state.gateway


Shared = Annotated[Gateway, Depends(_gateway_of)]

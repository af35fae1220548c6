"""What all endpoints share: the current planner, the cache, the metrics, and bounded threads to work on."""

import asyncio
import threading
from collections.abc import AsyncIterator, Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import asynccontextmanager
from typing import Annotated, TypeVar

from fastapi import Depends, FastAPI, Request

from tripod.core.errors import TripodError
from tripod.planner.planner import Planner
from tripod_services.gateway.settings import GatewaySettings
from tripod_services.serving.cache import open_cache
from tripod_services.serving.hot_swap import HotSwap
from tripod_services.serving.metrics import ServingMetrics
from tripod_services.serving.responder import Responder

Result = TypeVar("Result")


class UnavailableError(TripodError):
    """Nothing is wrong with the request, and it may be sent again."""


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
        self._threads = ThreadPoolExecutor(settings.threads, thread_name_prefix="gateway")
        self._places = threading.Semaphore(settings.max_pending)

    @asynccontextmanager
    async def lifespan(self, app: FastAPI) -> AsyncIterator[None]:
        with self._live, self._threads:
            yield

    @property
    def planner(self) -> Planner | None:
        """None until a version is loaded and warm."""
        profiles = self._live.profiles
        return profiles.pick(profiles.names[0]) if profiles else None

    def why_not_ready(self) -> str:
        return self._live.problem or "The timetable is still being loaded: try again in a moment."

    async def run(self, work: Callable[[Planner], Result]) -> Result:
        """Do the work on a thread, all of it on one version, or refuse it at once."""
        planner = self.planner
        if planner is None:
            raise self._refusal("not_ready", self.why_not_ready())
        if not self._places.acquire(blocking=False):
            raise self._refusal("overloaded", "The server has too many requests waiting: try again in a moment.")
        self.metrics.pending.inc()
        task = self._threads.submit(work, planner)
        # Tied to the task, not to the caller, which may be cancelled while the thread still works.
        task.add_done_callback(self._release)
        return await asyncio.wrap_future(task)

    def _release(self, task: object) -> None:
        self.metrics.pending.dec()
        self._places.release()

    def _refusal(self, status: str, message: str) -> UnavailableError:
        self.metrics.refused.labels(status).inc()
        return UnavailableError(status, message)


async def _gateway_of(request: Request) -> Gateway:
    return request.app.state.gateway


Shared = Annotated[Gateway, Depends(_gateway_of)]

"""Threads with a bounded queue before them."""

import asyncio
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from prometheus_client import Gauge

Result = TypeVar("Result")


class Lane:
    """`places` calls may run or wait for one of the threads. `pending` counts them."""

    def __init__(self, name: str, threads: int | None, places: int, pending: Gauge) -> None:
        self.threads = ThreadPoolExecutor(threads, thread_name_prefix=name)
        self._places = threading.Semaphore(places)
        self._pending = pending

    def enter(self, work: Callable[[], Result]) -> "asyncio.Future[Result] | None":
        """None if the lane is full."""
        if not self._places.acquire(blocking=False):
            return None
        self._pending.inc()
        task = self.threads.submit(work)
        # Tied to the task, not to the caller, which may be cancelled while the thread still works.
        task.add_done_callback(self._leave)
        return asyncio.wrap_future(task)

    def _leave(self, task: object) -> None:
        self._pending.dec()
        self._places.release()

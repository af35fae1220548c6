"""A worker's life: load a version, join the group, answer until told to stop, finish what was taken."""

import asyncio
import logging
import signal
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import AsyncExitStack
from functools import partial

from aiokafka import ConsumerRecord
from aiokafka.errors import KafkaError

from tripod.core.errors import TripodError
from tripod_services.kafka.brokers import Brokers
from tripod_services.kafka.connection import connected, connection_options, new_producer, require_topics
from tripod_services.kafka.errors import explained
from tripod_services.process.status_server import status_server
from tripod_services.router.intake import Intake, new_consumer
from tripod_services.router.metrics import WorkerMetrics
from tripod_services.router.outbox import Outbox
from tripod_services.router.records import Outgoing, answer_records
from tripod_services.router.settings import WorkerSettings
from tripod_services.serving.cache import open_cache
from tripod_services.serving.hot_swap import HotSwap
from tripod_services.serving.responder import Responder

log = logging.getLogger(__name__)

RECONNECT_SECONDS = 1.0
LAST_COMMIT_SECONDS = 0.5  # in place of the drain, once the brokers are lost
STUCK_SECONDS = 5.0


class Worker:
    def __init__(self, settings: WorkerSettings) -> None:
        connection_options(settings)  # a certificate that cannot be read is refused now, not retried
        self._settings = settings
        self._metrics = WorkerMetrics()
        self._served = HotSwap(settings, self._metrics)
        self._responder = Responder(open_cache(settings, self._metrics), self._metrics)
        self._threads = ThreadPoolExecutor(settings.threads, thread_name_prefix="search")
        self._intake: Intake | None = None  # while it takes requests
        self._waiting_for = "Connecting to Kafka and joining the group."

    async def run(self) -> None:
        """Serve until SIGTERM or SIGINT."""
        loop = asyncio.get_running_loop()
        health = partial(_check_loop, loop)
        with status_server(self._settings, self._metrics.registry, health=health, readiness=self._readiness):
            with self._served, self._threads:
                serving = asyncio.create_task(self._serve())
                for stop_signal in (signal.SIGTERM, signal.SIGINT):
                    loop.add_signal_handler(stop_signal, lambda: serving.cancelling() or serving.cancel())
                await asyncio.wait([serving])
            if not (serving.cancelled() and serving.cancelling()):
                serving.result()  # no signal ended it, so it failed
            log.info("Stopped")

    def _readiness(self) -> str | None:
        if self._served.profiles is None:
            return self._served.problem or "Loading the current version."
        intake = self._intake
        return None if intake and intake.has_joined else self._waiting_for

    async def _serve(self) -> None:
        # A member that cannot answer yet would only hold partitions that others could serve.
        while self._served.profiles is None:  # noqa: ASYNC110
            await asyncio.sleep(0.05)
        while True:
            try:
                brokers = await Brokers.find(self._settings)
                await brokers.supervise(self._serve_one_connection(brokers), self._metrics.kafka_errors.inc)
            except* (TripodError, KafkaError) as errors:
                self._waiting_for = explained(errors.exceptions[0], self._settings).message
            self._metrics.kafka_errors.inc()
            log.warning("Waiting for Kafka", extra={"error": self._waiting_for})
            await asyncio.sleep(RECONNECT_SECONDS)

    async def _serve_one_connection(self, brokers: Brokers) -> None:
        settings = self._settings
        async with AsyncExitStack() as stack:
            producer = await stack.enter_async_context(connected(new_producer(brokers.options), settings))
            topics = (settings.request_topic, settings.reply_topic, settings.dead_letter_topic)
            await require_topics(producer, settings, *topics)
            consumer = await stack.enter_async_context(connected(new_consumer(brokers.options, settings), settings))
            handle = partial(self._handle, Outbox(producer, settings, self._metrics))
            intake = self._intake = Intake(consumer, handle, settings, self._metrics)
            log.info("Joining the group", extra={"topic": settings.request_topic, "threads": settings.threads})
            try:
                await intake.run()
            finally:
                self._intake = None
                if intake.has_joined:
                    self._waiting_for = "Finishing the requests that were taken."
                await intake.close(LAST_COMMIT_SECONDS if brokers.lost else settings.drain_seconds)

    async def _handle(self, outbox: Outbox, records: list[ConsumerRecord]) -> None:
        await outbox.deliver(await asyncio.get_running_loop().run_in_executor(self._threads, self._answer, records))
        now = time.time()
        waits = [max(0, now - record.timestamp / 1000) for record in records if (record.timestamp or 0) > 0]
        self._metrics.latency_seconds.observe(waits)

    def _answer(self, records: list[ConsumerRecord]) -> Outgoing:
        profiles = self._served.profiles
        assert profiles is not None
        return answer_records(records, profiles, self._responder, self._metrics)


def _check_loop(loop: asyncio.AbstractEventLoop) -> str | None:
    """Healthy means that the event loop turns. An outage of Kafka, Redis or the store is no reason to restart."""
    try:
        return asyncio.run_coroutine_threadsafe(asyncio.sleep(0), loop).result(STUCK_SECONDS)
    except TimeoutError:
        return "The event loop is stuck."

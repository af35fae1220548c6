"""Load for the workers. It decodes no reply, so that it takes little of the CPU that it shares with them."""

import asyncio
import time
from collections.abc import AsyncIterator, Awaitable, Sequence
from contextlib import ExitStack, asynccontextmanager
from typing import NamedTuple

import numpy as np
from aiokafka import AIOKafkaConsumer, AIOKafkaProducer, TopicPartition

from devstack.services import Service
from tripod_services.kafka.brokers import Brokers
from tripod_services.kafka.connection import Message, connected, new_producer, send_all
from tripod_services.process.settings import KafkaSettings
from tripod_services.serving.codecs import MSGPACK

PARTITIONS = 24
TICK_SECONDS = 0.02  # any oftener, and sending and brokering take most of a core


class Rate(NamedTuple):
    """Requests a second."""

    by_clock: float
    by_worker_cpu: float


def _message(number: int, request: bytes) -> Message:
    return Message(b"%d" % number, MSGPACK.with_id(request, str(number)), [])


@asynccontextmanager
async def _clients(settings: KafkaSettings) -> AsyncIterator[tuple[AIOKafkaProducer, AIOKafkaConsumer]]:
    consumer = AIOKafkaConsumer(bootstrap_servers=settings.kafka_bootstrap, fetch_max_wait_ms=100, check_crcs=False)
    brokers = await Brokers.find(settings)
    async with connected(new_producer(brokers.options), settings) as producer, connected(consumer, settings):
        consumer.assign([TopicPartition(settings.reply_topic, number) for number in range(PARTITIONS)])
        await consumer.seek_to_end()
        yield producer, consumer


async def clear_backlog(settings: KafkaSettings, workers: Sequence[Service], requests: Sequence[bytes]) -> Rate:
    """How fast the workers answer requests that were queued while they were stopped."""

    def cpu_seconds() -> float:
        return sum(worker.metric("process_cpu_seconds_total") for worker in workers)

    async def replies() -> int:
        return sum((await consumer.end_offsets(list(consumer.assignment()))).values())

    async with _clients(settings) as (producer, consumer):
        consumer.pause(*consumer.assignment())
        expected, cpu_before = await replies() + len(requests), cpu_seconds()
        messages = [_message(number, request) for number, request in enumerate(requests)]
        with ExitStack() as stalls:
            for worker in workers:
                stalls.enter_context(worker.stalled())
            for lane in range(PARTITIONS):
                await send_all(producer, settings.request_topic, lane, messages[lane::PARTITIONS])
        started = time.perf_counter()
        async with asyncio.timeout(600):
            while await replies() < expected:  # noqa: ASYNC110
                await asyncio.sleep(0.05)
        seconds = time.perf_counter() - started
    return Rate(len(requests) / seconds, len(requests) / (cpu_seconds() - cpu_before))


async def latencies(
    settings: KafkaSettings, requests: Sequence[bytes], rate: float, meanwhile: Awaitable[object]
) -> np.ndarray:
    """Send at a steady rate until `meanwhile` is done, and return each request's seconds until its reply.

    They count from when the request was due, so a stall is charged to every request that it holds up.
    """
    arrived: dict[int, float] = {}

    async def receive() -> None:
        while True:
            for records in (await consumer.getmany(timeout_ms=1000)).values():
                arrived.update(dict.fromkeys((int(record.key) for record in records), time.perf_counter()))

    async with _clients(settings) as (producer, consumer), asyncio.timeout(900), asyncio.TaskGroup() as tasks:
        await producer.partitions_for(settings.request_topic)
        receiving, running = tasks.create_task(receive()), asyncio.ensure_future(meanwhile)
        started, sent, lane = time.perf_counter(), 0, 0
        while not running.done():
            await asyncio.sleep(TICK_SECONDS)
            due = range(sent, int((time.perf_counter() - started) * rate) + 1)
            messages = [_message(number, requests[number % len(requests)]) for number in due]
            tasks.create_task(send_all(producer, settings.request_topic, lane, messages))
            sent, lane = due.stop, lane + 1
        running.result()
        while len(arrived) < sent:  # noqa: ASYNC110
            await asyncio.sleep(0.05)
        receiving.cancel()
    return np.array([arrived[number] - started - number / rate for number in range(sent)])

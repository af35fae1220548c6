"""Taking requests from the consumer group, and committing only what has been answered."""

import asyncio
import logging
from collections import deque
from collections.abc import Callable, Coroutine, Iterator
from contextlib import contextmanager
from itertools import chain
from typing import Any, NamedTuple

from aiokafka import AIOKafkaConsumer, ConsumerRebalanceListener, ConsumerRecord, TopicPartition
from aiokafka.errors import CorruptRecordException, IllegalStateError, KafkaError, UnsupportedCodecError

from tripod_services.kafka.connection import FETCH_WAIT_MS
from tripod_services.router.metrics import WorkerMetrics
from tripod_services.router.settings import WorkerSettings

log = logging.getLogger(__name__)

COMMIT_SECONDS = 0.5
LAG_SECONDS = 2.0
POLL_MS = 1000
REBALANCE_MS = 60_000
NEVER_MS = 2**31 - 1
UNREADABLE = (UnicodeDecodeError, CorruptRecordException, UnsupportedCodecError)

Records = dict[TopicPartition, list[ConsumerRecord]]
# Returns once the replies to all of the records are acknowledged.
Handler = Callable[[list[ConsumerRecord]], Coroutine[None, None, None]]


class Batch(NamedTuple):
    records: Records
    answering: asyncio.Task[None]


def new_consumer(options: dict[str, Any], settings: WorkerSettings) -> AIOKafkaConsumer:
    session_ms = round(1000 * settings.session_seconds)
    return AIOKafkaConsumer(
        **options,
        group_id=settings.group,
        enable_auto_commit=False,
        auto_offset_reset="earliest",
        fetch_max_wait_ms=FETCH_WAIT_MS,
        session_timeout_ms=session_ms,
        heartbeat_interval_ms=min(1000, session_ms // 6),
        max_poll_interval_ms=NEVER_MS,  # heartbeats alone keep the membership, however slow a batch is
        rebalance_timeout_ms=REBALANCE_MS,
        request_timeout_ms=REBALANCE_MS + 5000,  # joining waits for the slowest member
    )


class Intake(ConsumerRebalanceListener):  # type: ignore[misc]
    """Batches finish in any order, but count as answered only in the order in which they were taken."""

    def __init__(
        self, consumer: AIOKafkaConsumer, handle: Handler, settings: WorkerSettings, metrics: WorkerMetrics
    ) -> None:
        self.has_joined = False
        self._consumer = consumer
        self._handle = handle
        self._batch_size = settings.batch_size
        self._most_under_way = 2 * settings.threads + 1  # each thread has one to search while its last is being sent
        self._metrics = metrics
        self._under_way: deque[Batch] = deque()
        self._uncommitted: dict[TopicPartition, int] = {}
        consumer.subscribe([settings.request_topic], listener=self)

    async def run(self) -> None:
        """Until cancelled, or until Kafka raises an error that aiokafka does not retry. Call `close` afterwards."""
        async with asyncio.TaskGroup() as tasks:
            tasks.create_task(self._commit_regularly())
            tasks.create_task(self._measure_lag_regularly())
            while True:
                await self._wait_for_room()
                try:
                    self._start(await self._consumer.getmany(timeout_ms=POLL_MS, max_records=self._batch_size))
                except UNREADABLE:
                    await self._step_past_unreadable()

    async def close(self, seconds: float) -> None:
        """Answer and commit all that was taken. What is not done in time is left for the next owner."""
        try:
            await asyncio.wait_for(self._finish(), seconds)
        except TimeoutError:
            log.warning("Not all that was taken could be committed in time; it will be answered again")
        while self._under_way:
            self._under_way.pop().answering.cancel()
        self._uncommitted.clear()
        self._metrics.lag.clear()

    async def on_partitions_revoked(self, revoked: set[TopicPartition]) -> None:
        await self._finish()
        self._uncommitted.clear()  # if the commit failed, the next owner repeats those replies

    async def on_partitions_assigned(self, assigned: set[TopicPartition]) -> None:
        self.has_joined = True
        self._metrics.lag.clear()
        log.info("Partitions were assigned", extra={"partitions": len(assigned)})

    def _start(self, records: Records) -> None:
        """Nothing may be awaited between taking records and this call, or a rebalance would not wait for them."""
        if records:
            answering = asyncio.create_task(self._handle(list(chain.from_iterable(records.values()))))
            self._under_way.append(Batch(records, answering))

    async def _wait_for_room(self) -> None:
        self._settle()
        while len(self._under_way) >= self._most_under_way:
            await asyncio.wait([self._under_way[0].answering])
            self._settle()

    def _settle(self) -> None:
        while self._under_way and self._under_way[0].answering.done():
            self._under_way[0].answering.result()  # a failed batch stays first in line, so no commit can pass it
            for partition, records in self._under_way.popleft().records.items():
                self._uncommitted[partition] = records[-1].offset + 1

    async def _finish(self) -> None:
        if self._under_way:
            await asyncio.wait([batch.answering for batch in self._under_way])
        await self._commit()

    async def _commit(self) -> None:
        self._settle()
        if offsets := dict(self._uncommitted):
            with self._tolerating("Committing offsets"):
                await self._consumer.commit(offsets)
                self._uncommitted = dict(self._uncommitted.items() - offsets.items())

    async def _commit_regularly(self) -> None:
        while True:
            await asyncio.sleep(COMMIT_SECONDS)
            await self._commit()

    async def _measure_lag_regularly(self) -> None:
        while True:
            with self._tolerating("Measuring the lag"):
                for partition, end in (await self._consumer.end_offsets(list(self._consumer.assignment()))).items():
                    if partition in self._consumer.assignment():
                        waiting = max(0, end - await self._consumer.position(partition))
                        taken = sum(len(batch.records.get(partition, ())) for batch in self._under_way)
                        self._metrics.lag.labels(partition.partition).set(waiting + taken)
            await asyncio.sleep(LAG_SECONDS)

    @contextmanager
    def _tolerating(self, action: str) -> Iterator[None]:
        try:
            yield
        except KafkaError as error:
            self._metrics.kafka_errors.inc()
            log.warning("%s failed", action, extra={"error": repr(error)})

    async def _step_past_unreadable(self) -> None:
        """aiokafka does not say which record it cannot decode, and drops those that it had read along with it.

        So go back to the committed offsets and read each partition record by record.
        """
        await self._finish()
        try:
            await self._consumer.seek_to_beginning()
            await self._consumer.seek_to_committed()
            for partition, end in (await self._consumer.end_offsets(list(self._consumer.assignment()))).items():
                first = await self._consumer.position(partition)
                for _ in range(min(end - first, self._batch_size)):
                    await self._wait_for_room()
                    await self._take_one(partition)
        except IllegalStateError:
            pass  # a rebalance, which also goes back to the committed offsets

    async def _take_one(self, partition: TopicPartition) -> None:
        try:
            self._start(await self._consumer.getmany(partition, timeout_ms=POLL_MS, max_records=1))
        except UNREADABLE:
            offset = await self._consumer.position(partition)
            self._consumer.seek(partition, offset + 1)
            self._start({partition: [ConsumerRecord(*partition, offset, -1, 0, None, None, None, -1, -1, ())]})

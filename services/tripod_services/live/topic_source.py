"""Snapshots from a Kafka topic, one in each record. There is no group, and no backlog: it starts at the last record."""

import asyncio
from collections.abc import Callable

from aiokafka import AIOKafkaConsumer, TopicPartition
from aiokafka.errors import KafkaError

from tripod.core.errors import TripodError
from tripod_services.kafka.brokers import Brokers
from tripod_services.kafka.connection import connected, new_reader
from tripod_services.kafka.errors import explained
from tripod_services.process.settings import KafkaSettings

LOOK_BACK = 2  # the last offset may be a transaction's marker


class TopicSource:
    def __init__(self, topic: str, settings: KafkaSettings) -> None:
        self.name = f"kafka:{topic}"
        self._topic = topic
        self._settings = settings

    async def follow(self, deliver: Callable[[list[bytes]], object]) -> None:
        brokers = await Brokers.find(self._settings)
        try:
            await brokers.supervise(self._read(brokers, deliver))
        except KafkaError as error:
            raise explained(error, self._settings) from None

    async def _read(self, brokers: Brokers, deliver: Callable[[list[bytes]], object]) -> None:
        async with connected(new_reader(brokers.options), self._settings) as consumer:
            ends = await self._seek_near_the_end(consumer)
            newest: dict[TopicPartition, bytes] = {}
            while True:
                for partition, records in (await consumer.getmany(timeout_ms=1000)).items():
                    newest[partition] = records[-1].value or b""
                ends = {partition: end for partition, end in ends.items() if await consumer.position(partition) < end}
                if newest and not ends:  # any partition may hold the newest, so the first delivery waits for all
                    deliver(list(newest.values()))
                    newest.clear()

    async def _seek_near_the_end(self, consumer: AIOKafkaConsumer) -> dict[TopicPartition, int]:
        if self._topic not in await consumer.topics():
            raise TripodError("missing_topic", f"Kafka has no topic {self._topic}: create it, or grant access to it.")
        consumer.subscribe([self._topic])
        while not (partitions := list(consumer.assignment())):  # noqa: ASYNC110
            await asyncio.sleep(0.05)
        starts, ends = await consumer.beginning_offsets(partitions), await consumer.end_offsets(partitions)
        for partition in partitions:
            consumer.seek(partition, max(starts[partition], ends[partition] - LOOK_BACK))
        return ends

"""A client's connection to Kafka, which is made again for as long as the client is open."""

import asyncio
import secrets
from collections.abc import Callable, Iterable
from contextlib import AsyncExitStack
from itertools import chain, count

from aiokafka import AIOKafkaConsumer, AIOKafkaProducer, ConsumerRecord, TopicPartition
from aiokafka.errors import KafkaError, TopicAuthorizationFailedError

from tripod.core.errors import TripodError
from tripod_services.kafka import connection as kafka
from tripod_services.kafka.brokers import Brokers
from tripod_services.kafka.errors import UNAVAILABLE, explained
from tripod_services.process.settings import KafkaSettings


class Link:
    """Sends to the request topic, and hands all that comes to the reply topic after `open` to `receive`."""

    def __init__(self, settings: KafkaSettings, receive: Callable[[Iterable[ConsumerRecord]], None]) -> None:
        self._settings = settings
        self._receive = receive
        self._lanes = count(secrets.randbelow(1 << 16))
        self._positions: dict[TopicPartition, int] = {}
        self._producer: AIOKafkaProducer | None = None
        self._sending: set[asyncio.Task[list[kafka.Message]]] = set()

    async def open(self) -> None:
        """The first connection must succeed. After that, `running` ends only with an error that waiting cannot cure."""
        self._opened = asyncio.get_running_loop().create_future()
        self.running = asyncio.create_task(self._stay_connected())
        try:
            await asyncio.wait([self._opened, self.running], return_when=asyncio.FIRST_COMPLETED)
            if self.running.done():
                self.running.result()
        except BaseException:
            await self.close()
            raise

    async def close(self) -> None:
        self.running.cancel()
        await asyncio.gather(self.running, return_exceptions=True)

    async def send(self, messages: list[kafka.Message]) -> None:
        """To the next partition. Returns once the brokers have them, however many connections that takes."""
        while not (self._producer and await self._try_to_send(self._producer, messages)):  # noqa: ASYNC110
            await asyncio.sleep(kafka.RETRY_SECONDS)

    async def _try_to_send(self, producer: AIOKafkaProducer, messages: list[kafka.Message]) -> bool:
        topic = self._settings.request_topic
        sending = asyncio.create_task(kafka.send_all(producer, topic, next(self._lanes), messages))
        self._sending.add(sending)
        try:
            (outcome,) = await asyncio.gather(sending, return_exceptions=True)
        finally:
            self._sending.discard(sending)
        match outcome:
            case TopicAuthorizationFailedError():
                raise explained(outcome, self._settings)
            case KafkaError() | asyncio.CancelledError():
                return False
            case BaseException():
                raise outcome
            case [_, *_]:
                raise TripodError("invalid_request", "A request is larger than the broker accepts.")
        return True

    async def _stay_connected(self) -> None:
        while True:
            try:
                brokers = await Brokers.find(self._settings)
                await brokers.supervise(self._use(brokers))
            except (TripodError, KafkaError) as error:
                failure = explained(error, self._settings)
                # Brokers that are starting may not list their topics yet.
                if not self._opened.done() or failure.status not in (UNAVAILABLE, "missing_topic"):
                    raise failure from None
            await asyncio.sleep(kafka.RETRY_SECONDS)

    async def _use(self, brokers: Brokers) -> None:
        settings, topic = self._settings, self._settings.reply_topic
        async with AsyncExitStack() as stack:
            producer = await stack.enter_async_context(kafka.connected(kafka.new_producer(brokers.options), settings))
            await kafka.require_topics(producer, settings, settings.request_topic, topic)
            consumer = await stack.enter_async_context(kafka.connected(kafka.new_reader(brokers.options), settings))
            await self._resume(consumer, [TopicPartition(topic, one) for one in await producer.partitions_for(topic)])
            self._producer = producer
            stack.callback(self._stop_sending)
            while True:
                records = await consumer.getmany(timeout_ms=1000, max_records=2048)
                self._positions |= {partition: taken[-1].offset + 1 for partition, taken in records.items()}
                self._receive(chain.from_iterable(records.values()))
                await asyncio.sleep(0)  # getmany does not yield while it has records

    async def _resume(self, consumer: AIOKafkaConsumer, partitions: list[TopicPartition]) -> None:
        consumer.assign(partitions)
        if not self._opened.done():  # before anything is sent, or an early reply could be skipped
            await consumer.seek_to_end()
            self._positions = {partition: await consumer.position(partition) for partition in partitions}
            self._opened.set_result(None)
        for partition in self._positions.keys() & partitions:
            consumer.seek(partition, self._positions[partition])

    def _stop_sending(self) -> None:
        self._producer = None
        for sending in self._sending:
            sending.cancel()

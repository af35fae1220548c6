"""Delivering a batch's replies and dead letters, however long the brokers take to accept them."""

import asyncio
import logging
from collections.abc import Sequence

from aiokafka import AIOKafkaProducer
from aiokafka.errors import KafkaError

from tripod.core.errors import TripodError
from tripod_services.kafka.connection import RETRY_SECONDS, Message, existing_topics, send_all
from tripod_services.router.metrics import WorkerMetrics
from tripod_services.router.records import Outgoing, Route, error_reply
from tripod_services.router.settings import WorkerSettings

log = logging.getLogger(__name__)

TOO_LARGE = TripodError(
    "internal_error",
    "The reply is larger than the broker accepts: "
    "ask for no geometry or a shorter window, or raise the reply topic's max.message.bytes.",
)


class Outbox:
    def __init__(self, producer: AIOKafkaProducer, settings: WorkerSettings, metrics: WorkerMetrics) -> None:
        self._producer = producer
        self._settings = settings
        self._metrics = metrics
        self._known_topics: set[str] = set()

    async def deliver(self, outgoing: Outgoing) -> None:
        """Returns once everything is acknowledged."""
        wanted = {self._permitted(route.reply_to) for route in outgoing.replies} - {None}
        if not wanted <= self._known_topics:
            await self._list_topics()
        replies = (self._reply(route, messages, outgoing.version) for route, messages in outgoing.replies.items())
        await asyncio.gather(*replies)
        if outgoing.dead_letters:
            await self._bury(outgoing.dead_letters)

    def _permitted(self, reply_to: bytes | None) -> str | None:
        topic = (reply_to or b"").decode(errors="replace")
        return topic if topic.startswith(self._settings.reply_prefix) else None

    async def _list_topics(self) -> None:
        while True:
            try:
                self._known_topics = await existing_topics(self._producer)
                return
            except KafkaError as error:
                await self._back_off(error)

    async def _reply(self, route: Route, messages: list[Message], version: str) -> None:
        if too_large := await self._send_to_asker(route, messages):
            errors = [error_reply((key or b"").decode(), TOO_LARGE, version, route.codec) for key, _, _ in too_large]
            log.warning("Replies are too large for the broker", extra={"count": len(errors)})
            if refused := await self._send_to_asker(route, errors):
                await self._bury(
                    [Message(key, None, [("reason", TOO_LARGE.message.encode())]) for key, _, _ in refused]
                )

    async def _send_to_asker(self, route: Route, messages: Sequence[Message]) -> list[Message]:
        """A topic that a request names must never hold up the others, so it is given up if it is gone or barred."""
        topic = self._permitted(route.reply_to)
        while topic is not None and topic in self._known_topics:
            try:
                return await send_all(self._producer, topic, route.partition, messages)
            except KafkaError as error:
                if not error.retriable:
                    break
                await self._back_off(error)
                await self._list_topics()
        if route.reply_to not in (None, self._settings.reply_topic.encode()):
            log.warning("A reply-to topic is outside the prefix, missing or barred; using the default topic")
        return await self._send(self._settings.reply_topic, route.partition, messages)

    async def _bury(self, letters: list[Message]) -> None:
        topic = self._settings.dead_letter_topic
        if too_large := await self._send(topic, 0, letters):
            await self._send(topic, 0, [Message(None, None, letter.headers) for letter in too_large])
        self._metrics.dead_letters.inc(len(letters))
        log.warning("Messages went to the dead-letter topic", extra={"count": len(letters)})

    async def _send(self, topic: str, lane: int, messages: Sequence[Message]) -> list[Message]:
        while True:
            try:
                return await send_all(self._producer, topic, lane, messages)
            except KafkaError as error:
                await self._back_off(error)

    async def _back_off(self, error: KafkaError) -> None:
        self._metrics.kafka_errors.inc()
        log.warning("Sending to Kafka failed; trying again", extra={"error": repr(error)})
        await asyncio.sleep(RETRY_SECONDS)

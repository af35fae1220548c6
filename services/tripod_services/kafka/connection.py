"""Connecting to the brokers, and sending many messages with one future."""

import asyncio
import ssl
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager
from typing import Any, NamedTuple

from aiokafka import AIOKafkaConsumer, AIOKafkaProducer
from aiokafka.errors import KafkaError, MessageSizeTooLargeError, RecordListTooLargeError

from tripod.core.errors import TripodError
from tripod_services.kafka.errors import explained
from tripod_services.process.settings import KafkaSettings

CONTENT_TYPE = "content-type"
REPLY_TO = "reply-to"
RETRY_SECONDS = 0.5
CLOSE_SECONDS = 1.5
REQUEST_MS = 10_000
RECORD_BATCH_BYTES = 512 << 10  # half of what a broker accepts by default
# A fetch for idle partitions holds up the next one for busy partitions, so it must not wait long.
FETCH_WAIT_MS = 100

_closing: set[asyncio.Future[Any]] = set()  # the event loop holds its tasks only weakly


class Message(NamedTuple):
    key: bytes | None
    value: bytes | None
    headers: list[tuple[str, bytes]]


def connection_options(settings: KafkaSettings) -> dict[str, Any]:
    """The arguments that every aiokafka client takes, but for the addresses: `Brokers.options` adds those."""
    return {
        "client_id": "tripod",
        "security_protocol": settings.kafka_security_protocol,
        "ssl_context": _tls_context(settings) if settings.kafka_security_protocol.endswith("SSL") else None,
        "sasl_mechanism": settings.kafka_sasl_mechanism,
        "sasl_plain_username": settings.kafka_username,
        "sasl_plain_password": settings.kafka_password and settings.kafka_password.get_secret_value(),
    }


def _tls_context(settings: KafkaSettings) -> ssl.SSLContext:
    try:
        context = ssl.create_default_context(cafile=settings.kafka_ca_file)
        if settings.kafka_cert_file:
            context.load_cert_chain(settings.kafka_cert_file, settings.kafka_key_file, password="")
    except ssl.SSLError:
        raise TripodError(
            "invalid_setting", "The Kafka certificates cannot be read: give PEM files, and a key without a passphrase."
        ) from None
    return context


def new_producer(options: dict[str, Any]) -> AIOKafkaProducer:
    """Not idempotent: repeats are allowed anyway, and one refused batch would break aiokafka's sequence for good."""
    return AIOKafkaProducer(
        **options,
        acks="all",
        compression_type="zstd",  # aiokafka's lz4 is fixed at a level that is several times slower
        max_batch_size=RECORD_BATCH_BYTES,
        request_timeout_ms=REQUEST_MS,
    )


def new_reader(options: dict[str, Any]) -> AIOKafkaConsumer:
    """A consumer outside any group."""
    return AIOKafkaConsumer(
        **options,
        enable_auto_commit=False,
        auto_offset_reset="earliest",
        fetch_max_wait_ms=FETCH_WAIT_MS,
        fetch_max_bytes=8 << 20,
    )


@asynccontextmanager
async def connected(client: Any, settings: KafkaSettings) -> AsyncIterator[Any]:
    """Start a producer, consumer or admin client. Leaving the block is quick even if the brokers are gone."""
    try:
        try:
            await client.start()
        except (KafkaError, ValueError) as error:
            raise explained(error, settings) from None
        yield client
    finally:
        # A slow close goes on in the background. If it were cancelled, a consumer's heartbeats would never end.
        closing = asyncio.gather(client.stop() if hasattr(client, "stop") else client.close(), return_exceptions=True)
        _closing.add(closing)
        closing.add_done_callback(_closing.discard)
        await asyncio.wait([closing], timeout=CLOSE_SECONDS)


async def existing_topics(producer: AIOKafkaProducer) -> set[str]:
    """Asks for all, since asking for one by name makes some brokers create it."""
    return (await producer.client.fetch_all_metadata()).topics()


async def require_topics(producer: AIOKafkaProducer, settings: KafkaSettings, *topics: str) -> None:
    try:
        missing = set(topics) - await existing_topics(producer)
    except KafkaError as error:
        raise explained(error, settings) from None
    if missing:
        raise TripodError(
            "missing_topic",
            f"Kafka has no topic {min(missing)}: create it with `tripod topics`, or grant this user access to it.",
        )


async def send_all(producer: AIOKafkaProducer, topic: str, lane: int, messages: Sequence[Message]) -> list[Message]:
    """Send to partition `lane`, modulo their number, and wait for the acknowledgements.

    Returns the messages that are too large for the broker. After a `KafkaError` some may have been delivered.
    """
    partition = lane % len(await producer.partitions_for(topic))
    too_large: list[Message] = []
    while messages:
        batch = producer.create_batch()
        for key, value, headers in messages:
            if batch.append(key=key, value=value, headers=headers, timestamp=None) is None:
                break
        count = batch.record_count()
        taken, messages = messages[:count], messages[count:]
        try:
            acknowledged = await producer.send_batch(batch, topic, partition=partition)
            # If the caller gives up, the batch may still fail, and asyncio would print that as a forgotten error.
            acknowledged.add_done_callback(lambda future: future.cancelled() or future.exception())
            await asyncio.shield(acknowledged)
        except (MessageSizeTooLargeError, RecordListTooLargeError):
            if count == 1:
                too_large += taken
            else:
                for half in (taken[: count // 2], taken[count // 2 :]):
                    too_large += await send_all(producer, topic, lane, half)
    return too_large

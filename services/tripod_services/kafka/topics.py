"""Creating the topics."""

from typing import NamedTuple

from aiokafka.admin import AIOKafkaAdminClient, NewTopic
from aiokafka.errors import KafkaError, NoError, TopicAlreadyExistsError, for_code

from tripod.core.errors import TripodError
from tripod_services.kafka.connection import connected, connection_options, unreachable
from tripod_services.process.settings import KafkaSettings

HOUR_MS = 3_600_000


class TopicState(NamedTuple):
    name: str
    partitions: int
    created: bool


async def create_topics(
    settings: KafkaSettings, partitions: int, replication_factor: int | None = None
) -> list[TopicState]:
    """Create those that are missing, and leave the others as they are."""
    # Requests must outlast an outage over a weekend. Replies are many times larger, and are read at once.
    plans = {
        settings.request_topic: (partitions, 72 * HOUR_MS),
        settings.reply_topic: (partitions, 6 * HOUR_MS),
        settings.dead_letter_topic: (1, 14 * 24 * HOUR_MS),
    }
    async with connected(AIOKafkaAdminClient(**connection_options(settings)), settings) as admin:
        try:
            replicas = replication_factor or min(3, len((await admin.describe_cluster())["brokers"]))
            durability = {"min.insync.replicas": str(max(1, replicas - 1))}
            topics = [
                NewTopic(name, count, replicas, topic_configs={"retention.ms": str(retention), **durability})
                for name, (count, retention) in plans.items()
            ]
            outcomes = (await admin.create_topics(topics)).topic_errors
            created = {name: _was_created(name, *outcome) for name, *outcome in outcomes}
            found = {topic["topic"]: len(topic["partitions"]) for topic in await admin.describe_topics()}
        except KafkaError:
            raise unreachable(settings) from None
    return [TopicState(name, found.get(name) or count, created[name]) for name, (count, _) in plans.items()]


def _was_created(name: str, code: int, reason: str | None = None) -> bool:
    error = for_code(code)
    if error not in (NoError, TopicAlreadyExistsError):
        raise TripodError("topic_refused", f"Kafka will not create {name}: {(reason or error.message).rstrip('.')}.")
    return error is NoError

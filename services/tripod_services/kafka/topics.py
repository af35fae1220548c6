"""Creating the topics."""

from typing import Any, NamedTuple

from aiokafka.admin import AIOKafkaAdminClient, NewTopic
from aiokafka.errors import KafkaError, NoError, TopicAlreadyExistsError, TopicAuthorizationFailedError, for_code

from tripod.core.errors import TripodError
from tripod_services.kafka.brokers import Brokers
from tripod_services.kafka.connection import REQUEST_MS, connected
from tripod_services.kafka.errors import UNAVAILABLE, explained
from tripod_services.process.settings import KafkaSettings

HOUR_MS = 3_600_000
SAFE_REPLICAS = 3


class TopicState(NamedTuple):
    name: str
    partitions: int
    replicas: int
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
    brokers = await Brokers.find(settings)
    async with connected(AIOKafkaAdminClient(**brokers.options, request_timeout_ms=REQUEST_MS), settings) as admin:
        try:
            existing = {topic["topic"]: topic["partitions"] for topic in await admin.describe_topics()}
            states = {
                name: TopicState(name, len(found), min(len(one["replicas"]) for one in found), created=False)
                for name, found in existing.items()
                if found
            }
            # Asking to create a topic needs the Create ACL, even if it exists.
            if missing := {name: plan for name, plan in plans.items() if name not in states}:
                replicas = replication_factor or await _default_replicas(admin, existing, settings)
                states |= await _create(admin, missing, replicas)
        except (KafkaError, TimeoutError) as error:
            raise explained(error, settings) from None
    return [states[name] for name in plans]


async def _default_replicas(admin: Any, topics: dict[str, list[Any]], settings: KafkaSettings) -> int:
    """Kafka lists only the brokers that are up. The others show in topics' replicas, or in the bootstrap list."""
    up = {broker["node_id"] for broker in (await admin.describe_cluster())["brokers"]}
    holders = {broker for partitions in topics.values() for one in partitions for broker in one["replicas"]}
    known = max(len(up | holders), len(set(settings.kafka_bootstrap.split(","))))
    if len(up) < min(known, SAFE_REPLICAS):
        raise TripodError(
            UNAVAILABLE,
            f"Only {len(up)} of {known} brokers are up, so new topics would have too few replicas for good: "
            f"wait for the others, or pass --replication-factor {len(up)}.",
        )
    return min(len(up), SAFE_REPLICAS)


async def _create(admin: Any, plans: dict[str, tuple[int, int]], replicas: int) -> dict[str, TopicState]:
    durability = {"min.insync.replicas": str(max(1, replicas - 1))}
    topics = [
        NewTopic(name, count, replicas, topic_configs={"retention.ms": str(retention), **durability})
        for name, (count, retention) in plans.items()
    ]
    return {
        name: TopicState(name, plans[name][0], replicas, _was_created(name, *outcome))
        for name, *outcome in (await admin.create_topics(topics)).topic_errors
    }


def _was_created(name: str, code: int, reason: str | None = None) -> bool:
    error = for_code(code)
    if error is TopicAuthorizationFailedError:
        reason = "grant this user Create on it, or Describe if it exists"
    if error not in (NoError, TopicAlreadyExistsError):
        raise TripodError("topic_refused", f"Kafka will not create {name}: {(reason or error.message).rstrip('.')}.")
    return error is NoError

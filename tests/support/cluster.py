"""Workers on topics of their own, and a view of those topics that does not go through Tripod's client."""

import asyncio
import itertools
import json
import random
import uuid
from collections import defaultdict
from contextlib import ExitStack, asynccontextmanager

import msgpack
from aiokafka import AIOKafkaConsumer, AIOKafkaProducer, TopicPartition
from aiokafka.admin import AIOKafkaAdminClient, NewTopic

from devstack.process import PATIENCE_SECONDS
from devstack.services import Service
from tests.support.town import TOWN_DATE
from tripod.planner.messages.request import parse_request
from tripod_services.kafka.connection import connected
from tripod_services.kafka.topics import create_topics
from tripod_services.process.settings import KafkaSettings

PARTITIONS = 4
JSON_HEADER = ("content-type", b"application/json")


async def until(condition):
    """Wait for something that another process brings about."""
    async with asyncio.timeout(PATIENCE_SECONDS):
        while not (result := await asyncio.to_thread(condition)):  # noqa: ASYNC110
            await asyncio.sleep(0.05)
    return result


def town_requests(town, count, seed):
    """Distinct requests between points scattered around the town's places."""
    chance = random.Random(seed)

    def place():
        lat, lon = chance.choice(list(town.places.values()))
        return {"lat": round(lat + chance.uniform(-2e-3, 2e-3), 6), "lon": round(lon + chance.uniform(-2e-3, 2e-3), 6)}

    return [
        {"id": f"{seed}-{n}", "origin": place(), "destination": place(), "depart": f"{TOWN_DATE}T{7 + n % 14:02}:10"}
        for n in range(count)
    ]


def library_replies(planner, requests):
    """What the library answers, by id."""
    answers = planner.answer([parse_request(request) for request in requests])
    return {answer.reply["id"]: json.loads(json.dumps(answer.reply)) for answer in answers}


class Cluster(ExitStack):
    def __init__(self, bootstrap, folder):
        super().__init__()
        self.name = uuid.uuid4().hex[:12]
        self.connection = {
            "kafka_bootstrap": bootstrap,
            "request_topic": f"{self.name}.requests",
            "reply_topic": f"{self.name}.replies",
            "dead_letter_topic": f"{self.name}.dead",
        }
        self.settings = KafkaSettings(**self.connection)
        self.flags = [f"--{name.replace('_', '-')}={value}" for name, value in self.connection.items()]
        self._folders = (folder / f"worker-{number}" for number in itertools.count(1))
        asyncio.run(create_topics(self.settings, PARTITIONS))

    def launch_worker(self, store, **settings):
        defaults = {"group": self.name, "reply_prefix": f"{self.name}.replies.", "threads": 1, "poll_seconds": 0.1}
        patient = {"cache_timeout_seconds": 60}  # or a busy machine would turn hits into misses
        worker = Service(next(self._folders), "worker", store=store, **self.connection | defaults | patient | settings)
        self.callback(worker.kill)
        worker.launch()
        return worker

    def worker(self, store, **settings):
        """A worker that has joined the group."""
        worker = self.launch_worker(store, **settings)
        worker.wait_until(lambda: assignments(worker), "join the group")
        return worker

    def admin(self):
        return connected(AIOKafkaAdminClient(bootstrap_servers=self.settings.kafka_bootstrap), self.settings)

    async def add_reply_topic(self, suffix, **configs):
        topic = f"{self.name}.replies.{suffix}"
        async with self.admin() as admin:
            await admin.create_topics([NewTopic(topic, 1, 1, topic_configs=configs)])
        return topic

    async def committed(self):
        """The number of requests that the group has committed."""
        async with self.admin() as admin:
            return sum(max(0, at.offset) for at in (await admin.list_consumer_group_offsets(self.name)).values())

    @asynccontextmanager
    async def wire(self, *other_topics):
        """Sees all that is published to the reply topic, the dead-letter topic and these others from now on."""
        servers = {"bootstrap_servers": self.settings.kafka_bootstrap}
        async with (
            AIOKafkaProducer(**servers, acks="all") as producer,
            AIOKafkaConsumer(**servers, fetch_max_wait_ms=50, auto_offset_reset="earliest") as consumer,
        ):
            topics = (self.settings.reply_topic, self.settings.dead_letter_topic, *other_topics)
            consumer.assign([TopicPartition(one, n) for one in topics for n in await producer.partitions_for(one)])
            await consumer.seek_to_end()
            yield Wire(self.settings, producer, consumer)


def logged(service, message):
    """The service's log lines with this message."""
    return [json.loads(line) for line in service.log.read_text().splitlines() if f'"message":"{message}' in line]


def assignments(worker):
    """How many partitions the worker had after each rebalance."""
    return [line["partitions"] for line in logged(worker, "Partitions were assigned")]


class Wire:
    def __init__(self, settings, producer, consumer):
        self.settings = settings
        self.producer = producer
        self.records = defaultdict(list)  # by topic
        self._consumer = consumer

    async def send_raw(self, value, key=None, headers=(), partition=None):
        topic = self.settings.request_topic
        return await self.producer.send(topic, value, key, partition, headers=list(headers))

    async def send(self, requests, headers=()):
        encode = (lambda request: json.dumps(request).encode()) if JSON_HEADER in headers else msgpack.packb
        await asyncio.gather(*[await self.send_raw(encode(one), one["id"].encode(), headers) for one in requests])

    async def read_until(self, condition):
        async with asyncio.timeout(PATIENCE_SECONDS):
            while not condition():
                for partition, records in (await self._consumer.getmany(timeout_ms=200)).items():
                    self.records[partition.topic] += records

    async def replies(self, ids, topic=None):
        """The replies to these ids, each decoded as its header says."""
        records, keys = self.records[topic or self.settings.reply_topic], {one.encode() for one in ids}
        await self.read_until(lambda: keys <= {record.key for record in records})
        return {
            record.key.decode(): (json.loads if JSON_HEADER in record.headers else msgpack.unpackb)(record.value)
            for record in records
            if record.key in keys
        }

    async def ask(self, requests, headers=(), topic=None):
        """Only replies that come after this call count, so ids may be used again."""
        self.records.clear()
        await self.send(requests, headers)
        return await self.replies([request["id"] for request in requests], topic)

    async def dead_letters(self, count):
        letters = self.records[self.settings.dead_letter_topic]
        await self.read_until(lambda: len(letters) >= count)
        return letters

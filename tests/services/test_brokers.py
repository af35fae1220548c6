"""Three brokers that hang, go away and come back at other addresses."""

import asyncio
from contextlib import ExitStack

import pytest
from aiokafka.conn import create_conn
from aiokafka.protocol.coordination import FindCoordinatorRequest
from aiokafka.protocol.metadata import MetadataRequest

from devstack.kafka import Broker, ZooKeeper
from devstack.process import PATIENCE_SECONDS
from tests.support.cli import tripod
from tests.support.cluster import PARTITIONS, Cluster, library_replies, logged, town_requests, until
from tests.support.relay import Relay
from tripod_services.client import Client
from tripod_services.client.client import REQUESTS_PER_SEND


class Trio(ExitStack):
    def __init__(self, folder):
        super().__init__()
        self._folder = folder
        self._keeper = self.enter_context(ZooKeeper(folder / "zookeeper"))

    def start_at_new_ports(self):
        shared = {"offsets.topic.replication.factor": 3, "zookeeper.session.timeout.ms": 6000}
        self.brokers = [
            Broker(self._folder / f"broker-{number}", self._keeper, properties=shared | {"broker.id": number})
            for number in range(3)
        ]
        for broker in self.brokers:
            self.callback(broker.kill)
            broker.launch()
        for broker in self.brokers:
            broker.wait_until(broker.is_ready, "start")
        self.bootstrap = ",".join(broker.address for broker in self.brokers)

    def kill(self):
        """Returns once ZooKeeper has forgotten them."""
        for broker in self.brokers:
            broker.kill()
        self._keeper.wait_until(lambda: not self._keeper.lists_brokers(), "end the sessions")


@pytest.fixture(scope="module")
def trio(tmp_path_factory):
    with Trio(tmp_path_factory.mktemp("trio")) as made:
        made.start_at_new_ports()
        yield made


@pytest.fixture
def relay(trio):
    with Relay(trio.brokers[0].port) as made:
        yield made


@pytest.fixture
def cluster(trio, tmp_path):
    with Cluster(trio.bootstrap, tmp_path) as made:
        yield made


@pytest.fixture
def check(town, town_planner):
    """Asks through every partition."""

    async def ask(client, seed):
        requests = town_requests(town, PARTITIONS * REQUESTS_PER_SEND, seed)
        assert await client.route_many(requests) == list(library_replies(town_planner, requests).values())

    return ask


async def ask_broker(broker, request):
    connection = await create_conn("127.0.0.1", broker.port)
    try:
        return await connection.send(request)
    finally:
        connection.close()


async def until_members(broker, count):
    async with asyncio.timeout(PATIENCE_SECONDS):
        while len((await ask_broker(broker, MetadataRequest([]))).brokers) != count:  # noqa: ASYNC110
            await asyncio.sleep(0.1)


async def test_service_and_topics_while_one_broker_is_frozen(trio, cluster, check, town_store):
    worker = cluster.worker(town_store, session_seconds=6)
    async with Client(cluster.settings, timeout=600) as client:
        await check(client, "before")
        coordinator = (await ask_broker(trio.brokers[0], FindCoordinatorRequest(cluster.name, 0))).coordinator_id
        frozen, other = trio.brokers[coordinator], trio.brokers[coordinator - 1]
        with frozen.stalled():
            await check(client, "frozen")
            # Not by the time-out of a request, which comes after a minute.
            assert any(f"{frozen.address} hangs" in line["error"] for line in logged(worker, "Waiting for Kafka"))
            assert worker.metric("tripod_kafka_errors_total") > 1

            topics = ["topics", *cluster.flags, f"--kafka-bootstrap={other.address}", "--wait=0"]
            assert (await asyncio.to_thread(tripod, *topics)).code == 0
            topics.append(f"--reply-topic={cluster.name}.new")
            refused = await asyncio.to_thread(tripod, *topics)
            assert (refused.code, "Only 2 of 3 brokers are up" in refused.err) == (1, True)
        await until_members(other, 3)
        made = await asyncio.to_thread(tripod, *topics)
        assert ("new: created" in made.out, made.err) == (True, "")
        await check(client, "thawed")


async def test_brokers_that_come_back_at_other_addresses_are_found(trio, relay, cluster, check, town_store):
    worker = cluster.worker(town_store, kafka_bootstrap=relay.address, session_seconds=6)
    async with Client(cluster.settings.model_copy(update={"kafka_bootstrap": relay.address}), timeout=600) as client:
        await check(client, "before")
        await asyncio.to_thread(trio.kill)
        asking = asyncio.create_task(check(client, "meanwhile"))
        await asyncio.to_thread(trio.start_at_new_ports)
        await until(lambda: not worker.is_ready())
        assert worker.answers("/healthz")
        relay.target = trio.brokers[0].port
        await asking
    assert worker.is_ready()

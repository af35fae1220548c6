"""Snapshots go through Kafka, the live service and S3 to a worker under load."""

import asyncio
import datetime as dt
import itertools
import time

import pytest
from aiokafka import AIOKafkaProducer

import tripod
from devstack.services import Service
from tests.support.cluster import until
from tests.support.live_line import REQUEST, TODAY, build_line, delays, snapshot
from tripod.bundle.store import Store
from tripod.live.updater import Updater
from tripod_services.client import Client

UNTOUCHED = REQUEST | {"depart": f"{TODAY + dt.timedelta(days=2)}T14:59"}


@pytest.fixture
def store(own_s3_store, tmp_path, monkeypatch):
    monkeypatch.setenv("TRIPOD_CACHE_DIR", str(tmp_path / "own-downloads"))
    return Store(own_s3_store)


async def test_snapshots_are_replayed_under_load_and_the_service_is_killed(cluster, store, redis_url, tmp_path):
    schedule, topic = build_line(store, tmp_path), await cluster.add_reply_topic("snapshots")
    worker = cluster.worker(store.name, redis_url=redis_url)
    settings = {"store": store.name, "updates": f"kafka:{topic}", "threads": 1, "serve_seconds": 8}
    service = Service(tmp_path / "live", "live", kafka_bootstrap=cluster.settings.kafka_bootstrap, **settings)
    cluster.callback(service.kill)
    sent, replies = {}, []

    async def replay(producer):
        for delay in itertools.count(1):
            sent[delay] = int(time.time())
            await producer.send_and_wait(topic, snapshot(delay, sent[delay]))
            await asyncio.sleep(1)

    async def ask_steadily(client):
        while True:
            # Some repeat, and come from the cache.
            requests = [REQUEST | {"max_street_seconds": 9000 + len(replies) * (n % 2) + n} for n in range(20)]
            replies.extend(await client.route_many(requests))
            await asyncio.sleep(0.02)

    async def until_delay(condition):
        await until(lambda: replies and condition(delays(replies[-1])[0]))
        return delays(replies[-1])[0]

    async with (
        AIOKafkaProducer(bootstrap_servers=cluster.settings.kafka_bootstrap) as producer,
        Client(cluster.settings, timeout=600) as client,
        asyncio.TaskGroup() as tasks,
    ):
        running = [tasks.create_task(replay(producer)), tasks.create_task(ask_steadily(client))]
        await until_delay(lambda delay: delay == 0)
        await asyncio.to_thread(service.start)
        first = await until_delay(lambda delay: delay > 0)
        await until_delay(lambda delay: delay > first + 2)
        await asyncio.to_thread(service.kill)
        await until_delay(lambda delay: delay == 0)
        assert 'tripod_live_serving{profile=""} 0.0' in worker.get("/metrics").text

        missed, restarted_at = max(sent), len(replies)
        await asyncio.to_thread(service.start)
        await until_delay(lambda delay: delay > 0)
        for task in running:
            task.cancel()

    assert None not in replies
    assert min({delays(reply)[0] for reply in replies[restarted_at:]} - {0}) >= missed - 1  # no backlog is replayed
    for reply in replies:
        first_ride, second_ride = delays(reply)
        assert first_ride == second_ride
        snapshot_time = reply.get("snapshot_time") and dt.datetime.fromisoformat(reply["snapshot_time"]).timestamp()
        assert snapshot_time == sent.get(first_ride)
        assert (reply["bundle_version"] == schedule) == (first_ride == 0)
    assert len({(reply["bundle_version"], delays(reply)[0]) for reply in replies}) == len(
        {reply["bundle_version"] for reply in replies}
    )
    assert worker.metric("tripod_cache_lookups_total", result="hit")


async def test_a_worker_keeps_its_cache_follows_a_rollback_and_falls_back_alone(
    cluster, store, s3, redis_url, tmp_path
):
    old, new = build_line(store, tmp_path), build_line(store, tmp_path, end="15:07")
    worker = cluster.worker(store.name, redis_url=redis_url)
    async with Client(cluster.settings, timeout=600) as client:

        async def until_served(delay, **changes):
            async with asyncio.timeout(600):
                while delays(reply := await client.route(REQUEST | changes)) != [delay] * 2:  # noqa: ASYNC110
                    await asyncio.sleep(0.05)
            return reply["bundle_version"]

        before = await client.route(UNTOUCHED)
        await asyncio.to_thread(tripod.update, [snapshot(60)], store=store, threads=1)
        await until_served(60)
        assert await until_served(0, live=False) == new
        hits = worker.metric("tripod_cache_lookups_total", result="hit")
        assert await client.route(UNTOUCHED) == before
        assert worker.metric("tripod_cache_lookups_total", result="hit") == hits + 1

        store.activate(old)
        assert await until_served(0) == old

        await asyncio.to_thread(Updater(store, 1, serve_seconds=8).apply, [snapshot(90)])
        await until_served(90)
        assert worker.metric("tripod_live_serving") == 1
        with s3.stalled():
            assert await until_served(0) == old
            assert worker.metric("tripod_live_serving") == 0

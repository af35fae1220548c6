"""Versions change under a worker that serves from S3, and whatever goes wrong leaves a whole one serving."""

import asyncio
import itertools
import os
import subprocess
import sys
from pathlib import Path

import pytest

import tripod as library
from devstack.services import Service, tripod_program
from tests.support.cli import tripod
from tests.support.cluster import until
from tests.support.feeds import write_feed
from tripod.bundle import leases
from tripod.bundle.store import Store
from tripod_services.client import Client

DATE = "2023-09-11"
REQUEST = {"origin": {"stop": "A"}, "destination": {"stop": "B"}, "depart": f"{DATE}T07:59", "algorithm": "tb"}


@pytest.fixture
def store(own_s3_store, tmp_path, monkeypatch):
    monkeypatch.setenv("TRIPOD_CACHE_DIR", str(tmp_path / "own-downloads"))
    return Store(own_s3_store)


def feed(path, arrival):
    """Written aside and renamed, so that a watcher never sees half of it."""
    return write_feed(path.with_name("unfinished.zip"), f"bus 1  A 08:00  B {arrival}").rename(path)


def build(store, folder, arrival, **options):
    return library.build(feed(folder / "feed.zip", arrival), date=DATE, store=store, **options).version


def answer(reply):
    assert reply["status"] == "ok"
    return reply["bundle_version"], reply["journeys"][0]["arrival"][11:16]


async def served(wire):
    return answer((await wire.ask([REQUEST | {"id": "probe"}]))["probe"])


def mapped_files(worker):
    return Path(f"/proc/{worker.process.pid}/maps").read_text()


def start_preprocessor(store, *flags):
    command = [tripod_program(), "preprocessor", "--store", store.name, "--date", DATE, "--days=1", *flags]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)


async def test_a_timetable_published_under_load_is_served_and_can_be_rolled_back(cluster, store, redis_url, tmp_path):
    watched = feed(tmp_path / "feed.zip", "08:05")
    worker = cluster.launch_worker(store.name, redis_url=redis_url)  # it waits for a first version
    await until(lambda: worker.answers("/healthz") and "no version yet" in worker.get("/readyz").text)
    settings = {"store": store.name, "gtfs": watched, "date": DATE, "days": 1, "interval_seconds": 0.1}
    builder = cluster.enter_context(Service(tmp_path / "preprocessor", "preprocessor", **settings))
    old = (await until(store.current), "08:05")
    await until(worker.is_ready)
    answers = []

    async def ask_steadily(wire):
        while True:
            replies = await wire.ask([REQUEST | {"id": f"{len(answers)}-{n}"} for n in range(10)])
            answers.extend(map(answer, replies.values()))
            await asyncio.sleep(0.02)

    async def until_served(arrival):
        await until(lambda: load.done() or {found for _, found in answers[-50:]} == {arrival})
        assert not load.done(), load.result()

    async with cluster.wire() as wire:
        load = asyncio.create_task(ask_steadily(wire))
        await until_served("08:05")
        await until(lambda: worker.metric("tripod_cache_lookups_total", result="hit"))
        feed(watched, "08:07")
        await until_served("08:07")
        new = (store.current(), "08:07")

        gone = {part.hash for part in store.manifest(old[0]).parts() - store.manifest(new[0]).parts()}
        assert gone
        assert not gone & {file.name for file in worker.downloads.rglob("*")}
        if sys.platform == "linux":
            assert str(worker.downloads) in mapped_files(worker)
            assert not [part for part in gone if part in mapped_files(worker)]

        assert (await asyncio.to_thread(tripod, "activate", old[0], "--store", store.name)).code == 0
        await until_served("08:05")
        looks = builder.metric("tripod_preprocessor_runs_total")
        await until(lambda: builder.metric("tripod_preprocessor_runs_total") > looks + 2)
        load.cancel()

    # A batch that began before a swap may finish after it, so the order within one round of ten is not fixed.
    rounds = [set(answers[start : start + 10]) for start in range(0, len(answers), 10)]
    assert [found for found, _ in itertools.groupby(one for one in rounds if len(one) == 1)] == [{old}, {new}, {old}]
    assert set(answers) == {old, new}
    assert store.current() == old[0]
    assert worker.metric("tripod_swaps_total", result="ok") == 3
    assert builder.metric("tripod_preprocessor_runs_total", result="published") == 2
    assert builder.metric("tripod_preprocessor_runs_total", result="failed") == 0
    assert builder.stop() == 0


async def test_two_profiles_are_served_at_once_and_one_is_swapped(cluster, store, redis_url, tmp_path):
    plain = (build(store, tmp_path, "08:05"), "08:05")
    old = (build(store, tmp_path, "08:06", profile="wheels", mode="wheelchair"), "08:06")
    build(store, tmp_path, "08:09", profile="unserved")
    worker = cluster.worker(store.name, redis_url=redis_url, profile="-,wheels")
    requests = [REQUEST, REQUEST | {"profile": "wheels"}]
    async with Client(cluster.settings, timeout=600) as client:
        assert list(map(answer, await client.route_many(requests))) == [plain, old]
        refused = await client.route(REQUEST | {"profile": "unserved"})
        assert (refused["status"], "one of wheels," in refused["message"]) == ("unknown_profile", True)

        new = (await asyncio.to_thread(build, store, tmp_path, "08:07", profile="wheels", mode="wheelchair"), "08:07")
        async with asyncio.timeout(600):
            while (answers := list(map(answer, await client.route_many(requests)))) != [plain, new]:
                assert answers == [plain, old]
    assert worker.metric("tripod_swaps_total", result="ok") == 3
    assert worker.metric("tripod_bundle_info", profile="wheels") == 1
    assert worker.metric("tripod_bundle_info", profile="wheels", version=new[0]) == 1
    assert {part.hash for part in store.manifest().parts()} <= {file.name for file in worker.downloads.rglob("*")}


async def test_a_corrupt_bundle_and_an_outage_leave_the_old_version_serving(cluster, store, s3, tmp_path):
    old = build(store, tmp_path, "08:05")
    worker = cluster.worker(store.name)
    new = build(store, tmp_path, "08:07", activate=False)
    part = store.manifest(new).days[0].timetable
    intact = store.objects.read(part.path)
    store.objects.write(part.path, [intact[:-1], bytes([intact[-1] ^ 1])])

    async with cluster.wire() as wire:
        store.activate(new)
        await until(
            lambda: worker.metric("tripod_swaps_total", result="failed") and worker.metric("tripod_bundle_stale")
        )
        assert await served(wire) == (old, "08:05")
        assert worker.metric("tripod_bundle_info", version=old) == 1

        with s3.down():
            await until(lambda: worker.metric("tripod_store_errors_total"))
            assert await served(wire) == (old, "08:05")
            assert worker.is_ready()

        store.objects.write(part.path, [intact])
        await until(lambda: not worker.metric("tripod_bundle_stale"))
        assert await served(wire) == (new, "08:07")


async def test_a_killed_build_and_racing_publishers_leave_a_whole_version_serving(cluster, store, town, tmp_path):
    old = build(store, tmp_path, "08:05")
    worker = cluster.worker(store.name)
    async with cluster.wire() as wire:
        parts = len(store.objects.list("parts"))
        with start_preprocessor(store, "--gtfs", town.gtfs, "--osm", town.osm, "--force") as killed:
            await until(lambda: len(store.objects.list("parts")) > parts)
            killed.kill()
        assert [version.name for version in store.versions()] == [old]
        assert await served(wire) == (old, "08:05")

        for lease in store.objects.list("leases"):  # as if it had run out
            store.objects.delete(f"leases/{lease.name}")
        arrivals = ["08:07", "08:09"]
        with leases.pruning(store.objects):  # holds both builds back after they have read the pointer
            racers = [start_preprocessor(store, "--gtfs", feed(tmp_path / f"{at[-1]}.zip", at)) for at in arrivals]
            await until(lambda: len(store.objects.list("leases")) == 3)
        outputs = [await asyncio.to_thread(racer.communicate) for racer in racers]
        codes = [racer.returncode for racer in racers]
        assert sorted(codes) == [0, 1], outputs
        assert outputs[codes.index(0)][0] == f"published {store.current()}{os.linesep}"
        assert "[publish_conflict]" in outputs[codes.index(1)][1]
        await until(lambda: worker.metric("tripod_bundle_info", version=store.current()))
        assert await served(wire) == (store.current(), arrivals[codes.index(0)])
    assert worker.metric("tripod_swaps_total", result="failed") == 0

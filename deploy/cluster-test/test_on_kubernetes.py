"""The production manifests on a real cluster. Each test goes on from where the last left it."""

import asyncio
import datetime as dt
import itertools
import os
import subprocess
import time
from pathlib import Path

import httpx

import tripod
from devstack.programs import provide_program
from tests.support.cluster import library_replies, town_requests, until
from tripod.bundle.store import Store
from tripod_services.client import Client
from tripod_services.process.settings import KafkaSettings
from tripod_services.sample.delays import soon_in_service, town_snapshot
from tripod_services.sample.town import write_town

STORE = "s3://tripod/store"
WORKERS = "deployment/tripod-worker"


def client(kafka):
    return Client(KafkaSettings(kafka_bootstrap=kafka.address), timeout=300)


def requests_for(town, date, count, seed):
    return [one | {"depart": f"{date}{one['depart'][10:]}"} for one in town_requests(town, count, seed)]


def worker_pods(cluster):
    return cluster.get("pods", "--selector=app.kubernetes.io/component=worker")["items"]


def has_answered(pod):
    try:
        page = httpx.get(f"http://{pod['status']['podIP']}:9464/metrics", trust_env=False).text
    except (KeyError, httpx.TransportError):
        return False
    return 'tripod_requests_total{status="ok"} 0.0' not in page


async def settled(cluster, workers, *change):
    """Make the change, and wait until exactly this many workers exist, each of which has answered."""
    if change:
        await asyncio.to_thread(cluster.kubectl, *change)
    await asyncio.to_thread(cluster.kubectl, "rollout", "status", WORKERS, "--timeout=10m")
    await until(lambda: list(map(has_answered, worker_pods(cluster))) == [True] * workers)
    pods = worker_pods(cluster)
    assert [pod["status"]["containerStatuses"][0]["restartCount"] for pod in pods] == [0] * workers
    return {pod["metadata"]["name"] for pod in pods}


def test_an_apply_makes_the_topics_a_version_and_a_ready_worker(cluster):
    cluster.kubectl("rollout", "status", WORKERS, "--timeout=10m")
    assert Store(STORE).current()


async def test_nothing_is_lost_while_workers_are_scaled_rolled_and_deleted(cluster, kafka, town, today):
    planner, done, answered = tripod.Planner.open(STORE), asyncio.Event(), 0

    async def ask_steadily():
        nonlocal answered
        async with client(kafka) as asker:
            for seed in itertools.takewhile(lambda _: not done.is_set(), itertools.count()):
                requests = requests_for(town, today, 150, seed)
                expected = await asyncio.to_thread(library_replies, planner, requests)
                assert await asker.route_many(requests) == list(expected.values())
                answered += len(requests)
                await asyncio.sleep(0.2)

    async with asyncio.TaskGroup() as tasks:
        tasks.create_task(ask_steadily())
        await settled(cluster, 1)
        two = await settled(cluster, 2, "scale", WORKERS, "--replicas=2")
        one = await settled(cluster, 1, "scale", WORKERS, "--replicas=1")
        assert one < two
        rolled = await settled(cluster, 1, "rollout", "restart", WORKERS)
        assert rolled != one
        assert await settled(cluster, 1, "delete", "pod", *rolled) != rolled
        done.set()
    print(f"{answered:,} requests were answered")


async def test_workers_swap_to_the_result_of_a_sharded_build(cluster, kafka, town, today):
    old = Store(STORE).current()
    write_town(town.gtfs.parent, today, seed=2)
    path = f"{Path(provide_program('kubectl')).parent}:{os.environ['PATH']}"
    script = Path(__file__).parents[1] / "k8s" / "sharded-build.sh"
    command = [script, *cluster.kubectl_flags, "--namespace", "tripod"]
    built = await asyncio.to_thread(subprocess.run, command, env={"PATH": path}, capture_output=True, text=True)
    assert built.returncode == 0, built.stdout + built.stderr
    assert [built.stdout.count(f"Computed pass {number} shards") for number in (1, 2)] == [4, 4]

    planner, requests = tripod.Planner.open(STORE), requests_for(town, today + dt.timedelta(days=1), 50, "sharded")
    assert planner.version != old
    async with client(kafka) as asker, asyncio.timeout(300):
        while (await asker.route(requests[0]))["bundle_version"] == old:  # noqa: ASYNC110
            await asyncio.sleep(0.5)
        assert await asker.route_many(requests) == list(library_replies(planner, requests).values())


async def test_a_live_update_is_served(cluster, kafka, town):
    now = int(time.time())
    (town.gtfs.parent / "delays.pb").write_bytes(town_snapshot(town.gtfs, now))
    origin, destination = (dict(zip(("lat", "lon"), town.places[name], strict=True)) for name in town.showcase[:2])
    request = {"origin": origin, "destination": destination, "depart": soon_in_service(now).isoformat()}
    async with client(kafka) as asker, asyncio.timeout(300):
        while "snapshot_time" not in (reply := await asker.route(request)):  # noqa: ASYNC110
            await asyncio.sleep(0.5)
    rides = [leg for journey in reply["journeys"] for leg in journey["legs"] if "scheduled_departure" in leg]
    assert rides
    assert all(ride["departure"] > ride["scheduled_departure"] for ride in rides)


async def test_the_first_jobs_go_so_that_the_overlay_can_be_applied_again(cluster):
    await until(lambda: not cluster.get("jobs")["items"])
    cluster.kubectl("apply", "--kustomize", Path(__file__).parent)
    cluster.kubectl("create", "job", "prune", "--from=cronjob/tripod-prune")
    cluster.kubectl("wait", "--for=condition=Complete", "--timeout=10m", "job/tripod-topics", "job/prune")
    assert cluster.kubectl("logs", "job/tripod-topics").count("exists") == 3

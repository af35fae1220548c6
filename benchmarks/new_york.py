"""The nine New York feeds together, without a map."""

import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks.figures import Figure
from benchmarks.footprint import footprint, memory_bytes
from benchmarks.workbench import GIGABYTE, MEGABYTE, TRIPOD, Workbench, random_requests, run
from devstack.kafka import Kafka
from devstack.services import Service
from tripod.bundle.store import Store
from tripod.planner.planner import Planner


def build(bench: Workbench) -> Iterator[Figure]:
    """New York from raw files to a quick bundle, on two threads."""
    built = bench.fresh_build(bench.new_york, "quick")
    yield Figure("New York build, quick, two threads", built.seconds, "s", at_most=60)
    yield Figure("New York build, peak memory", built.peak_bytes / GIGABYTE, "GB", at_most=6)


def bundle(bench: Workbench) -> Iterator[Figure]:
    """The size of New York's full bundle of one date, built first if need be. Not a timing."""
    size = sum(part.size for part in Store(bench.store(bench.new_york)).manifest().parts())
    yield Figure("New York's bundle of one date", size / MEGABYTE, "MB", at_most=800)


def worker(bench: Workbench) -> Iterator[Figure]:
    """A worker on New York's full bundle, built first if need be: time to ready, and memory. Needs Java."""
    store = bench.store(bench.new_york)
    requests = bench.save("requests.csv", random_requests(store, bench.count(3000)))
    Planner.open(bench.store(bench.small_city)).warm_up()  # so that the worker compiles nothing
    with tempfile.TemporaryDirectory() as scratch, Kafka(Path(scratch, "kafka")) as kafka:
        broker = ["--kafka-bootstrap", kafka.address]
        run(TRIPOD, "topics", *broker)
        started = time.perf_counter()
        settings = {"kafka_bootstrap": kafka.address, "store": store, "threads": 2}
        with Service(Path(scratch, "worker"), "worker", port=None, **settings) as server:
            server.wait_until(lambda: server.answers("/readyz"), "become ready")
            ready = time.perf_counter() - started
            cpu_before = server.metric("process_cpu_seconds_total")
            run(TRIPOD, "submit", requests, "--out", bench.folder / "journeys.csv", *broker)
            rate = server.metric("tripod_requests_total") / (server.metric("process_cpu_seconds_total") - cpu_before)
            peak = memory_bytes(server.process.pid, "VmHWM")
            yield Figure("New York worker, ready", ready, "s", at_most=10)
            yield Figure("New York worker, peak memory", peak / GIGABYTE, "GB", at_most=1.5)
            yield Figure("New York worker, for each core of its CPU", rate, "a second")
            yield from footprint("New York", store, server.process.pid)

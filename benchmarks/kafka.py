"""Workers behind real Kafka, Redis and S3, which share this machine's cores with them and with the load."""

import asyncio
import gc
import os
import shutil
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from unittest.mock import patch

import msgpack
import numpy as np
import polars as pl

from benchmarks.figures import Figure
from benchmarks.footprint import footprint
from benchmarks.kafka_load import PARTITIONS, Rate, clear_backlog, latencies
from benchmarks.kernel import kernel_seconds
from benchmarks.porto import TRIES, batch_seconds
from benchmarks.workbench import MEGABYTE, Workbench, random_requests
from devstack.kafka import Kafka
from devstack.redis import Redis
from devstack.s3 import BUCKET, S3
from devstack.services import Service
from tripod.bundle.store import Store
from tripod.search.queries import Options
from tripod_services.kafka.topics import create_topics
from tripod_services.process.settings import KafkaSettings

STORE = f"s3://{BUCKET}/bench"


class Rig(ExitStack):
    """The servers, and a store in S3 with two versions of one network."""

    def start(self, source: Store) -> None:
        self.folder = Path(self.enter_context(tempfile.TemporaryDirectory()))
        self.settings = KafkaSettings(kafka_bootstrap=self.enter_context(Kafka(self.folder / "kafka")).address)
        asyncio.run(create_topics(self.settings, PARTITIONS))
        self.redis = self.enter_context(Redis(self.folder / "redis"))
        others = {name: value for name, value in os.environ.items() if not name.startswith("AWS_")}
        s3 = self.enter_context(S3(self.folder / "s3"))
        self.enter_context(patch.dict(os.environ, others | s3.environment, clear=True))
        self.store, manifest = Store(STORE), source.manifest()
        for part in manifest.parts():
            self.store.objects.write(part.path, source.objects.stream(part.path, part.size))
        self.versions = [self.store.add(one) for one in (manifest, manifest.model_copy(update={"report": []}))]
        self.store.activate(self.versions[0])

    def worker(self, name: str, **settings: object) -> Service:
        common = {"store": STORE, "kafka_bootstrap": self.settings.kafka_bootstrap, "session_seconds": 60}
        return Service(self.folder / name, "worker", port=None, threads=1, **common, **settings)

    def swap(self, worker: Service, times: int) -> list[float]:
        """The worker's resident bytes after each swap. Its downloads are deleted, so that it fetches every part."""
        resident = []
        for number in range(1, times + 1):
            version = self.versions[number % 2]
            shutil.rmtree(worker.downloads)
            self.store.activate(version)
            while not worker.metric("tripod_bundle_info", version=version):
                time.sleep(0.5)
            time.sleep(1.5)  # so that the old version is released, and no swap inherits the queue of the last
            resident.append(worker.metric("process_resident_memory_bytes"))
        return resident


def kafka(bench: Workbench) -> Iterator[Figure]:
    """Workers of one thread behind Kafka: rates, cache hits, latency, swaps."""
    store = bench.store(bench.porto)
    rows = random_requests(store, bench.count(24_000))
    batch_rate = 1 / min(batch_seconds(bench, store, rows.head(8000), "--legs") for _ in range(TRIES))
    kernel = min(kernel_seconds(store, rows.head(5000), Options()) for _ in range(TRIES))
    requests = _encoded(rows)
    yield Figure("tripod batch --legs, one thread", batch_rate, "a second")
    gc.freeze()  # a pause of this process would count as the worker's latency
    with Rig() as rig:
        rig.start(Store(store))
        yield from _without_cache(rig, requests, batch_rate, kernel, bench.smoke)
        with rig.worker("cached", redis_url=rig.redis.url) as worker:
            _warm(rig, [worker], requests[-PARTITIONS:])
            misses = max(asyncio.run(clear_backlog(rig.settings, [worker], requests[n::TRIES])) for n in range(TRIES))
            hits = asyncio.run(clear_backlog(rig.settings, [worker], requests * 3))
            served = worker.metric("tripod_cache_lookups_total", result="hit") / (3 * len(requests))
            yield from footprint("Porto", store, worker.process.pid)
        assert served > 0.99, "the cache timed out: is the machine busy?"
        yield Figure("Kafka, cache misses, for each core of worker CPU", misses.by_worker_cpu, "a second")
        share = 100 * misses.by_worker_cpu * kernel
        yield Figure("Kafka, cache misses, of the bare kernel's rate", share, "%", at_least=75)
        yield Figure("Kafka, cache hits, for each core of worker CPU", hits.by_worker_cpu, "a second", at_least=5000)


def _without_cache(rig: Rig, requests: list[bytes], batch_rate: float, kernel: float, smoke: bool) -> Iterator[Figure]:
    with rig.worker("first", poll_seconds=0.5) as worker:
        _warm(rig, [worker], requests[: len(requests) // 4])
        one = _best_rate(rig, [worker], requests[:8000])
        yield Figure("Kafka, no cache, for each core of worker CPU", one.by_worker_cpu, "a second")
        yield Figure("The same, of tripod batch --legs", 100 * one.by_worker_cpu / batch_rate, "%", at_least=70)
        yield Figure("Kafka, no cache, of the bare kernel's rate", 100 * one.by_worker_cpu * kernel, "%", at_least=85)
        yield Figure("Kafka, one worker", one.by_clock, "a second")

        with rig.worker("second") as second:
            _warm(rig, [worker, second], requests[: len(requests) // 10])
            two = _best_rate(rig, [worker, second], requests[:16_000])
            second.stop()
        yield Figure("Kafka, two workers", two.by_clock, "a second")

        half = one.by_clock / 2
        asyncio.run(latencies(rig.settings, requests, half, asyncio.sleep(1 if smoke else 20)))  # the broker's JIT
        steady = asyncio.run(latencies(rig.settings, requests, half, asyncio.sleep(1 if smoke else 15)))
        yield from (Figure(f"Latency at half load, p{p}", 1000 * np.percentile(steady, p), "ms") for p in (50, 99))
        yield Figure("Worst latency at half load without a swap", 1000 * steady.max(), "ms")

        resident, swaps = [], 4 if smoke else 20
        swapping = asyncio.to_thread(lambda: resident.extend(rig.swap(worker, swaps)))
        worst = asyncio.run(latencies(rig.settings, requests, half, swapping)).max()
        yield Figure(f"Worst latency at half load during {swaps} swaps", 1000 * worst, "ms", at_most=150)
        for number in (1, swaps // 2, swaps):
            yield Figure(f"Worker's memory after swap {number}", resident[number - 1] / MEGABYTE, "MB")
        worker.stop()


def _best_rate(rig: Rig, workers: list[Service], requests: list[bytes]) -> Rate:
    return max(asyncio.run(clear_backlog(rig.settings, workers, requests)) for _ in range(TRIES))


def _warm(rig: Rig, workers: list[Service], requests: list[bytes]) -> None:
    """Until the partitions have settled so that every worker answers."""
    while not all(worker.metric("tripod_requests_total") for worker in workers):
        asyncio.run(clear_backlog(rig.settings, workers, requests))


def _encoded(rows: pl.DataFrame) -> list[bytes]:
    """A reply is keyed by its request's id, so each record gets an id of its own when it is sent."""
    return [
        msgpack.packb(
            {"id": None, "origin": {"lat": a, "lon": b}, "destination": {"lat": c, "lon": d}, "depart": depart}
        )
        for _, a, b, c, d, depart in rows.rows()
    ]

"""The live service on two threads and a worker on one, behind real Kafka and S3, which share their cores."""

import asyncio
import datetime as dt
import statistics
import threading
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.figures import Figure
from benchmarks.kafka import STORE, Rig
from benchmarks.kafka_load import Rate, clear_backlog
from benchmarks.peak_delays import SECONDS_APART, PeakDelays
from benchmarks.porto import TRIES
from benchmarks.workbench import MEGABYTE, Workbench, random_requests
from devstack.process import PATIENCE_SECONDS
from devstack.services import Service
from tripod.bundle.store import Store
from tripod.live.reading import OTHER_VERSION
from tripod.planner.messages.request import parse_request
from tripod.planner.planner import Planner
from tripod_services.client import Client
from tripod_services.serving.codecs import MSGPACK

ASK_SECONDS = 0.02
FOR_EVER = 10**8


class LiveRig(Rig):
    """Snapshots reach the service as files, one for each feed."""

    def start_live(self, store: Path, requests: int) -> None:
        self.start(Store(store))
        self.delays = PeakDelays(Store(store).open())
        self.requests = _morning_requests(store, requests, self.delays.peak)
        self.served_by = self.enter_context(self.worker("worker"))
        self._files = {feed: self.folder / f"{feed}.pb" for feed in self.store.manifest().feeds}
        updates = ",".join(f"{feed}={file}" for feed, file in self._files.items())
        times = {"update_seconds": 0.01, "max_age_seconds": 100 * FOR_EVER, "serve_seconds": FOR_EVER}
        service = Service(self.folder / "live", "live", port=None, store=STORE, updates=updates, threads=2, **times)
        self.service = self.enter_context(service)

    def send(self) -> float:
        """Hand over the next snapshot, and return when that was."""
        for feed, data in self.delays.next().items():
            self._files[feed].with_suffix(".next").write_bytes(data)
        with self.service.stalled():  # so that it finds all feeds' files at once
            for file in self._files.values():
                file.with_suffix(".next").replace(file)
        return time.perf_counter()

    async def seconds_to_reply(self, snapshots: int) -> list[float]:
        """For each snapshot, until the first reply that uses it."""
        request, seconds = self.requests[0], []
        async with Client(self.settings) as client:
            for _ in range(snapshots):
                sent = await asyncio.to_thread(self.send)
                probe = request | {"depart": _text(self.delays.time + 60)}
                async with asyncio.timeout(PATIENCE_SECONDS):
                    while _snapshot_time(await client.route(probe)) != self.delays.time:  # noqa: ASYNC110
                        await asyncio.sleep(ASK_SECONDS)
                seconds.append(time.perf_counter() - sent)
                await asyncio.sleep(0.5)  # the service removes old versions after publishing
        return seconds

    def rate(self, seconds: float) -> Rate:
        """Of clearing backlogs for this long."""
        backlog, rates, end = [MSGPACK.encode(one) for one in self.requests], [], time.monotonic() + seconds
        while time.monotonic() < end:
            rates.append(asyncio.run(clear_backlog(self.settings, [self.served_by], backlog)))
        return Rate(*map(statistics.harmonic_mean, zip(*rates, strict=True)))

    def footprints(self) -> dict[str, float]:
        return {
            "Live service's memory": self.service.metric("process_resident_memory_bytes"),
            "Worker's memory": self.served_by.metric("process_resident_memory_bytes"),
            "Store's size": sum(one.size for folder in ("parts", "live") for one in self.store.objects.list(folder)),
        }


def porto(bench: Workbench) -> Iterator[Figure]:
    """Porto with every running trip late: time to the first reply, a worker's rate, query time, memory."""
    period, few, many = (2, 4, 6) if bench.smoke else (SECONDS_APART, 20, 200)
    with LiveRig() as rig:
        rig.start_live(bench.store(bench.porto), bench.count(8000))
        rig.rate(period / 3)
        without = rig.rate(2 * period)

        seconds = asyncio.run(rig.seconds_to_reply(few))
        yield from _latency("Porto", seconds, target=5)
        early = rig.footprints()
        yield _query_time("Porto", rig)

        done = threading.Event()

        def send_regularly() -> None:
            rig.send()
            while not done.wait(period):
                rig.send()

        sender = threading.Thread(target=send_regularly)
        sender.start()
        try:
            during = rig.rate(2.8 * period)
        finally:
            done.set()
            sender.join()
        measure = f"Porto worker's rate with a snapshot every {period} s, of its rate without"
        yield Figure(measure, 100 * during.by_clock / without.by_clock, "%", at_least=90)
        yield Figure("The same, for each core of its CPU", 100 * during.by_worker_cpu / without.by_worker_cpu, "%")

        asyncio.run(rig.seconds_to_reply(many - few))
        for name, late in rig.footprints().items():
            yield Figure(f"{name} after {few} snapshots", early[name] / MEGABYTE, "MB")
            yield Figure(f"{name} after {many}, over that", late / early[name], "x", at_most=1.15)


def new_york(bench: Workbench) -> Iterator[Figure]:
    """New York with every running trip late: time to the first reply, and query time."""
    with LiveRig() as rig:
        rig.start_live(bench.store(bench.new_york), bench.count(500))
        yield from _latency("New York", asyncio.run(rig.seconds_to_reply(2 if bench.smoke else 4)), target=45)
        yield _query_time("New York", rig)
        yield Figure("New York live service's memory", rig.footprints()["Live service's memory"] / MEGABYTE, "MB")


def _latency(city: str, seconds: list[float], target: float) -> Iterator[Figure]:
    first, *later = seconds
    yield Figure(f"{city}, snapshot to first reply, median", statistics.median(later), "s", at_most=target)
    yield Figure(f"{city}, the same, worst", max(later), "s")
    yield Figure(f"{city}, the same, for the first snapshot after a start", first, "s")


def _query_time(city: str, rig: LiveRig) -> Figure:
    """The searches alone, without writing replies."""
    planner = Planner.open(STORE)
    planner.warm_up()
    live_part = planner.bundle.manifest.live
    assert live_part is not None
    assert not [one for one in live_part.report if one["message"] == OTHER_VERSION], "nothing matched"

    def seconds(live: bool) -> float:
        answers = planner.answer([parse_request(request | {"live": live}) for request in rig.requests[:2000]])
        assert any("snapshot_time" in reply for reply, _ in answers) == live
        return sum(sum(phases.values()) for _, phases in answers)

    live, scheduled = np.min([(seconds(True), seconds(False)) for _ in range(TRIES)], axis=0)
    return Figure(f"{city}, query time on a live version, over the schedule's", live / scheduled, "x", at_most=1.3)


def _morning_requests(store: Path, count: int, peak: int) -> list[dict[str, Any]]:
    """They leave in an hour that starts just after the snapshots under which they are measured."""
    times = peak + 900 + np.random.default_rng(4).integers(0, 3600, count)
    return [
        {"id": None, "origin": {"lat": a, "lon": b}, "destination": {"lat": c, "lon": d}, "depart": _text(at)}
        for (_, a, b, c, d, _), at in zip(random_requests(store, count).rows(), times.tolist(), strict=True)
    ]


def _text(unix_seconds: int) -> str:
    return dt.datetime.fromtimestamp(unix_seconds, dt.UTC).isoformat()


def _snapshot_time(reply: dict[str, Any]) -> float | None:
    return dt.datetime.fromisoformat(reply["snapshot_time"]).timestamp() if "snapshot_time" in reply else None

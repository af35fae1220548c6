"""The commands on Porto, from its raw files, beside cafein and ferrobus."""

import statistics
import time
from collections.abc import Iterator
from pathlib import Path

import polars as pl

from benchmarks.figures import Figure
from benchmarks.kernel import kernel_seconds, postponing_share
from benchmarks.peers.driver import PEERS, ask_peer
from benchmarks.workbench import TRIPOD, Workbench, between, random_places, random_requests, run, tripod
from tripod.planner.planner import Planner
from tripod.search.queries import Options

TRIES = 3  # the best counts, since other tenants slow a shared machine by a third at times


def build(bench: Workbench) -> Iterator[Figure]:
    """Porto from raw files to a bundle, on one and two threads, beside both peers."""
    alone, quick = (min(bench.fresh_build(bench.porto, "quick", n).seconds for _ in range(TRIES)) for n in (1, 2))
    yield Figure("Build, quick, two threads", quick, "s")
    yield Figure("Build, quick, two threads over one", alone / quick, "x", at_least=1.5)
    one, two = (bench.fresh_build(bench.porto, "full", threads).seconds for threads in (1, 2))
    yield Figure("Build, full, two threads", two, "s")
    yield Figure("Build, full, two threads over one", one / two, "x", at_least=1.7)
    peers = {peer: ask_peer(bench, peer, cores=2)["build_seconds"] for peer in PEERS}
    yield from (Figure(f"Build, {peer}, two threads", seconds, "s") for peer, seconds in peers.items())
    yield Figure("Build, over cafein's", quick / peers["cafein"], "x", at_most=1.5)


def batch(bench: Workbench) -> Iterator[Figure]:
    """`tripod batch` on one and two threads, beside the bare kernel and both peers."""
    store = bench.store(bench.porto)
    requests = random_requests(store, bench.count(10_000))
    kernel = min(kernel_seconds(store, requests.head(5000), Options()) for _ in range(TRIES))
    one, two = (min(batch_seconds(bench, store, requests, threads=n) for _ in range(TRIES)) for n in (1, 2))
    yield Figure("Request, bare kernel", 1000 * kernel, "ms")
    yield Figure("Request, tripod batch", 1000 * one, "ms")
    yield Figure("Batch rate, of the bare kernel's", 100 * kernel / one, "%", at_least=75)
    yield Figure("Batch rate, two threads over one", one / two, "x", at_least=1.7)
    sample = bench.save("peer-requests.csv", requests.head(bench.count(200)))
    peers = {peer: ask_peer(bench, peer, cores=1, requests=sample)["request_seconds"] for peer in PEERS}
    yield from (Figure(f"Request, {peer}", 1000 * seconds, "ms") for peer, seconds in peers.items())
    yield Figure("Batch rate, over cafein's", peers["cafein"] / one, "x", at_least=8)


def options(bench: Workbench) -> Iterator[Figure]:
    """What a batch pays for another option value on each row, and a request for leaving as late as it can."""
    store = bench.store(bench.porto)
    requests = random_requests(store, bench.count(5000))
    limit = pl.lit(10 * 3600)  # so high that both batches search alike
    same, varied = (
        batch_seconds(bench, store, requests.with_columns(max_street_seconds=column))
        for column in (limit, limit + pl.col("id"))
    )
    yield Figure("Batch with another option value on each row, over a single value", varied / same, "x", at_most=2)
    yield Figure("Postponing, of a request's search", 100 * postponing_share(store, requests), "%", at_most=5)


def route(bench: Workbench) -> Iterator[Figure]:
    """One request: in a new process, and through `Planner.route`."""
    store = bench.store(bench.porto)
    requests = random_requests(store, bench.count(500))
    _, from_lat, from_lon, to_lat, to_lon, depart = requests.row(0)
    arguments = ["--from", f"{from_lat},{from_lon}", "--to", f"{to_lat},{to_lon}", "--depart", depart, "--store", store]
    seconds = statistics.median(run(TRIPOD, "route", *arguments).seconds for _ in range(5))
    yield Figure("tripod route, new process", seconds, "s", at_most=1.5)

    planner, calls = Planner.open(store), []
    for _, from_lat, from_lon, to_lat, to_lon, depart in [requests.row(-1), *requests.rows()]:
        started = time.perf_counter()
        planner.route((from_lat, from_lon), (to_lat, to_lon), depart=depart)
        calls.append(time.perf_counter() - started)
    added = statistics.mean(calls[1:]) - kernel_seconds(store, requests, Options())
    yield Figure("Planner.route, added to the search", 1000 * added, "ms")


def matrix(bench: Workbench) -> Iterator[Figure]:
    """A 1,000 x 1,000 matrix on one thread, beside `tripod batch` with mctb and both peers."""
    store, depart = bench.store(bench.porto), f"{bench.porto.date}T08:00:00"
    places = random_places(store, bench.count(1000), seed=4)
    files = [bench.save(f"places-{count}.csv", places.head(count)) for count in (2, len(places))]
    options = ["--depart", depart, "--out", bench.folder / "matrix.parquet", "--store", store]
    _, whole = (tripod("matrix", file, file, *options, threads=1).seconds for file in files)  # the first compiles

    ends = (places.sample(bench.count(4000), with_replacement=True, seed=seed) for seed in (5, 6))
    pair = batch_seconds(bench, store, between(*ends).with_columns(depart=pl.lit(depart), algorithm=pl.lit("mctb")))
    yield Figure("Matrix, tripod", whole, "s")
    yield Figure("Matrix rate for each pair, over a batch with mctb", pair * len(places) ** 2 / whole, "x", at_least=50)
    for peer in PEERS:
        yield Figure(f"Matrix, {peer}", ask_peer(bench, peer, cores=1, places=files[1])["matrix_seconds"], "s")


def batch_seconds(bench: Workbench, store: Path, requests: pl.DataFrame, *options: str, threads: int = 1) -> float:
    """For each request, from CSV to CSV. Start-up, measured on a file of one row, is taken off."""

    def seconds(rows: pl.DataFrame) -> float:
        files = [bench.save("requests.csv", rows), "--out", bench.folder / "journeys.csv", "--store", store]
        return tripod("batch", *files, *options, threads=threads).seconds

    start_up = min(seconds(requests.head(1)) for _ in range(2))
    return (seconds(requests) - start_up) / (len(requests) - 1)

"""Shortcuts and queries on networks of plain arrays, beside the recorded times of the authors' C++.

Those times come from another run on another day. Each was recorded with the time of a fixed SciPy search,
and is scaled here by how long that search takes now.
"""

import json
import timeit
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra

from benchmarks.figures import Figure
from benchmarks.plain_network import network_file
from benchmarks.workbench import City, UnavailableError, Workbench, tripod

YARDSTICK_SOURCES = np.arange(25) * 100
QUERY_TARGETS = {"mctb": 0.4, "bm-tb": 0.4, "mcr": 1.5}


def porto(bench: Workbench) -> Iterator[Figure]:
    """Porto as plain arrays: both efforts on one thread, and each query, beside the C++."""
    for effort, target, algorithms in (("quick", 0.008, ["bm-tb"]), ("full", 0.04, ["mctb", "bm-tb", "mcr"])):
        report, reference = _measure(bench, bench.porto, effort, 1, algorithms)
        name, seconds = f"Porto shortcuts, {effort}", report["shortcut_seconds"]
        yield Figure(f"{name}, count", report["shortcuts"], "", at_most=1_100_000 if effort == "full" else None)
        yield Figure(f"{name}, one thread", seconds, "s")
        if reference:
            yield Figure(f"{name}, over the C++", seconds / reference["shortcuts"], "x C++", at_most=target)
    yield from _queries("Porto", report, reference)


def new_york(bench: Workbench) -> Iterator[Figure]:
    """New York as plain arrays: full shortcuts on two threads, and each query beside the C++."""
    report, reference = _measure(bench, bench.new_york, "full", 2, ["mctb", "bm-tb"])
    yield Figure("New York shortcuts, full, count", report["shortcuts"], "")
    yield Figure("New York shortcuts, full, two threads", report["shortcut_seconds"], "s")
    yield from _queries("New York", report, reference)


def _queries(city: str, report: dict[str, Any], reference: dict[str, float]) -> Iterator[Figure]:
    for algorithm, result in report["algorithms"].items():
        yield Figure(f"{city} {algorithm} query", result["mean_ms"], "ms")
    if not reference:
        raise UnavailableError("the C++ has recorded times only for the real cities")
    for algorithm, result in report["algorithms"].items():
        ratio = result["mean_ms"] / reference[algorithm]
        yield Figure(f"{city} {algorithm} query, over the C++", ratio, "x C++", QUERY_TARGETS[algorithm])


def _measure(
    bench: Workbench, city: City, effort: str, threads: int, algorithms: list[str]
) -> tuple[dict[str, Any], dict[str, float]]:
    """The report of `tripod bench`, and the C++ times as they would be on this machine now, if there are any."""
    network, report = network_file(bench, city), bench.folder / "network.json"
    choices = [word for algorithm in algorithms for word in ("--algorithm", algorithm)]
    before = np.nan if bench.stand_in else _yardstick_ms(bench)
    tripod("bench", network, "--report", report, "--effort", effort, *choices, threads=threads)
    if bench.stand_in:
        return json.loads(report.read_text()), {}
    recorded = json.loads(network.with_name("reference.json").read_text())[city.name]
    scale = min(before, _yardstick_ms(bench)) / recorded["yardstick_ms"]
    times = recorded["query_ms"] | {"shortcuts": recorded.get("shortcut_seconds", np.nan)}
    return json.loads(report.read_text()), {what: scale * time for what, time in times.items()}


def _yardstick_ms(bench: Workbench) -> float:
    """One Dijkstra search over Porto's streets: the mean over 25 sources, in the best of ten tries."""
    with np.load(bench.data / "networks" / "porto.npz") as arrays:
        ends = arrays["edge_source"], arrays["edge_target"]
        streets = coo_array((arrays["edge_seconds"].astype(np.float64), ends)).tocsr()
    tries = timeit.repeat(
        lambda: dijkstra(streets, indices=YARDSTICK_SOURCES), number=1, repeat=1 if bench.smoke else 10
    )
    return 1000 * min(tries) / len(YARDSTICK_SOURCES)

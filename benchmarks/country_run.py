"""`country_run.py TOWN.npz SIDES THREADS NEAR FAR ALGORITHM...` preprocesses grids of towns, and prints their reports.

SIDES are the grids' sides, as in `1,4`. THREADS is for the shortcut passes; the other steps take every core. NEAR
queries stay in one town, FAR ones do not.
"""

import json
import sys
from typing import Any

import numpy as np

from benchmarks.town_grid import TownGrid
from tripod.core.progress import silent
from tripod.core.threads import available_cores
from tripod_services.bench.network import network_of, queries_of
from tripod_services.bench.runs import Bench, Search, answer_lists, measure

TURNS = 5

Report = dict[str, Any]


def reports(town: str, sides: list[int], threads: int, near: int, far: int, algorithms: list[str]) -> list[Report]:
    with np.load(town) as arrays:
        grids = [TownGrid(dict(arrays), side) for side in sides]
    benches = [Bench(network_of(grid.arrays()), "full", available_cores(), silent, threads) for grid in grids]
    results = [bench.preprocess() | _sizes(bench) for bench in benches]
    for algorithm in algorithms:
        searches = [(bench.search(algorithm), grid) for bench, grid in zip(benches, grids, strict=True)]
        if near:
            # In turns, since a shared machine's speed drifts from minute to minute.
            turns = [[_measure(*search, False, near) for search in searches] for _ in range(TURNS)]
            for result, tries in zip(results, zip(*turns, strict=True), strict=True):
                result[f"{algorithm} near"] = min(tries, key=lambda one: one["mean_ms"])
        if far:
            for result, search in zip(results, searches, strict=True):
                result[f"{algorithm} far"] = _measure(*search, True, far)
    return results


def _sizes(bench: Bench) -> Report:
    graph, trips = bench.network.graph, bench.network.trips
    return {"stops": graph.stop_count, "vertices": graph.vertex_count, "events": len(trips.event_stop)}


def _measure(search: Search, grid: TownGrid, far: bool, count: int) -> Report:
    figures, answers = measure(search, queries_of(grid.queries(far), count), passes=1)
    return figures | {"answers": answer_lists(answers)}


if __name__ == "__main__":
    sides, (threads, near, far) = list(map(int, sys.argv[2].split(","))), map(int, sys.argv[3:6])
    print(json.dumps(reports(sys.argv[1], sides, threads, near, far, sys.argv[6:])))

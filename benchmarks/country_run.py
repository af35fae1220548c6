"""`country_run.py TOWN.npz SIDE THREADS NEAR FAR ALGORITHM...` preprocesses a grid of towns once, and prints a report.

THREADS is for the shortcut passes; the other steps take every core. NEAR queries stay in one town, FAR ones do not.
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


def report(town: str, side: int, threads: int, near: int, far: int, algorithms: list[str]) -> dict[str, Any]:
    """The grid's figures, and under "alone" those of one town."""
    with np.load(town) as arrays:
        grid, single = TownGrid(dict(arrays), side), TownGrid(dict(arrays), 1)
    alone, many = (
        Bench(network_of(one.arrays()), "full", available_cores(), silent, threads) for one in (single, grid)
    )
    result = {"alone": alone.preprocess()} | many.preprocess()
    result |= {
        "stops": many.network.graph.stop_count,
        "vertices": many.network.graph.vertex_count,
        "events": len(many.network.trips.event_stop),
    }
    for algorithm in algorithms:
        search = many.search(algorithm)
        if near:
            # In turns, since a shared machine's speed drifts from minute to minute.
            sides = ((alone.search(algorithm), single), (search, grid))
            turns = [[_measure(own, where, False, near) for own, where in sides] for _ in range(TURNS)]
            for figures, tries in zip((result["alone"], result), zip(*turns, strict=True), strict=True):
                figures[f"{algorithm} near"] = min(tries, key=lambda one: one["mean_ms"])
        if far:
            result[f"{algorithm} far"] = _measure(search, grid, True, far)
    return result


def _measure(search: Search, grid: TownGrid, far: bool, count: int) -> dict[str, Any]:
    figures, answers = measure(search, queries_of(grid.queries(far), count), passes=1)
    return figures | {"answers": answer_lists(answers)}


if __name__ == "__main__":
    side, threads, near, far = map(int, sys.argv[2:6])
    print(json.dumps(report(sys.argv[1], side, threads, near, far, sys.argv[6:])))

"""`country_run.py TOWN.npz SIDE THREADS NEAR FAR ALGORITHM...` preprocesses a grid of towns once, and prints a report.

THREADS is for the shortcut passes; the other steps take every core. NEAR queries stay in one town, FAR ones do not.
"""

import json
import sys
from typing import Any

import numpy as np

from benchmarks.town_grid import TownGrid
from tripod.core.threads import available_cores
from tripod_services.bench.network import network_of, queries_of
from tripod_services.bench.runs import PASSES, Bench, answer_lists, measure


def report(town: str, side: int, threads: int, near: int, far: int, algorithms: list[str]) -> dict[str, Any]:
    with np.load(town) as arrays:
        grid = TownGrid(dict(arrays), side)
    network = network_of(grid.arrays())
    bench = Bench(network, "full", available_cores(), shortcut_threads=threads)
    result = bench.preprocess() | {
        "stops": network.graph.stop_count,
        "vertices": network.graph.vertex_count,
        "events": len(network.trips.event_stop),
    }
    for algorithm in algorithms:
        search = bench.search(algorithm)
        for kind, count, passes in (("near", near, PASSES), ("far", far, 1)):
            if count:
                figures, answers = measure(search, queries_of(grid.queries(kind == "far"), count), passes)
                result[f"{algorithm} {kind}"] = figures | {"answers": answer_lists(answers)}
    return result


if __name__ == "__main__":
    side, threads, near, far = map(int, sys.argv[2:6])
    print(json.dumps(report(sys.argv[1], side, threads, near, far, sys.argv[6:])))

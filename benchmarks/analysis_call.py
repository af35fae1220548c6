"""Times one `Planner.travel_times` inside its process, as the peers are timed: from places to a table in memory."""

import json
import sys
import time

import polars as pl

from tripod.planner.planner import Planner

if __name__ == "__main__":
    store, file, options = sys.argv[1], sys.argv[2], json.loads(sys.argv[3])
    planner, places = Planner.open(store), pl.read_csv(file)
    planner.travel_times(places.head(2), threads=1, **options)  # loads the network and the kernels
    started = time.perf_counter()
    planner.travel_times(places, threads=1, **options)
    print(time.perf_counter() - started)

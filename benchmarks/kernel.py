"""The search alone, on requests whose places are already joined to the streets."""

import timeit
from pathlib import Path

import numpy as np
import polars as pl

from tripod.bundle.store import Store
from tripod.search.queries import Options, Queries
from tripod.search.searcher import Searcher
from tripod.streets.joining.direct import direct_seconds
from tripod.streets.joining.snapping import snap
from tripod.tables.times import parse_times


def kernel_seconds(store: Path, requests: pl.DataFrame, options: Options) -> float:
    """The time for each request, in the better of two passes. The first may have to load the kernel."""
    bundle = Store(store).open()
    day = bundle.day(bundle.dates[0])
    origins, destinations = (
        snap(bundle.streets, requests[f"{end}_lat"].to_numpy(), requests[f"{end}_lon"].to_numpy())
        for end in ("from", "to")
    )
    time = (parse_times(requests["depart"], bundle.timezone)["seconds"].to_numpy() - day.start).astype(np.int32)
    queries = Queries(
        origins.outgoing, destinations.incoming, direct_seconds(bundle.streets, origins, destinations), time
    )
    searcher = Searcher(bundle.hierarchy, day.search)
    return min(timeit.repeat(lambda: searcher.search(queries, options), number=1, repeat=2)) / len(requests)

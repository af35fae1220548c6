"""The search alone, on requests whose places are already joined to the streets."""

import time
import timeit
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np
import polars as pl

from tripod.bundle.bundle import Bundle, BundleDay
from tripod.bundle.store import Store
from tripod.search.postponing import postpone
from tripod.search.queries import Options, Queries
from tripod.search.searcher import Searcher
from tripod.streets.joining.direct import direct_seconds
from tripod.streets.joining.snapping import snap
from tripod.tables.times import parse_times


def kernel_seconds(store: Path, requests: pl.DataFrame, options: Options) -> float:
    """The time for each request, in the better of two passes. The first may have to load the kernel."""
    bundle = Store(store).open()
    day = bundle.day(bundle.dates[0])
    searcher, queries = Searcher(bundle.hierarchy, day.search), _queries(bundle, day, requests)
    return min(timeit.repeat(lambda: searcher.search(queries, options), number=1, repeat=2)) / len(requests)


def postponing_share(store: Path, requests: pl.DataFrame) -> float:
    """The part of the search's time that goes to making journeys leave as late as they can."""
    bundle = Store(store).open()
    day, spent = bundle.day(bundle.dates[0]), []
    queries = _queries(bundle, day, requests)

    def timed(*arguments: Any) -> None:
        started = time.perf_counter()
        postpone(*arguments)
        spent.append(time.perf_counter() - started)

    day.searcher.search(queries.take(np.arange(1)), Options())  # loads the kernels
    with patch("tripod.search.searcher.postpone", timed):
        whole = timeit.timeit(lambda: day.searcher.search(queries, Options()), number=1)
    assert spent, "the search no longer calls `postpone`"
    return sum(spent) / whole


def _queries(bundle: Bundle, day: BundleDay, requests: pl.DataFrame) -> Queries:
    origins, destinations = (
        snap(bundle.streets, requests[f"{end}_lat"].to_numpy(), requests[f"{end}_lon"].to_numpy())
        for end in ("from", "to")
    )
    depart = (parse_times(requests["depart"], bundle.timezone)["seconds"].to_numpy() - day.start).astype(np.int32)
    direct = direct_seconds(bundle.streets, origins, destinations)
    return Queries(origins.outgoing, destinations.incoming, direct, depart)

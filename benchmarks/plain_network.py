"""A city as a benchmark network of plain arrays (docs/experiments.md has the format)."""

from pathlib import Path

import numpy as np

from benchmarks.town_grid import Arrays
from benchmarks.workbench import City, Workbench, tripod
from tripod.bundle.bundle import Bundle
from tripod.bundle.store import Store
from tripod.timetable.model import RANK_BITS


def network_file(bench: Workbench, city: City) -> Path:
    """The file on which the C++ was timed, if there is one. Otherwise it is made from the city's feeds and map."""
    if bench.stand_in is None:
        return bench.data / "networks" / f"{city.name}.npz"
    path, store = bench.folder / f"{city.name}.npz", bench.store_path(city)
    if Store(store).current() is None:
        tripod("build", *city.arguments, "--effort", "quick", "--store", store)
    np.savez(path, allow_pickle=False, **network_arrays(Store(store).open(), bench.count(1000)))
    return path


def network_arrays(bundle: Bundle, query_count: int) -> Arrays:
    """The first date, with queries between random vertices. Rules for pairs of stops are left out: MCR has none."""
    timetable, graph = bundle.day(bundle.dates[0]).search.timetable, bundle.streets.graph
    call, draw = timetable.event_slot >> RANK_BITS, np.random.default_rng(1)
    return {
        **{name: np.asarray(value) for name, value in graph._asdict().items()},
        "change_seconds": np.array(bundle.rules.change_seconds),
        "trip_first_event": timetable.trip_first_event.astype(np.int32),
        "event_stop": timetable.event_stop.astype(np.int32),
        "event_arrival": timetable.event_arrival,
        "event_departure": timetable.event_departure,
        "event_can_board": timetable.call_can_board[call],
        "event_can_alight": timetable.call_can_alight[call],
        "query_source": draw.integers(graph.vertex_count, size=query_count),
        "query_target": draw.integers(graph.vertex_count, size=query_count),
        "query_departure": draw.integers(24 * 3600, size=query_count),
    }

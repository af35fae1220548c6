"""Benchmark networks: NumPy archives of trips, streets and queries (docs/experiments.md has the format)."""

import zipfile
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tripod.core.arrays import NEVER, Int32Array
from tripod.core.checks import check_indices, check_lengths, check_offsets
from tripod.core.errors import TripodError
from tripod.core.network import FORBIDDEN, ChangeRules, Places, StreetGraph, Trips
from tripod.search.queries import Queries

_LATEST = NEVER // 4
_LONGEST_TRIP = 30_000


class Network(NamedTuple):
    trips: Trips
    graph: StreetGraph
    rules: ChangeRules
    queries: Queries


def read_network(path: Path, query_limit: int | None = None) -> Network:
    try:
        with np.load(path) as archive:
            return network_of(dict(archive), query_limit)
    except FileNotFoundError:
        raise TripodError("file_not_found", f"There is no file {path}.") from None
    except KeyError as missing:
        raise TripodError("invalid_file", f"{path} is no benchmark network: it lacks the array {missing}.") from None
    except (ValueError, TypeError, EOFError, zipfile.BadZipFile) as error:
        raise TripodError("invalid_file", f"{path} is no benchmark network in .npz form ({error}).") from None


def network_of(arrays: dict[str, NDArray[Any]], query_limit: int | None = None) -> Network:
    """Raises ValueError where the arrays do not fit together."""

    def columns(prefix: str, *names: str) -> list[Int32Array]:
        return [np.array(arrays[f"{prefix}_{name}"], np.int32).ravel() for name in names]

    stop, arrival, departure = columns("event", "stop", "arrival", "departure")
    can_board, can_alight = (
        arrays.get(f"event_can_{act}", np.ones(len(stop))).astype(np.bool_) for act in ("board", "alight")
    )
    trips = Trips(columns("trip", "first_event")[0], stop, arrival, departure, can_board, can_alight)
    sizes = int(arrays["stop_count"]), int(arrays["vertex_count"])
    graph = StreetGraph(*sizes, *columns("edge", "source", "target", "seconds"))
    rules = ChangeRules.uniform(int(arrays["change_seconds"]))
    if "rule_source" in arrays:
        rules = ChangeRules(rules.change_seconds, *columns("rule", "source", "target", "seconds"))
    network = Network(trips, graph, rules, queries_of(arrays, query_limit))
    _check(network)
    return network


def queries_of(arrays: dict[str, NDArray[Any]], limit: int | None = None) -> Queries:
    source, target, time = (
        np.array(arrays[f"query_{name}"], np.int32).ravel()[:limit] for name in ("source", "target", "departure")
    )
    return Queries(Places.at_vertices(source), Places.at_vertices(target), np.full(len(time), NEVER, np.int32), time)


def _check(network: Network) -> None:
    trips, graph, rules, queries = network
    ends = queries.origins.link_vertex, queries.destinations.link_vertex
    check_offsets("stop events", len(trips.trip_first_event) - 1, *trips)
    check_indices("trip lengths", _LONGEST_TRIP + 1, np.diff(trips.trip_first_event))
    check_lengths("edges", len(graph.edge_source), graph.edge_target, graph.edge_seconds)
    check_lengths("rules", len(rules.rule_source), rules.rule_target, rules.rule_seconds)
    check_lengths("queries", len(queries.time), *ends)
    check_indices("the stop count", graph.vertex_count + 1, np.array([graph.stop_count]))
    check_indices("stops", graph.stop_count, trips.event_stop, rules.rule_source, rules.rule_target)
    check_indices("vertices", graph.vertex_count, graph.edge_source, graph.edge_target, *ends)
    check_indices(
        "durations", _LATEST, graph.edge_seconds, rules.rule_seconds - FORBIDDEN, np.array([rules.change_seconds])
    )
    check_indices("times", _LATEST, *map(np.abs, (trips.event_arrival, trips.event_departure, queries.time)))
    backwards = np.flatnonzero(trips.event_arrival[1:] < trips.event_departure[:-1]) + 1
    if np.any(trips.event_departure < trips.event_arrival) or not np.isin(backwards, trips.trip_first_event).all():
        raise ValueError("time should not run backwards along a trip")

"""Lower bounds on the time from each stop to a destination, by landmarks (Goldberg and Harrelson, 2005).

A *potential* gives each stop a number that no ride or change lowers by more than the time it takes: the least
time to a landmark, or minus the least time from it. Any potential bounds the way to any destination.

A country's landmarks lie at its edges, and say little about the ways within a town. So each town gets its own as
well. The time to the nearest of several landmarks is a potential too, so one array serves all towns.
"""

from typing import TYPE_CHECKING

import numpy as np

from tripod.core.arrays import Int32Array, Int64Array
from tripod.core.network import StreetGraph
from tripod.timetable.model import Timetable
from tripod.timetable.rides import ride_times

if TYPE_CHECKING:  # a process that only answers queries should start without SciPy
    from scipy.sparse import csr_array

LANDMARKS = 8
FAR = 1 << 24  # stands for unreachable; a capped potential is still one
TOWN_STOPS, TOWN_HOP_SECONDS = 256, 900  # a town is at least so many stops, joined by shorter hops and walks


def landmark_potentials(timetable: Timetable, changes: StreetGraph) -> Int32Array:
    """[potential, stop], for landmarks far from each other. Negated, they serve the reversed timetable."""
    if not len(timetable.call_stop):
        return np.zeros((2 * LANDMARKS, changes.stop_count), np.int32)
    graph, calls = _fastest_hops(timetable, changes), np.diff(timetable.stop_first_call).astype(np.int32)
    potentials, towns = _potentials(graph, calls, [np.arange(changes.stop_count)]), _towns(graph)
    return np.vstack([potentials, _potentials(graph, calls, towns)]) if len(towns) > 1 else potentials


def _fastest_hops(timetable: Timetable, changes: StreetGraph) -> "csr_array":
    from scipy.sparse import csr_array

    count, hops = changes.stop_count, np.flatnonzero(timetable.call_route[:-1] == timetable.call_route[1:])
    source = np.concatenate([timetable.call_stop[hops], changes.edge_source]).astype(np.int64)
    target = np.concatenate([timetable.call_stop[hops + 1], changes.edge_target])
    seconds = np.concatenate([np.diff(ride_times(timetable).fastest)[hops], changes.edge_seconds])
    order = np.argsort(seconds, kind="stable")
    fastest = order[np.unique((source * count + target)[order], return_index=True)[1]]
    return csr_array((seconds[fastest].astype(np.float64), (source[fastest], target[fastest])), shape=(count, count))


def _towns(graph: "csr_array") -> list[Int64Array]:
    from scipy.sparse.csgraph import connected_components

    short = graph.copy()
    short.data = short.data < TOWN_HOP_SECONDS
    short.eliminate_zeros()
    _, town = connected_components(short, directed=False)
    return [np.flatnonzero(town == large) for large in np.flatnonzero(np.bincount(town) >= TOWN_STOPS)]


def _potentials(graph: "csr_array", calls: Int32Array, areas: list[Int64Array]) -> Int32Array:
    """Each landmark is one stop in every area: the farthest from the earlier ones, at first from the busiest stop."""
    from scipy.sparse.csgraph import dijkstra

    both_ways = graph.T.tocsr(), graph

    def times_at_highest(score: Int32Array) -> Int32Array:
        stops = [area[np.argmax(score[area])] for area in areas]
        return np.minimum([dijkstra(way, indices=stops, min_only=True) for way in both_ways], FAR).astype(np.int32)

    round_trip = times_at_highest(calls).sum(axis=0)
    remoteness, potentials = np.where(round_trip < FAR, round_trip, 0), []
    for _ in range(LANDMARKS):
        towards, away = times_at_highest(remoteness)
        potentials += [towards, -away]
        remoteness = np.minimum(remoteness, towards + away)
    return np.array(potentials)

"""Lower bounds on the time from each stop to a destination, by landmarks (Goldberg and Harrelson, 2005).

A *potential* gives each stop a number that no ride or change lowers by more than the time it takes: the least
time to a landmark, or minus the least time from it. Any potential bounds the way to any destination.
"""

import numpy as np

from tripod.core.arrays import Int32Array
from tripod.core.network import StreetGraph
from tripod.timetable.model import Timetable
from tripod.timetable.rides import ride_times

LANDMARKS = 8
FAR = 1 << 24  # stands for unreachable; a capped potential is still one


def landmark_potentials(timetable: Timetable, changes: StreetGraph) -> Int32Array:
    """[potential, stop], for landmarks far from each other. Negated, they serve the reversed timetable."""
    from scipy.sparse import csr_array  # here, since a process that only answers queries should start without it
    from scipy.sparse.csgraph import dijkstra

    count = changes.stop_count
    potentials = np.zeros((2 * LANDMARKS, count), np.int32)
    if not len(timetable.call_stop):
        return potentials
    hops = np.flatnonzero(timetable.call_route[:-1] == timetable.call_route[1:])
    source = np.concatenate([timetable.call_stop[hops], changes.edge_source]).astype(np.int64)
    target = np.concatenate([timetable.call_stop[hops + 1], changes.edge_target])
    seconds = np.concatenate([np.diff(ride_times(timetable).fastest)[hops], changes.edge_seconds])
    order = np.argsort(seconds, kind="stable")
    fastest = order[np.unique((source * count + target)[order], return_index=True)[1]]
    graph = csr_array((seconds[fastest].astype(np.float64), (source[fastest], target[fastest])), shape=(count, count))
    reverse = graph.T.tocsr()

    def times(landmark: int) -> Int32Array:
        both = [dijkstra(reverse, indices=landmark), dijkstra(graph, indices=landmark)]
        return np.minimum(both, FAR).astype(np.int32)

    round_trip = times(int(np.argmax(np.diff(timetable.stop_first_call)))).sum(axis=0)
    remoteness = np.where(round_trip < FAR, round_trip, 0)
    for landmark in range(LANDMARKS):
        towards, away = times(int(np.argmax(remoteness)))
        potentials[2 * landmark], potentials[2 * landmark + 1] = towards, -away
        remoteness = np.minimum(remoteness, towards + away)
    return potentials

"""Limited transfers, as most planners have them: short walks between stops, closed under chaining."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

from tripod.core.arrays import NEVER
from tripod.core.network import StreetGraph
from tripod.shortcuts.walks import StopStreets, street_row
from tripod.streets.routing.hierarchy import Hierarchy
from tripod.streets.routing.upward import Climb

LONGEST_SECONDS = 900
STEP_SECONDS = 15


def short_walks(hierarchy: Hierarchy, mean_degree: int = 100) -> StreetGraph:
    """The walks between stops, up to the longest limit at which their closure stays within the mean degree."""
    count, streets = hierarchy.stop_count, StopStreets.of(hierarchy)
    state, row = Climb.over(streets.ascent), np.empty(count, np.int32)
    rows = []
    for stop in range(count):
        street_row(streets, state, stop, LONGEST_SECONDS + 1, row)
        near = np.flatnonzero(row < NEVER)
        rows.append([np.full(len(near), stop), near, row[near]])
    source, target, seconds = np.hstack(rows).astype(np.int32)
    for limit in range(LONGEST_SECONDS, -1, -STEP_SECONDS):
        short = seconds <= limit
        walks = StreetGraph(count, count, source[short], target[short], seconds[short])
        _, component = connected_components(_matrix(walks), directed=False)
        if np.sum(np.bincount(component) ** 2) <= mean_degree * count:
            break
    return walks


def closure(walks: StreetGraph) -> StreetGraph:
    """An edge for each chain of walks. Its cliques take very long to contract; `walks` has the same distances."""
    matrix = _matrix(walks)
    _, component = connected_components(matrix, directed=False)
    edges = []
    for members in np.split(np.argsort(component, kind="stable"), np.cumsum(np.bincount(component))[:-1]):
        times = dijkstra(matrix[members][:, members])
        tail, head = np.nonzero(np.isfinite(times) & ~np.eye(len(members), dtype=np.bool_))
        edges.append([members[tail], members[head], times[tail, head]])
    return StreetGraph(walks.stop_count, walks.vertex_count, *np.hstack(edges).astype(np.int32))


def _matrix(walks: StreetGraph) -> csr_array:
    ends, count = (walks.edge_source, walks.edge_target), walks.vertex_count
    return csr_array((walks.edge_seconds.astype(np.float64), ends), shape=(count, count))

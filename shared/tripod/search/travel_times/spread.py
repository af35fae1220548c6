"""The last walk: the part of the street hierarchy that leads from the stops to some destinations.

Every shortest way climbs and then descends, so one pass over these arcs, in order, carries arrivals from all stops
to all destinations (RPHAST; Delling and others, 2011). A flat list leaves the processor no branch to mispredict.
"""

from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from tripod.core.arrays import IndexArray, Int32Array, Int64Array, owners, ranges
from tripod.core.network import Places
from tripod.streets.routing.contraction import Arcs
from tripod.streets.routing.hierarchy import Hierarchy
from tripod.streets.routing.sweep import NO_NODE, above

ARC = np.dtype([("tail", np.uint32), ("head", np.uint32), ("seconds", np.int32)])


class Spread(NamedTuple):
    """Nodes are the vertices in use, by rank, and then the destinations."""

    rank_node: Int32Array  # or NO_NODE
    stop_node: IndexArray
    first_destination: int
    node_count: int
    arcs: NDArray[Any]

    @classmethod
    def of(cls, hierarchy: Hierarchy, destinations: Places, longest_walk: int) -> Self:
        vertex_rank, outgoing, incoming = (
            hierarchy.contraction.vertex_rank,
            hierarchy.contraction.outgoing,
            hierarchy.contraction.incoming,
        )
        stop_rank, link_rank = vertex_rank[: hierarchy.stop_count], vertex_rank[destinations.link_vertex]
        climbing, descending = above(outgoing, stop_rank), above(incoming, link_rank)
        used = climbing | descending
        node, first = np.where(used, np.cumsum(used) - 1, NO_NODE).astype(np.int32), int(used.sum())
        up_from, up_to, up_seconds = _arcs_at(outgoing, np.flatnonzero(climbing))
        down_to, down_from, down_seconds = _arcs_at(incoming, np.flatnonzero(descending)[::-1])
        arcs = np.empty(len(up_seconds) + len(down_seconds) + len(link_rank), ARC)
        arcs["tail"] = node[np.concatenate([up_from, down_from, link_rank])]
        arcs["head"] = np.concatenate([node[up_to], node[down_to], first + owners(destinations.place_first_link)])
        arcs["seconds"] = np.concatenate([up_seconds, down_seconds, destinations.link_seconds])
        count = first + len(destinations.place_first_link) - 1
        return cls(node, node[stop_rank].astype(np.uint32), first, count, arcs[arcs["seconds"] <= longest_walk])


def _arcs_at(arcs: Arcs, ranks: Int64Array) -> tuple[Int64Array, IndexArray, Int32Array]:
    """The lower end, the upper end and the length of each arc of these ranks."""
    degrees = np.diff(arcs.first)[ranks]
    chosen = ranges(arcs.first[ranks], degrees)
    return np.repeat(ranks, degrees), arcs.head[chosen], arcs.seconds[chosen]

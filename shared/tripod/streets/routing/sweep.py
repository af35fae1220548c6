"""Street times from many stops to all stops, by one sweep down the hierarchy (RPHAST; Delling and others, 2011).

For whole rows this beats the buckets, since each arc serves a vector of sources.
"""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from tripod.core.arrays import NEVER, BoolArray, IndexArray, Int32Array, offsets, ranges
from tripod.core.intrinsics import WIDE_LANES, relax
from tripod.core.jit import kernel, step
from tripod.core.network import Places
from tripod.core.scratch import fill
from tripod.streets.routing.contraction import Arcs
from tripod.streets.routing.hierarchy import Hierarchy
from tripod.streets.routing.upward import Ascent, Climb, climb

NO_NODE = -1


class Sweep(NamedTuple):
    """The vertices from which a stop can be reached downwards, as nodes numbered from the top."""

    rank_node: Int32Array  # in the whole sweep
    own_node: Int32Array  # from there to this one, which may be a part
    stop_node: IndexArray
    node_first_arc: IndexArray
    arc_tail: IndexArray
    arc_seconds: Int32Array

    @classmethod
    def of(cls, hierarchy: Hierarchy) -> Self:
        incoming, stop_rank = hierarchy.contraction.incoming, hierarchy.contraction.vertex_rank[: hierarchy.stop_count]
        ranks = np.flatnonzero(above(incoming, stop_rank))[::-1]
        node = np.full(hierarchy.vertex_count, NO_NODE, np.int32)
        node[ranks] = np.arange(len(ranks))
        degrees = np.diff(incoming.first)[ranks]
        arcs = ranges(incoming.first[ranks], degrees)
        tails = node[incoming.head[arcs]].astype(np.uint32)
        own = np.append(np.arange(len(ranks)), NO_NODE).astype(np.int32)
        return cls(node, own, node[stop_rank].astype(np.uint32), offsets(degrees), tails, incoming.seconds[arcs])

    def towards(self, stops: NDArray[np.integer]) -> "Sweep":
        """The part that leads to these stops, which become its stops 0, 1 and so on."""
        kept = np.flatnonzero(_feeding(self, self.stop_node[stops]))
        node = np.full(len(self.node_first_arc), NO_NODE, np.int32)  # the last entry stands for NO_NODE
        node[kept] = np.arange(len(kept))
        degrees = np.diff(self.node_first_arc)[kept]
        arcs = ranges(self.node_first_arc[kept], degrees)
        stop_node, tails = (node[nodes].astype(np.uint32) for nodes in (self.stop_node[stops], self.arc_tail[arcs]))
        return Sweep(self.rank_node, node, stop_node, offsets(degrees), tails, self.arc_seconds[arcs])


@kernel
def _feeding(sweep: Sweep, nodes: IndexArray) -> BoolArray:
    found = np.zeros(len(sweep.node_first_arc) - 1, np.bool_)
    for node in nodes:
        found[node] = True
    for node in range(len(found) - 1, -1, -1):
        if found[node]:
            for tail in sweep.arc_tail[sweep.node_first_arc[node] : sweep.node_first_arc[node + 1]]:
                found[tail] = True
    return found


@kernel
def above(incoming: Arcs, ranks: IndexArray) -> BoolArray:
    """The ranks that these arcs lead to from the given ones, those included."""
    found = np.zeros(len(incoming.first) - 1, np.bool_)
    for rank in ranks:
        found[rank] = True
    for rank in range(len(found)):
        if found[rank]:
            for tail in incoming.head[incoming.first[rank] : incoming.first[rank + 1]]:
                found[tail] = True
    return found


@kernel
def street_rows(sweep: Sweep, leaving: Ascent, state: Climb, sources: Places) -> Int32Array:
    """[source, stop]; NEVER where there is no way."""
    rows = np.empty((len(sources.place_first_link) - 1, len(sweep.stop_node)), np.int32)
    lanes = np.empty((len(sweep.node_first_arc) - 1) * WIDE_LANES, np.int32)
    for first in range(0, len(rows), WIDE_LANES):
        _sweep_block(sweep, leaving, state, sources, first, lanes, rows[first : first + WIDE_LANES])
    return rows


@step
def _sweep_block(
    sweep: Sweep, leaving: Ascent, state: Climb, sources: Places, first: int, lanes: Int32Array, rows: Int32Array
) -> None:
    fill(lanes, NEVER)
    for lane in range(len(rows)):
        for hub in state.hubs[: climb(leaving, sources, first + lane, state)]:
            own = sweep.own_node[sweep.rank_node[hub]]
            if own != NO_NODE:
                lanes[own * WIDE_LANES + lane] = state.seconds[hub]
    for node in range(len(sweep.node_first_arc) - 1):
        for arc in range(sweep.node_first_arc[node], sweep.node_first_arc[node + 1]):
            relax(lanes, node * WIDE_LANES, sweep.arc_tail[arc] * WIDE_LANES, sweep.arc_seconds[arc])
    for stop in range(len(sweep.stop_node)):
        for lane in range(len(rows)):
            rows[lane, stop] = lanes[sweep.stop_node[stop] * WIDE_LANES + lane]

"""MCR (Delling and others, 2013): McRAPTOR with Dijkstra searches on a core. The baseline that needs no shortcuts."""

from typing import NamedTuple, Self

import numpy as np

from tripod.core.arrays import offsets, owners
from tripod.core.network import StreetGraph
from tripod.search.baselines.round_based import RoundBased
from tripod.streets.routing.buckets import Buckets
from tripod.streets.routing.contraction import contract_graph
from tripod.streets.routing.hierarchy import Hierarchy
from tripod.timetable.model import Timetable

CORE_DEGREE = 14  # as in the paper


class Core(NamedTuple):
    """A street graph contracted down to its stops and its most important junctions."""

    hierarchy: Hierarchy
    graph: StreetGraph

    @classmethod
    def of(cls, streets: StreetGraph) -> Self:
        contraction = contract_graph(streets, lambda done: None, CORE_DEGREE)
        stops, arcs = streets.stop_count, contraction.outgoing
        # The core holds the highest ranks, its stops first. A search from either end spans it, and so meets each stop.
        lowest = streets.vertex_count - contraction.core_size
        at_stop = np.bincount(contraction.vertex_rank[:stops], minlength=streets.vertex_count)
        buckets = Buckets(offsets(at_stop), np.arange(stops, dtype=np.uint32), np.zeros(stops, np.int32))
        in_core = slice(arcs.first[lowest], None)
        tail, head = (ranks[in_core].astype(np.int32) - lowest for ranks in (owners(arcs.first), arcs.head))
        graph = StreetGraph(stops, contraction.core_size, tail, head, arcs.seconds[in_core])
        return cls(Hierarchy(stops, contraction, buckets, buckets), graph)


class Mcr(RoundBased):
    def __init__(self, core: Core, timetable: Timetable, change_seconds: int) -> None:
        super().__init__(core.hierarchy, timetable, core.graph, change_seconds, on_core=True)

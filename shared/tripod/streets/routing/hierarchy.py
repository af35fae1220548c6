"""The street graph's contraction hierarchy, with buckets for its stops."""

from typing import NamedTuple

from tripod.core.checks import check_indices, check_lengths, check_offsets
from tripod.core.network import StreetGraph
from tripod.core.progress import Progress, silent
from tripod.core.threads import map_in_order
from tripod.streets.routing.buckets import Buckets, fill_buckets
from tripod.streets.routing.cells import contract_by_cells
from tripod.streets.routing.contraction import Contraction
from tripod.streets.routing.upward import Ascent


class Hierarchy(NamedTuple):
    stop_count: int
    contraction: Contraction
    to_stops: Buckets
    from_stops: Buckets

    @property
    def vertex_count(self) -> int:
        return len(self.contraction.vertex_rank)

    @property
    def leaving(self) -> Ascent:
        """For searches from a place."""
        return leaving(self.contraction)

    @property
    def arriving(self) -> Ascent:
        """For searches to a place."""
        return arriving(self.contraction)


def leaving(contraction: Contraction) -> Ascent:
    return Ascent(contraction.vertex_rank, contraction.outgoing, contraction.incoming)


def arriving(contraction: Contraction) -> Ascent:
    return Ascent(contraction.vertex_rank, contraction.incoming, contraction.outgoing)


def contract(graph: StreetGraph, progress: Progress = silent, threads: int = 1) -> Hierarchy:
    """The result does not depend on `threads`."""
    with progress("Contracting streets", graph.vertex_count) as advance:
        contraction = contract_by_cells(graph, advance, threads)
        ascents = arriving(contraction), leaving(contraction)
        to_stops, from_stops = map_in_order(lambda ascent: fill_buckets(ascent, graph.stop_count), ascents, threads)
    return Hierarchy(graph.stop_count, contraction, to_stops, from_stops)


def check_hierarchy(hierarchy: Hierarchy) -> None:
    """Raise ValueError unless kernels can safely run on these arrays."""
    count, contraction = hierarchy.vertex_count, hierarchy.contraction
    check_lengths("stops", hierarchy.stop_count, contraction.vertex_rank[: hierarchy.stop_count])
    check_lengths("ranks", count, contraction.rank_vertex)
    check_indices("ranks", count, contraction.vertex_rank, contraction.rank_vertex)
    for arcs in (contraction.outgoing, contraction.incoming):
        check_offsets("arcs", count, *arcs)
        check_indices("arcs", count, arcs.head)
    for buckets in (hierarchy.to_stops, hierarchy.from_stops):
        check_offsets("buckets", count, *buckets)
        check_indices("buckets", hierarchy.stop_count, buckets.stop)

"""Private ways and what lies behind them. They serve those who start or end there, and are no short cut.

A stop is one vertex, so whatever leads to it and from it also leads past it. A stop on an estate is therefore open to
everybody by one exit alone, the nearest.
"""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from tripod.core.arrays import BoolArray
from tripod.streets.model import Kind
from tripod.streets.reading.islands import MAINLAND_METERS, street_meters
from tripod.streets.reading.mesh import Mesh

PRIVATE_HANDICAP_METERS = 10  # half a street's width: from its pavement, the drive behind the fence may be nearer


def with_enclosed_ways(mesh: Mesh) -> Mesh:
    """Make private whatever is reached only by private ways or gates: mappers seldom tag the ways behind them."""
    segments = mesh.segments
    if not segments.private.any():
        return mesh
    whole, public = mesh.components(), mesh.keep(~segments.private).components()
    meters = street_meters(mesh, public)[public]
    longest = np.zeros(len(whole))
    np.maximum.at(longest, whole, meters)
    outside = meters >= np.minimum(longest[whole], MAINLAND_METERS)
    private = segments.private | ~outside[segments.source] | ~outside[segments.target]
    private &= longest[whole[segments.source]] > 0  # where all is private, nothing can be a short cut
    handicap = segments.handicap + PRIVATE_HANDICAP_METERS * private.astype(np.uint8)
    return mesh.with_columns(private=private, handicap=handicap)


def on_public_way(mesh: Mesh) -> BoolArray:
    """For each node."""
    public, touched = mesh.segments.take(~mesh.segments.private), np.zeros(len(mesh.lat), np.bool_)
    touched[public.source] = touched[public.target] = True
    return touched


def with_ways_to_stops(mesh: Mesh) -> Mesh:
    """Share each estate out among its exits, and open the shares that hold a stop."""
    segments = mesh.segments
    stops = segments.source[segments.private & (segments.kind == Kind.STOP_LINK)]
    if len(stops) == 0:
        return mesh
    estate = segments.take(segments.private)
    meters = mesh.meters(estate.source, estate.target) + 0.001  # scipy takes zero for no edge
    graph = csr_array((meters, (estate.source, estate.target)), shape=(len(mesh.lat),) * 2)
    exits = np.flatnonzero(on_public_way(mesh))
    *_, nearest_exit = dijkstra(graph, directed=False, indices=exits, min_only=True, return_predecessors=True)
    share = nearest_exit[segments.source]
    to_stop = segments.private & (share == nearest_exit[segments.target]) & np.isin(share, nearest_exit[stops])
    return mesh.with_columns(to_stop=to_stop, one_way=segments.one_way & ~to_stop)

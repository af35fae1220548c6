"""Dropping scraps of street that lead nowhere, so that no stop or request is stranded on one."""

import numpy as np

from tripod.core.arrays import BoolArray, Float64Array, Int32Array
from tripod.streets.joining.linking import STOP_REACH_METERS
from tripod.streets.joining.nearest import NOTHING, find_nearest
from tripod.streets.model import Kind
from tripod.streets.polylines import index_segments, to_units
from tripod.streets.reading.mesh import Mesh

MAINLAND_METERS = 20_000  # so much street is a network of its own, with or without service
ISLAND_METERS = 100  # less is never an island
STRAIT_METERS = 100  # a stop this close to the mainland belongs to it, whatever lies nearer
# Less street, with so many stops off the map within that distance, was cut off by the extract's edge, not by water.
OFFCUT_METERS, OFFCUT_STOPS = 2000, 5


def street_meters(mesh: Mesh, component: Int32Array) -> Float64Array:
    """The length of each component's public streets."""
    segments = mesh.segments
    start, end = component[segments.source], component[segments.target]
    # Platforms, piers and areas do not count: a long one with no way onto it is the commonest scrap.
    is_way = ~np.isin(segments.kind, [Kind.PLATFORM, Kind.OUTLINE]) & ~segments.private
    counted = mesh.meters(segments.source, segments.target) * (start == end) * is_way
    return np.bincount(start, counted, minlength=len(component)).astype(np.float64)


def connected_segments(mesh: Mesh, served_lat: Float64Array, served_lon: Float64Array) -> BoolArray:
    """The segments of the large networks, and of the islands that have a served stop."""
    component, land, segments = mesh.components(), mesh.components("weak"), mesh.segments
    start, end = component[segments.source], component[segments.target]
    meters = street_meters(mesh, component)
    kept = meters >= min(MAINLAND_METERS, meters.max())

    # What a one-way street joins to the mainland is a trap, not an island.
    detached = ~np.isin(land[segments.source], land[kept[component]])
    outlying = np.flatnonzero((start == end) & detached & (meters[start] >= ISLAND_METERS))
    to_outlying = find_nearest(mesh.keep(outlying).indexed(), served_lat, served_lon, STOP_REACH_METERS)
    to_mainland = find_nearest(mesh.keep(kept[start]).indexed(), served_lat, served_lon, STOP_REACH_METERS)
    offshore = (to_mainland.meters > np.maximum(to_outlying.meters, STRAIT_METERS))[:, 0]
    island = start[outlying[to_outlying.line[offshore, 0]]]
    off_map = np.flatnonzero((to_outlying.line == NOTHING) & (to_mainland.line == NOTHING))
    unmapped = index_segments(to_units(served_lat), to_units(served_lon), off_map, off_map)
    around = find_nearest(unmapped, served_lat[offshore], served_lon[offshore], OFFCUT_METERS, OFFCUT_STOPS)
    kept[island[(meters[island] >= OFFCUT_METERS) | (around.line[:, -1] == NOTHING)]] = True
    return kept[start] & kept[end]

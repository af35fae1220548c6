"""Dropping scraps of street that lead nowhere, so that no stop or request is stranded on one."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from tripod.core.arrays import BoolArray, Float64Array, Int32Array
from tripod.streets.joining.linking import STOP_REACH_METERS
from tripod.streets.joining.nearest import find_nearest
from tripod.streets.model import Kind
from tripod.streets.reading.mesh import Mesh

MAINLAND_METERS = 20_000  # so much street is a network of its own, with or without service
ISLAND_METERS = 100  # less is never an island
STRAIT_METERS = 100  # a stop this close to the mainland belongs to it, whatever lies nearer


def _components(mesh: Mesh) -> tuple[Int32Array, Int32Array]:
    """Labels that nodes share if each can be reached from the other, and if they are joined in any way."""
    source, target, two_way = mesh.segments.source, mesh.segments.target, ~mesh.segments.one_way
    ends = np.append(source, target[two_way]), np.append(target, source[two_way])
    graph = coo_array((np.ones(len(ends[0]), np.bool_), ends), shape=(len(mesh.lat),) * 2)
    strong, weak = (connected_components(graph, connection=kind)[1] for kind in ("strong", "weak"))
    return strong, weak


def connected_segments(mesh: Mesh, served_lat: Float64Array, served_lon: Float64Array) -> BoolArray:
    """The segments of the large networks, and of the islands that have a served stop."""
    (component, land), segments = _components(mesh), mesh.segments
    start, end = component[segments.source], component[segments.target]
    # Platforms and areas do not count: a long one with no way onto it is the commonest scrap.
    is_way = ~np.isin(segments.kind, [Kind.PLATFORM, Kind.OUTLINE])
    counted = mesh.meters(segments.source, segments.target) * (start == end) * is_way
    meters = np.bincount(start, counted, minlength=len(component))
    kept = meters >= min(MAINLAND_METERS, meters.max())

    # What a one-way street joins to the mainland is a trap, not an island.
    detached = ~np.isin(land[segments.source], land[kept[component]])
    outlying = np.flatnonzero((start == end) & detached & (meters[start] >= ISLAND_METERS))
    to_outlying = find_nearest(mesh.keep(outlying).indexed(), served_lat, served_lon, STOP_REACH_METERS)
    to_mainland = find_nearest(mesh.keep(kept[start]).indexed(), served_lat, served_lon, STOP_REACH_METERS)
    offshore = to_mainland.meters > np.maximum(to_outlying.meters, STRAIT_METERS)
    kept[start[outlying[to_outlying.line[offshore]]]] = True
    return kept[start] & kept[end]

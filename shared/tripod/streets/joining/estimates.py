"""A sparse graph of straight lines that lead to and from the places off the map."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra
from scipy.spatial import Delaunay

from tripod.core.arrays import NEVER, BoolArray, Float64Array, Int32Array, Int64Array
from tripod.core.geo import meters_between
from tripod.core.network import Footpaths
from tripod.streets.edges import Edges, whole_seconds
from tripod.streets.joining.lengthening import lengthened
from tripod.streets.model import DETOUR_FACTOR


def _flattened(lat: Float64Array, lon: Float64Array) -> Float64Array:
    """A stereographic projection around the middle point. It keeps circles round, and so keeps the triangulation."""
    middle = np.argsort(lon, kind="stable")[len(lon) // 2]
    north, east, centre = np.radians(lat), np.radians(lon - lon[middle]), np.radians(lat[middle])
    x = np.cos(north) * np.sin(east)
    y = np.cos(centre) * np.sin(north) - np.sin(centre) * np.cos(north) * np.cos(east)
    z = np.sin(centre) * np.sin(north) + np.cos(centre) * np.cos(north) * np.cos(east)
    return np.stack([x, y], axis=1) / np.maximum(1 + z, 1e-6)[:, None]


def neighbouring_pairs(lat: Float64Array, lon: Float64Array) -> Int64Array:
    """[pair, 2]: the edges of a Delaunay triangulation, at most three for each point. They connect all points."""
    if len(lat) < 2:
        return np.empty((0, 2), np.int64)
    points = _flattened(lat, lon)
    # Four distant corners give any input triangles, even two points or a row of them.
    corners = 100 * max(np.abs(points).max(), 1e-9) * np.array([[-1, -1], [-1, 1], [1, -1], [1, 1]])
    triangulation = Delaunay(np.vstack([points, corners]))
    sides = triangulation.simplices[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)
    twins = triangulation.coplanar[:, [0, 2]]  # a point that was left out, and the one that it coincides with
    pairs = np.unique(np.sort(np.vstack([sides, twins]), axis=1), axis=0).astype(np.int64)
    return pairs[pairs[:, 1] < len(points)]


def with_places_behind(places: Footpaths, off_map: BoolArray) -> BoolArray:
    """Add the insides of the stations whose ways in are all off the map."""
    source, target, indoors = places.path_source, places.path_target, ~places.place_on_street
    within = indoors[source] & indoors[target]
    graph = csr_array((np.ones(within.sum(), np.bool_), (source[within], target[within])), shape=(len(indoors),) * 2)
    station = connected_components(graph, directed=False)[1]
    door, behind = np.append(source, target), station[np.append(target, source)]
    cut_off, mapped = (np.isin(station, behind[chosen[door]]) for chosen in (off_map, ~off_map & ~indoors))
    return np.asarray(off_map | (indoors & cut_off & ~mapped))


def _ways_to_the_map(lines: Edges, off_map: BoolArray) -> tuple[Int32Array, BoolArray]:
    """Each vertex's nearest vertex on the map, and whether each line is on such a quickest way."""
    graph = csr_array((lines.seconds + 0.001, (lines.source, lines.target)), shape=(len(off_map),) * 2)
    shore = np.flatnonzero(~off_map)
    _, before, nearest = dijkstra(graph, directed=False, indices=shore, min_only=True, return_predecessors=True)
    return nearest, (before[lines.source] == lines.target) | (before[lines.target] == lines.source)


def _without_short_cuts(lines: Edges, known: Edges, off_map: BoolArray) -> Edges:
    """Drop the lines between lands that no street joins, and lengthen those that would beat the streets."""
    graph = csr_array((np.ones(len(known.source), np.bool_), known[:2]), shape=(len(off_map),) * 2)
    nearest, is_needed = _ways_to_the_map(lines, off_map)
    land = connected_components(graph, connection="strong")[1][nearest.clip(0)]
    # A place's own quickest way to the map gives way last, and another line that ends on the map first.
    readiness = np.where(is_needed, 0, 2 - (off_map[lines.source] & off_map[lines.target]))
    kept = land[lines.source] == land[lines.target]
    lines = lines.take(kept)
    seconds = lengthened(lines, readiness[kept] << 32 | lines.seconds, known, off_map)
    return lines._replace(seconds=seconds).take(seconds < NEVER)


def estimated_edges(
    places: Footpaths, place_vertex: Int32Array, off_map: BoolArray, known: Edges, pace: float
) -> list[Edges]:
    """Lines from each vertex that is `off_map` to its neighbours. No way between two other vertices uses one."""
    if not off_map.any():
        return []
    lat, lon = places.place_lat, places.place_lon
    outdoors = np.flatnonzero(places.place_on_street & np.isfinite(lat + lon))
    pairs = outdoors[neighbouring_pairs(lat[outdoors], lon[outdoors])]
    one, other = pairs[off_map[place_vertex[pairs]].any(axis=1)].T
    seconds = whole_seconds(meters_between(lat[one], lon[one], lat[other], lon[other]) * DETOUR_FACTOR * pace)
    lines = Edges.straight(place_vertex[one], place_vertex[other], seconds)
    if not off_map[place_vertex[outdoors]].all():
        lines = _without_short_cuts(lines, known, off_map)
    return [lines, lines._replace(source=lines.target, target=lines.source)]

"""The line on the ground that a street leg follows."""

import numpy as np

from tripod.core.arrays import NEVER, Float64Array, Int32Array
from tripod.core.network import Places, StreetGraph
from tripod.streets.joining.direct import direct_seconds
from tripod.streets.joining.snapping import Snapped, Spots
from tripod.streets.model import NO_STREET, Ground, Streets
from tripod.streets.polylines import to_degrees
from tripod.streets.routing.hierarchy import Hierarchy
from tripod.streets.routing.paths import street_path


def _stretch(ground: Ground, street: int, start: float, end: float) -> Float64Array:
    """A street's points from one share of its length to another, either way."""
    points = slice(*ground.lines.line_first_point[street : street + 2])
    shares = ground.point_share[points]
    between = shares[(shares > min(start, end)) & (shares < max(start, end))]
    wanted = np.concatenate([[start], between if start < end else between[::-1], [end]])
    axes = (ground.lines.point_lon[points], ground.lines.point_lat[points])
    return to_degrees(np.rint(np.stack([np.interp(wanted, shares, axis) for axis in axes], axis=1)))


def _coordinate(spot: Spots) -> list[Float64Array]:
    return [] if np.isnan(spot.lat[0]) else [np.stack([spot.lon, spot.lat], axis=1)]


def _to_junction(ground: Ground, spot: Spots, vertex: int, arriving: bool) -> list[Float64Array]:
    """From a place along its street to the vertex at which the graph is entered, or left if `arriving`."""
    street, share = spot.street[0], spot.share[0]
    if street == NO_STREET:
        return []
    copy = ground.vertex_arriving if arriving else ground.vertex_leaving
    ends = [end for end, at in enumerate((ground.street_source, ground.street_target)) if copy[at[street]] == vertex]
    if len(ends) == 2 and ground.street_one_way[street] and 0 < share < 1:  # a loop
        ends = [int(not arriving)]
    return [_stretch(ground, street, share, min(ends, key=lambda end: abs(end - share)))] if ends else []


def _edges(graph: StreetGraph, path: Int32Array) -> list[int]:
    starts, ends = (np.searchsorted(graph.edge_source, path[:-1], side) for side in ("left", "right"))
    targets = graph.edge_target
    return [start + targets[start:end].searchsorted(to) for start, end, to in zip(starts, ends, path[1:], strict=True)]


def _link_seconds(place: Places, vertex: int) -> int:
    return int(place.link_seconds[place.link_vertex == vertex].min())


def _through_graph(
    streets: Streets, origin: Spots, path: Int32Array, edges: list[int], destination: Spots
) -> list[Float64Array]:
    ground, vertices = (
        streets.ground,
        to_degrees(np.stack([streets.vertex_lon[path], streets.vertex_lat[path]], axis=1)),
    )
    pieces = [*_to_junction(ground, origin, path[0], arriving=False), vertices[:1]]
    for code, vertex in zip(streets.edge_street[edges], vertices[1:], strict=True):
        street, against = divmod(code, 2)
        pieces.append(vertex[None] if code == NO_STREET else _stretch(ground, street, against, 1 - against))
    return pieces + [piece[::-1] for piece in _to_junction(ground, destination, path[-1], arriving=True)]


def _direct(streets: Streets, origin: Spots, destination: Spots, seconds: int) -> list[Float64Array]:
    """Along the street that the places share, unless the time shows that they are joined across country."""
    street = origin.street[0]
    approaches = (origin.meters[0] + destination.meters[0]) * streets.seconds_per_meter
    if street == NO_STREET or street != destination.street[0] or seconds < int(approaches):
        return []
    return [_stretch(streets.ground, street, origin.share[0], destination.share[0])]


def leg_polyline(streets: Streets, hierarchy: Hierarchy, origin: Snapped, destination: Snapped) -> Float64Array:
    """[point, (lon, lat)] along a quickest way between two single places: two points at least, if there is a way."""
    path = street_path(hierarchy, origin.outgoing, destination.incoming)
    edges, seconds = _edges(streets.graph, path), NEVER
    if len(path):
        links = _link_seconds(origin.outgoing, path[0]) + _link_seconds(destination.incoming, path[-1])
        seconds = links + streets.graph.edge_seconds[edges].sum()
    direct = direct_seconds(streets, origin, destination)[0]
    if min(direct, seconds) >= NEVER:
        return np.empty((0, 2))
    if direct <= seconds:
        middle = _direct(streets, origin.spots, destination.spots, direct)
    else:
        middle = _through_graph(streets, origin.spots, path, edges, destination.spots)
    points = np.vstack([*_coordinate(origin.spots), *middle, *_coordinate(destination.spots)])
    points = points[np.append(True, (points[1:] != points[:-1]).any(axis=1))]
    return points if len(points) > 1 else points[[0, 0]]

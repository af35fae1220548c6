"""Building the street network from a map, or from none, and the feeds' places and footpaths."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from tripod.core.arrays import NEVER, BoolArray, Float64Array, Int32Array, Int64Array, owners
from tripod.core.geo import curve_order, meters_between
from tripod.core.network import Footpaths, StreetGraph
from tripod.core.progress import Progress, silent
from tripod.core.report import Finding, finding
from tripod.streets.joining.estimates import neighbouring_pairs
from tripod.streets.joining.linking import STOP_REACH_METERS, link_places
from tripod.streets.model import DEFAULT_SPEED_KMH, DETOUR_FACTOR, NO_STREET, Ground, Kind, Mode, Polylines, Streets
from tripod.streets.polylines import index_lines, index_segments, to_degrees
from tripod.streets.reading.islands import connected_segments
from tripod.streets.reading.merging import Chains, merge_chains
from tripod.streets.reading.mesh import Mesh, read_map


class Edges(NamedTuple):
    source: Int32Array
    target: Int32Array
    seconds: Int32Array
    street: Int32Array

    @classmethod
    def straight(cls, source: Int32Array, target: Int32Array, seconds: Int32Array) -> "Edges":
        return cls(source, target, seconds, np.full(len(source), NO_STREET, np.int32))


def _whole(seconds: Float64Array) -> Int32Array:
    return np.minimum(seconds + 0.5, NEVER).astype(np.int32)


def _connected_streets(osm: Path, places: Footpaths, mode: Mode) -> tuple[Mesh, Polylines, list[Finding]]:
    mesh, rivers, report = read_map(osm, mode)
    kept = connected_segments(mesh, places.place_lat[places.place_served], places.place_lon[places.place_served])
    if not kept.all():
        node = mesh.segments.source[~kept][0]
        example = f"at {to_degrees(mesh.lat[node]):.5f},{to_degrees(mesh.lon[node]):.5f}"
        message = "street segments in small fragments that lead nowhere"
        report.append(finding("skipped", "streets", osm.name, message, (~kept).sum(), example=example))
    return mesh.keep(kept), rivers, report


def _vertex_nodes(mesh: Mesh, chains: Chains, stop_count: int, place_count: int) -> Int64Array:
    """The stops, then the other places and the chains' ends along a space-filling curve."""
    ends = chains.point_node[np.append(chains.chain_first_point[:-1], chains.chain_first_point[1:] - 1)]
    others = np.union1d(np.arange(place_count), ends)[stop_count:]
    order = curve_order(to_degrees(mesh.lat[others]), to_degrees(mesh.lon[others]))
    return np.append(np.arange(stop_count), others[order])


def _ground(mesh: Mesh, chains: Chains, node_vertex: Int32Array, anchors: Int64Array, pace: float) -> Ground:
    nodes, first, last = chains.point_node, chains.chain_first_point[:-1], chains.chain_first_point[1:] - 1
    steps = mesh.meters(np.roll(nodes, 1), nodes)
    steps[first] = 0
    reached = np.cumsum(steps)
    meters, chain = reached[last] - reached[first], owners(chains.chain_first_point)
    share = (reached - reached[first][chain]) / np.maximum(meters, 1e-9)[chain]
    share[last] = 1
    sample = mesh.segments.take(chains.chain_segment)
    pushing_pace = max(pace, 3.6 / DEFAULT_SPEED_KMH["walk"])
    return Ground(
        lines=index_lines(chains.chain_first_point, mesh.lat[nodes], mesh.lon[nodes], sample.kind == Kind.OUTLINE),
        point_share=share.astype(np.float32),
        street_source=node_vertex[nodes[first]],
        street_target=node_vertex[nodes[last]],
        street_seconds=_whole(meters * np.where(sample.pushed, pushing_pace, pace)),
        street_one_way=sample.one_way,
        street_kind=sample.kind,
        anchors=index_segments(mesh.lat, mesh.lon, anchors, anchors),
        anchor_vertex=node_vertex[anchors],
    )


def _street_edges(ground: Ground) -> list[Edges]:
    along = 2 * np.arange(len(ground.street_source), dtype=np.int32)
    against = (ground.street_target, ground.street_source, ground.street_seconds, along + 1)
    return [
        Edges(ground.street_source, ground.street_target, ground.street_seconds, along),
        Edges(*(column[~ground.street_one_way] for column in against)),
    ]


def _estimated_edges(places: Footpaths, off_map: BoolArray, node_vertex: Int32Array, pace: float) -> list[Edges]:
    """Straight lines between each place that is off the map and its neighbours, on the map or off it."""
    if not off_map.any():
        return []
    lat, lon = places.place_lat, places.place_lon
    outdoors = np.flatnonzero(places.place_on_street & np.isfinite(lat + lon))
    pairs = outdoors[neighbouring_pairs(lat[outdoors], lon[outdoors])]
    one, other = pairs[off_map[pairs].any(axis=1)].T
    seconds = _whole(meters_between(lat[one], lon[one], lat[other], lon[other]) * DETOUR_FACTOR * pace)
    return [Edges.straight(node_vertex[a], node_vertex[b], seconds) for a, b in ((one, other), (other, one))]


def _quickest(groups: list[Edges]) -> Edges:
    """The quickest edge for each pair of different vertices, sorted. On a tie, the first."""
    edges = Edges(*map(np.concatenate, zip(*groups, strict=True)))
    pair = edges.source.astype(np.int64) << 32 | edges.target
    order = np.lexsort((edges.seconds, pair))
    order = order[(np.diff(pair[order], prepend=-1) != 0) & (edges.source != edges.target)[order]]
    return Edges(*(column[order].astype(np.int32) for column in edges))


def _off_map_report(osm: Path | None, places: Footpaths, stops: Int64Array) -> list[Finding]:
    if len(stops) == 0:
        return []
    if osm is None:
        return [
            finding("repaired", "streets", "", "stops joined by straight-line estimates, for want of a map", len(stops))
        ]
    message = f"stops over {STOP_REACH_METERS} m from any street, joined to their neighbours by straight-line estimates"
    example = f"at {places.place_lat[stops[0]]:.5f},{places.place_lon[stops[0]]:.5f}"
    return [finding("repaired", "streets", osm.name, message, len(stops), example=example)]


def build_streets(
    osm: Path | None, footpaths: Footpaths, stop_count: int, mode: Mode, speed_kmh: float, progress: Progress = silent
) -> tuple[Streets, list[Finding]]:
    """The streets and the report on them. The same input gives the same bytes."""
    meters_per_hour = round(speed_kmh * 1000)
    pace, place_count = 3600 / meters_per_hour, len(footpaths.place_lat)
    mesh = Mesh.empty()
    rivers, report = mesh.indexed(), list[Finding]()
    if osm is not None:
        with progress("Reading the map"):
            mesh, rivers, report = _connected_streets(osm, footpaths, mode)

    with progress("Joining stops to streets"):
        mesh, off_map = link_places(mesh, footpaths)
        chains = merge_chains(mesh)
        nodes = _vertex_nodes(mesh, chains, stop_count, place_count)
        node_vertex = np.zeros(len(mesh.lat), np.int32)
        node_vertex[nodes] = np.arange(len(nodes))
        ground = _ground(mesh, chains, node_vertex, np.flatnonzero(off_map), pace)
        given = Edges.straight(
            node_vertex[footpaths.path_source], node_vertex[footpaths.path_target], footpaths.path_seconds
        )
        edges = _quickest([*_street_edges(ground), given, *_estimated_edges(footpaths, off_map, node_vertex, pace)])

    streets = Streets(
        graph=StreetGraph(int(stop_count), len(nodes), edges.source, edges.target, edges.seconds),
        edge_street=edges.street,
        vertex_lat=mesh.lat[nodes],
        vertex_lon=mesh.lon[nodes],
        ground=ground,
        rivers=rivers,
        stop_off_map=off_map[:stop_count] | (osm is None),
        meters_per_hour=meters_per_hour,
        has_map=int(osm is not None),
    )
    return streets, report + _off_map_report(osm, footpaths, np.flatnonzero(off_map[:stop_count]))

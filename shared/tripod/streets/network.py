"""Building the street network from a map, or from none, and the feeds' places and footpaths."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np
import polars as pl

from tripod.core.arrays import BoolArray, Int32Array, Int64Array, owners
from tripod.core.geo import curve_order
from tripod.core.network import Footpaths, StreetGraph
from tripod.core.progress import Progress, silent
from tripod.core.report import Finding, finding
from tripod.streets.edges import Edges, private_edges, quickest, street_edges, whole_seconds
from tripod.streets.joining.added_places import with_doors, with_landings
from tripod.streets.joining.estimates import estimated_edges, with_places_behind
from tripod.streets.joining.linking import find_feet, find_kerbs, link_places
from tripod.streets.joining.nearest import NOTHING
from tripod.streets.model import DEFAULT_SPEED_KMH, Ground, Kind, Mode, Streets
from tripod.streets.polylines import index_lines, index_segments, to_degrees
from tripod.streets.reading.estates import on_public_way, with_enclosed_ways, with_ways_to_stops
from tripod.streets.reading.islands import connected_segments
from tripod.streets.reading.merging import Chains, merge_chains
from tripod.streets.reading.mesh import Mesh
from tripod.streets.reading.street_map import StreetMap, read_map

MapReader = Callable[[Path, Mode], StreetMap]


class Vertices(NamedTuple):
    """Each node at which a chain ends is a vertex. On private ways it has two copies, which come last."""

    vertex_node: Int64Array
    node_vertex: Int32Array
    leaving: Int32Array  # as `Ground.vertex_leaving`
    arriving: Int32Array


def _connected_map(osm: Path, places: Footpaths, mode: Mode, read: MapReader) -> StreetMap:
    street_map = read(osm, mode)
    mesh, served = street_map.mesh, places.place_served
    kept = connected_segments(mesh, places.place_lat[served], places.place_lon[served])
    if not kept.all():
        node = mesh.segments.source[~kept][0]
        example = f"at {to_degrees(mesh.lat[node]):.5f},{to_degrees(mesh.lon[node]):.5f}"
        message = "street segments in small fragments that lead nowhere"
        street_map.report.append(finding("skipped", "streets", osm.name, message, (~kept).sum(), example=example))
    return street_map._replace(mesh=with_enclosed_ways(mesh.keep(kept)))


def _joined(street_map: StreetMap, places: Footpaths, mode: Mode) -> tuple[Mesh, Footpaths, BoolArray]:
    """The mesh with place `p` as its node `p`, the places, and those at street level that found no street."""
    places = with_doors(places)
    feet = find_feet(street_map.mesh, places, street_map.stops)
    off_map = places.place_on_street & np.isfinite(places.place_lat + places.place_lon) & (feet.segment == NOTHING)
    places, feet = with_landings(street_map.mesh, places, feet, off_map)
    # The kerb at a bus stop is raised, and must not lead a wheelchair round a crossing that is closed to it.
    joins = [feet] if mode == "wheelchair" else [feet, find_kerbs(street_map.mesh, places, feet)]
    mesh = with_ways_to_stops(link_places(street_map.mesh, places, *joins))
    return mesh, places, np.pad(off_map, (0, len(places.place_lat) - len(off_map)))


def _vertices(mesh: Mesh, chains: Chains, stop_count: int, place_count: int) -> Vertices:
    """The stops, then the other places and the chains' ends along a space-filling curve."""
    ends = chains.point_node[np.append(chains.chain_first_point[:-1], chains.chain_first_point[1:] - 1)]
    others = np.union1d(np.arange(place_count), ends)[stop_count:]
    order = curve_order(to_degrees(mesh.lat[others]), to_degrees(mesh.lon[others]))
    nodes, node_vertex = np.append(np.arange(stop_count), others[order]), np.zeros(len(mesh.lat), np.int32)
    node_vertex[nodes] = np.arange(len(nodes))
    copied = np.unique(node_vertex[ends[~on_public_way(mesh)[ends]]])
    vertex_node = np.concatenate([nodes, nodes[copied], nodes[copied]])
    leaving, arriving = (np.arange(len(vertex_node), dtype=np.int32) for _ in range(2))
    leaving[copied], arriving[copied] = np.arange(len(nodes), len(vertex_node)).reshape(2, -1)
    return Vertices(vertex_node, node_vertex, leaving, arriving)


def _ground(mesh: Mesh, chains: Chains, vertices: Vertices, anchors: Int64Array, pace: float) -> Ground:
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
        street_source=vertices.node_vertex[nodes[first]],
        street_target=vertices.node_vertex[nodes[last]],
        street_seconds=whole_seconds(meters * np.where(sample.pushed, pushing_pace, pace)),
        street_one_way=sample.one_way,
        street_kind=sample.kind,
        anchors=index_segments(mesh.lat, mesh.lon, anchors, anchors),
        anchor_vertex=vertices.node_vertex[anchors],
        street_handicap=sample.handicap,
        vertex_leaving=vertices.leaving,
        vertex_arriving=vertices.arriving,
    )


def _off_map_report(osm: Path | None, places: Footpaths, stops: Int64Array) -> list[Finding]:
    if len(stops) == 0:
        return []
    if osm is None:
        return [
            finding("repaired", "streets", "", "stops joined by straight-line estimates, for want of a map", len(stops))
        ]
    message = "stops too far from any street, joined to their neighbours by straight-line estimates"
    example = f"at {places.place_lat[stops[0]]:.5f},{places.place_lon[stops[0]]:.5f}"
    return [finding("repaired", "streets", osm.name, message, len(stops), example=example)]


def import_streets(
    osm: Path | None,
    footpaths: Footpaths,
    stop_count: int,
    mode: Mode,
    speed_kmh: float,
    progress: Progress = silent,
    read: MapReader = read_map,
) -> tuple[Streets, pl.DataFrame, list[Finding]]:
    """The streets, the map's `PLACE_NAMES` and the report. The same input gives the same bytes."""
    meters_per_hour = round(speed_kmh * 1000)
    pace, street_map = 3600 / meters_per_hour, StreetMap.empty()
    if osm is not None:
        with progress("Reading the map"):
            street_map = _connected_map(osm, footpaths, mode, read)

    with progress("Joining stops to streets"):
        mesh, places, anchored = _joined(street_map, footpaths, mode)
        chains = merge_chains(mesh, len(anchored))
        vertices = _vertices(mesh, chains, stop_count, len(anchored))
        ground = _ground(mesh, chains, vertices, np.flatnonzero(anchored), pace)
        place_vertex, sample = vertices.node_vertex[: len(anchored)], mesh.segments.take(chains.chain_segment)
        given = Edges.straight(place_vertex[places.path_source], place_vertex[places.path_target], places.path_seconds)
        known = quickest([street_edges(ground, ~sample.private | sample.to_stop), given])
        off_map = np.zeros(len(vertices.vertex_node), np.bool_)
        off_map[place_vertex] = with_places_behind(places, anchored)
        estimated = estimated_edges(places, place_vertex, off_map, known, pace)
        edges = quickest([known, *private_edges(ground, sample.private), *estimated])

    streets = Streets(
        graph=StreetGraph(int(stop_count), len(off_map), edges.source, edges.target, edges.seconds),
        edge_street=edges.street,
        vertex_lat=mesh.lat[vertices.vertex_node],
        vertex_lon=mesh.lon[vertices.vertex_node],
        ground=ground,
        rivers=street_map.rivers,
        stop_off_map=off_map[:stop_count] | (osm is None),
        meters_per_hour=meters_per_hour,
        has_map=int(osm is not None),
    )
    report = street_map.report + _off_map_report(osm, footpaths, np.flatnonzero(off_map[:stop_count]))
    return streets, street_map.names, report


def build_streets(
    osm: Path | None, footpaths: Footpaths, stop_count: int, mode: Mode, speed_kmh: float, progress: Progress = silent
) -> tuple[Streets, list[Finding]]:
    """`import_streets` without the names."""
    streets, _, report = import_streets(osm, footpaths, stop_count, mode, speed_kmh, progress)
    return streets, report

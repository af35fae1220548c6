"""Joining stops and entrances to their nearest streets."""

from typing import NamedTuple

import numpy as np
import polars as pl

from tripod.core.arrays import BoolArray, Float64Array, Int64Array, UInt8Array
from tripod.core.network import Footpaths
from tripod.streets.joining.nearest import NOTHING, find_nearest
from tripod.streets.model import Kind
from tripod.streets.polylines import index_segments, to_units
from tripod.streets.reading.levels import ABOVE_METERS
from tripod.streets.reading.mesh import Mesh, Segments

STOP_REACH_METERS = 300
FRINGE_METERS = 100
KERB_METERS = 15  # from the middle of a wide road
PUBLIC_STOP_METERS = 15  # on top of a private way's handicap: few stops stand on one
SAME_STOP_METERS = 20  # how far apart a feed and a map may put one stop


class Feet(NamedTuple):
    """Where places meet the mesh."""

    segment: Int64Array  # or NOTHING
    share: Float64Array
    meters: Float64Array
    handicap: UInt8Array  # for the link, so that a coordinate at the place chooses as the place did


def _split(mesh: Mesh, segment: Int64Array, share: Float64Array) -> tuple[Mesh, Int64Array]:
    """Make sure that there is a node at each share of each segment, and name it."""
    old = mesh.segments
    node = np.where(share == 0, old.source[segment], old.target[segment])
    inside = (share > 0) & (share < 1)
    cuts, cut_of = np.unique(np.stack([segment[inside], share[inside]], axis=1), axis=0, return_inverse=True)
    node[inside] = len(mesh.lat) + cut_of.ravel()

    cut, at, added = cuts[:, 0].astype(np.int64), cuts[:, 1], len(mesh.lat) + np.arange(len(cuts))
    lat, lon = (
        np.append(axis, np.rint((1 - at) * axis[old.source[cut]] + at * axis[old.target[cut]]).astype(np.int32))
        for axis in (mesh.lat, mesh.lon)
    )
    pieces = old.take(np.repeat(np.arange(len(old.source)), 1 + np.bincount(cut, minlength=len(old.source))))
    pieces = pieces._replace(source=np.insert(old.source, cut + 1, added), target=np.insert(old.target, cut, added))
    return Mesh(lat, lon, pieces), node


def nearest_streets(
    mesh: Mesh, lat: Float64Array, lon: Float64Array, reach: float, among: BoolArray | bool = True
) -> Feet:
    """Where a stop at each point would join the mesh, on one of the segments that `among` marks."""
    joinable = np.flatnonzero((mesh.segments.kind != Kind.OUTLINE) & among)
    lines, handicaps = mesh.keep(joinable).indexed(), mesh.segments.handicap[joinable]
    for_stops = handicaps + PUBLIC_STOP_METERS * mesh.segments.private[joinable].astype(np.uint8)
    nearest = find_nearest(lines, lat.copy(), lon.copy(), reach, handicaps=for_stops)
    line, share, meters = nearest.line[:, 0], nearest.share[:, 0], nearest.meters[:, 0]
    return Feet(np.append(joinable, NOTHING)[line], share, meters, np.append(handicaps, np.uint8(0))[line])


def _on_a_bridge(places: Footpaths, mapped_stops: pl.DataFrame) -> BoolArray:
    """Whether the map's own nearest stop is. Nothing else tells a stop on a bridge from one just below it."""
    points = np.arange(mapped_stops.height)
    lat, lon = (to_units(mapped_stops[axis].to_numpy()) for axis in ("lat", "lon"))
    lines = index_segments(lat, lon, points, points)
    nearest = find_nearest(lines, places.place_lat.copy(), places.place_lon.copy(), SAME_STOP_METERS)
    return np.append(mapped_stops["raised"].to_numpy(), False)[nearest.line[:, 0]]


def _with_stops_on_bridges(mesh: Mesh, lat: Float64Array, lon: Float64Array, raised: Int64Array, feet: Feet) -> Feet:
    bridges = (mesh.segments.handicap == ABOVE_METERS) & ~mesh.segments.private
    above = nearest_streets(mesh, lat[raised], lon[raised], SAME_STOP_METERS + ABOVE_METERS, among=bridges)
    found = above.segment != NOTHING
    moved = raised[found]
    feet.segment[moved], feet.share[moved] = above.segment[found], above.share[found]
    feet.meters[moved], feet.handicap[moved] = above.meters[found], 0
    return feet


def _without_the_fringe(lat: Float64Array, lon: Float64Array, feet: Feet) -> Feet:
    """A place far from its street and nearer to one off the map is off it too, or neighbours would be far apart."""
    lost = np.flatnonzero((feet.segment == NOTHING) & np.isfinite(lat + lon))
    while len(lost):
        far = np.flatnonzero((feet.segment != NOTHING) & (feet.meters > FRINGE_METERS))
        off_map = index_segments(to_units(lat), to_units(lon), lost, lost)
        lost = far[find_nearest(off_map, lat[far], lon[far], STOP_REACH_METERS).meters[:, 0] < feet.meters[far]]
        feet.segment[lost] = NOTHING
    return feet


def find_feet(mesh: Mesh, places: Footpaths, mapped_stops: pl.DataFrame) -> Feet:
    """Where each place at street level joins the mesh."""
    lat, lon = np.where(places.place_on_street, places.place_lat, np.nan), places.place_lon
    feet = nearest_streets(mesh, lat, lon, STOP_REACH_METERS)
    feet = _with_stops_on_bridges(mesh, lat, lon, np.flatnonzero(_on_a_bridge(places, mapped_stops)), feet)
    return _without_the_fringe(lat, lon, feet)


def find_kerbs(mesh: Mesh, places: Footpaths, feet: Feet) -> Feet:
    """Where each bus stop that stands on a pavement or path also meets the road beside it.

    Such a path may run beside the road for a mile without a mapped crossing.
    """
    segments = mesh.segments
    in_the_open = (segments.handicap == 0) & ~segments.private
    on_path = np.append(in_the_open & ~segments.carriageway, False)[feet.segment]
    lat = np.where(places.place_at_kerb & on_path, places.place_lat, np.nan)
    return nearest_streets(mesh, lat, places.place_lon, KERB_METERS, among=in_the_open & segments.carriageway)


def link_places(mesh: Mesh, places: Footpaths, *joins: Feet) -> Mesh:
    """The mesh with place `p` as its node `p`, and a link to each of its feet. A link is as private as its street."""
    feet, shift = Feet._make(map(np.concatenate, zip(*joins, strict=True))), len(places.place_lat)
    linked = np.flatnonzero(feet.segment != NOTHING)
    private = mesh.segments.private[feet.segment[linked]]
    mesh, foot = _split(mesh, feet.segment[linked], feet.share[linked])
    links = Segments.plain(linked % shift, foot + shift, Kind.STOP_LINK)
    links = links._replace(handicap=feet.handicap[linked], private=private)
    streets = mesh.segments._replace(source=mesh.segments.source + shift, target=mesh.segments.target + shift)
    lat, lon = np.append(to_units(places.place_lat), mesh.lat), np.append(to_units(places.place_lon), mesh.lon)
    return Mesh(lat, lon, streets.followed_by(links))

"""Joining stops and entrances to their nearest streets."""

import numpy as np

from tripod.core.arrays import BoolArray, Float64Array, Int64Array
from tripod.core.network import Footpaths
from tripod.streets.joining.nearest import NOTHING, find_nearest
from tripod.streets.model import Kind
from tripod.streets.polylines import to_units
from tripod.streets.reading.mesh import Mesh, Segments

STOP_REACH_METERS = 300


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


def link_places(mesh: Mesh, places: Footpaths) -> tuple[Mesh, BoolArray]:
    """The mesh with place `p` as its node `p`, and the places at street level that found no street."""
    located = places.place_on_street & np.isfinite(places.place_lat + places.place_lon)
    joinable = np.flatnonzero(mesh.segments.kind != Kind.OUTLINE)
    nearest = find_nearest(
        mesh.keep(joinable).indexed(), places.place_lat.copy(), places.place_lon.copy(), STOP_REACH_METERS
    )
    in_reach = nearest.line[:, 0] != NOTHING
    linked = np.flatnonzero(located & in_reach)
    mesh, foot = _split(mesh, joinable[nearest.line[linked, 0]], nearest.share[linked, 0])

    shift, no = len(located), np.zeros(len(linked), np.bool_)
    links = Segments(linked, foot + shift, np.full(len(linked), Kind.STOP_LINK, np.uint8), no, no)
    streets = mesh.segments._replace(source=mesh.segments.source + shift, target=mesh.segments.target + shift)
    lat, lon = np.append(to_units(places.place_lat), mesh.lat), np.append(to_units(places.place_lon), mesh.lon)
    columns = (np.append(getattr(streets, name), getattr(links, name)) for name in Segments._fields)
    return Mesh(lat, lon, Segments._make(columns)), located & ~in_reach

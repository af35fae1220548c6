"""Places that the feeds do not list, but that joining them to the streets needs."""

import numpy as np

from tripod.core.arrays import BoolArray, Float64Array
from tripod.core.network import Footpaths
from tripod.streets.joining.linking import Feet, nearest_streets
from tripod.streets.joining.nearest import NOTHING
from tripod.streets.polylines import to_degrees
from tripod.streets.reading.mesh import Mesh

LANDING_REACH_METERS = 2000


def _with_street_level_places(places: Footpaths, lat: Float64Array, lon: Float64Array) -> Footpaths:
    return places._replace(
        place_lat=np.append(places.place_lat, lat),
        place_lon=np.append(places.place_lon, lon),
        place_on_street=np.append(places.place_on_street, np.ones(len(lat), np.bool_)),
        place_served=np.append(places.place_served, np.zeros(len(lat), np.bool_)),
        place_at_kerb=np.append(places.place_at_kerb, np.zeros(len(lat), np.bool_)),
    )


def with_doors(places: Footpaths) -> Footpaths:
    """A path from a place to itself is its way to the street, so it leads to a door at the same position."""
    loops = (places.path_source == places.path_target) & places.place_on_street[places.path_source]
    inside, seconds = places.path_source[loops], places.path_seconds[loops]
    doors = len(places.place_lat) + np.arange(len(inside), dtype=np.int32)
    places = _with_street_level_places(places, places.place_lat[inside], places.place_lon[inside])
    places.place_on_street[inside] = False
    return places._replace(
        path_source=np.concatenate([places.path_source, inside, doors]),
        path_target=np.concatenate([places.path_target, doors, inside]),
        path_seconds=np.concatenate([places.path_seconds, seconds, seconds]),
    )


def with_landings(mesh: Mesh, places: Footpaths, feet: Feet, off_map: BoolArray) -> tuple[Footpaths, Feet]:
    """Add the points of the streets that are nearest to the places off the map, for estimates to end at."""
    near = nearest_streets(mesh, places.place_lat[off_map], places.place_lon[off_map], LANDING_REACH_METERS)
    near = Feet._make(column[near.segment != NOTHING] for column in near)
    source, target = mesh.segments.source[near.segment], mesh.segments.target[near.segment]
    points = [np.rint((1 - near.share) * axis[source] + near.share * axis[target]) for axis in (mesh.lat, mesh.lon)]
    distinct, first = np.unique(np.stack(points, axis=1).astype(np.int32), axis=0, return_index=True)
    feet = Feet._make(np.append(feet[field], near[field][first]) for field in range(len(feet)))
    return _with_street_level_places(places, *to_degrees(distinct).T), feet

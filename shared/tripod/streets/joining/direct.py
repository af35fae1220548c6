"""Ways between two places that touch no vertex, which a search of the graph cannot see."""

import math

import numpy as np

from tripod.core.arrays import NEVER, Int32Array
from tripod.core.geo import METERS_PER_DEGREE
from tripod.core.jit import kernel, step
from tripod.streets.joining.snapping import Snapped, Spots, whole
from tripod.streets.model import DETOUR_FACTOR, NO_STREET, Ground, Streets


@step
def straight_meters(origins: Spots, origin: int, destinations: Spots, destination: int) -> float:
    north = destinations.lat[destination] - origins.lat[origin]
    east = (destinations.lon[destination] - origins.lon[origin] + 180) % 360 - 180
    return math.hypot(north, east * math.cos(math.radians(origins.lat[origin] + north / 2))) * METERS_PER_DEGREE


@step
def cross_country(pace: float, origins: Spots, origin: int, destinations: Spots, destination: int) -> int:
    """The straight line: between places off the map, or nearer to each other than to the street that they share."""
    if origins.anchored[origin] and destinations.anchored[destination]:
        seconds = straight_meters(origins, origin, destinations, destination) * DETOUR_FACTOR * pace
        return whole(min(seconds, NEVER))
    if origins.street[origin] == destinations.street[destination] != NO_STREET:
        meters = straight_meters(origins, origin, destinations, destination)
        if meters <= min(origins.meters[origin], destinations.meters[destination]):
            return whole(meters * pace)
    return NEVER


@step
def along_street(
    ground: Ground, pace: float, origins: Spots, origin: int, destinations: Spots, destination: int
) -> int:
    street = origins.street[origin]
    if street == NO_STREET or street != destinations.street[destination]:
        return NEVER
    share = destinations.share[destination] - origins.share[origin]
    if share < 0 and ground.street_one_way[street]:
        return NEVER
    approaches = (origins.meters[origin] + destinations.meters[destination]) * pace
    return whole(approaches + abs(share) * ground.street_seconds[street])


@kernel
def _fill(ground: Ground, pace: float, origins: Spots, destinations: Spots, paired: bool, seconds: Int32Array) -> None:
    for origin in range(seconds.shape[0]):
        for column in range(seconds.shape[1]):
            destination = origin if paired else column
            seconds[origin, column] = min(
                cross_country(pace, origins, origin, destinations, destination),
                along_street(ground, pace, origins, origin, destinations, destination),
            )


def direct_seconds(streets: Streets, origins: Snapped, destinations: Snapped) -> Int32Array:
    """From each origin to the destination in the same row; NEVER where there is no such way."""
    if len(origins.found) != len(destinations.found):
        raise ValueError("origins and destinations must pair up")
    seconds = np.empty((len(origins.found), 1), np.int32)
    _fill(streets.ground, streets.seconds_per_meter, origins.spots, destinations.spots, True, seconds)
    return seconds.ravel()


def direct_matrix(streets: Streets, origins: Snapped, destinations: Snapped) -> Int32Array:
    """The same for every [origin, destination]."""
    seconds = np.empty((len(origins.found), len(destinations.found)), np.int32)
    _fill(streets.ground, streets.seconds_per_meter, origins.spots, destinations.spots, False, seconds)
    return seconds

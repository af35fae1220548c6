"""Joining the ends of requests to the street graph.

A coordinate joins the nearest street at the foot of its perpendicular, where public streets on the ground count as
nearer than others. Where a stop that is off the map lies nearer than that street, it also joins the nearest such stops,
by estimate.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tripod.core.arrays import BoolArray, Float64Array, Int32Array
from tripod.core.jit import kernel, step
from tripod.core.network import Places
from tripod.streets.joining.nearest import NOTHING, Nearest, find_nearest
from tripod.streets.model import DETOUR_FACTOR, NO_STREET, Ground, Streets

STREET_REACH_METERS = 1000
ESTIMATE_REACH_METERS = 5000
ANCHORS_PER_PLACE = 8


class Spots(NamedTuple):
    """Where places lie, and where they meet their streets."""

    lat: Float64Array  # NaN for a stop
    lon: Float64Array
    street: Int32Array  # NO_STREET for a stop, and where none is within reach
    share: Float64Array  # of the street's length that lies before the place
    meters: Float64Array  # from the place to its street
    anchored: BoolArray  # joined to stops that are off the map


class Snapped(NamedTuple):
    """Places that are ready to be searched from or to."""

    outgoing: Places  # as origins
    incoming: Places  # as destinations
    found: BoolArray  # false for a place too far from everything; it has no links
    estimated: BoolArray  # its street legs are straight-line estimates
    spots: Spots

    def take(self, rows: NDArray[np.integer]) -> "Snapped":
        """The places with these numbers, in this order."""
        spots = Spots(*(column[rows] for column in self.spots))
        return Snapped(
            self.outgoing.take(rows), self.incoming.take(rows), self.found[rows], self.estimated[rows], spots
        )


@step
def whole(seconds: float) -> int:
    return int(seconds + 0.5)


@step
def add_link(places: Places, place: int, vertex: int, seconds: int) -> None:
    link = places.place_first_link[place + 1]
    places.link_vertex[link], places.link_seconds[link] = vertex, seconds
    places.place_first_link[place + 1] = link + 1


@step
def link_to_street(ground: Ground, pace: float, snapped: Snapped, place: int) -> None:
    """Link a place to both ends of its street, in the directions that the street allows."""
    street, share = snapped.spots.street[place], snapped.spots.share[place]
    source, target, two_way = (
        ground.street_source[street],
        ground.street_target[street],
        not ground.street_one_way[street],
    )
    approach = snapped.spots.meters[place] * pace
    to_source = whole(approach + share * ground.street_seconds[street])
    to_target = whole(approach + (1 - share) * ground.street_seconds[street])
    add_link(snapped.outgoing, place, ground.vertex_leaving[target], to_target)
    add_link(snapped.incoming, place, ground.vertex_arriving[source], to_source)
    if two_way or share == 0:
        add_link(snapped.outgoing, place, ground.vertex_leaving[source], to_source)
    if two_way or share == 1:
        add_link(snapped.incoming, place, ground.vertex_arriving[target], to_target)


@step
def locate(ground: Ground, streets: Nearest, anchors: Nearest, spots: Spots, place: int) -> None:
    segment, within = streets.segment[place, 0], streets.share[place, 0]
    spots.anchored[place] = anchors.line[place, 0] != NOTHING and anchors.meters[place, 0] < streets.meters[place, 0]
    if segment != NOTHING and streets.meters[place, 0] <= STREET_REACH_METERS:
        spots.street[place], spots.meters[place] = streets.line[place, 0], streets.meters[place, 0]
        spots.share[place] = (1 - within) * ground.point_share[segment] + within * ground.point_share[segment + 1]


@kernel
def _link(
    ground: Ground, pace: float, off_map: BoolArray, stops: Places, streets: Nearest, anchors: Nearest, snapped: Snapped
) -> None:
    outgoing, incoming, spots = snapped.outgoing, snapped.incoming, snapped.spots
    for place in range(len(spots.lat)):
        outgoing.place_first_link[place + 1] = outgoing.place_first_link[place]
        incoming.place_first_link[place + 1] = incoming.place_first_link[place]
        for link in range(stops.place_first_link[place], stops.place_first_link[place + 1]):
            add_link(outgoing, place, stops.link_vertex[link], stops.link_seconds[link])
            add_link(incoming, place, stops.link_vertex[link], stops.link_seconds[link])
            snapped.estimated[place] |= off_map[stops.link_vertex[link]]
        locate(ground, streets, anchors, spots, place)
        if spots.street[place] != NO_STREET:
            link_to_street(ground, pace, snapped, place)
        for rank in range(ANCHORS_PER_PLACE if spots.anchored[place] else 0):
            if anchors.line[place, rank] != NOTHING:
                seconds = whole(anchors.meters[place, rank] * DETOUR_FACTOR * pace)
                add_link(outgoing, place, ground.anchor_vertex[anchors.line[place, rank]], seconds)
                add_link(incoming, place, ground.anchor_vertex[anchors.line[place, rank]], seconds)
        snapped.estimated[place] |= spots.anchored[place]
        snapped.found[place] = outgoing.place_first_link[place + 1] > outgoing.place_first_link[place]


def _room_for(places: int, links: int) -> Places:
    return Places(np.zeros(places + 1, np.int32), np.empty(links, np.int32), np.empty(links, np.int32))


def _trimmed(places: Places) -> Places:
    used = places.place_first_link[-1]
    return Places(places.place_first_link, places.link_vertex[:used], places.link_seconds[:used])


def snap(streets: Streets, lat: Float64Array, lon: Float64Array, stops: Places | None = None) -> Snapped:
    """Join coordinates to the graph. A row of `stops` that has links stands in for that row's coordinate."""
    count, ground = len(lat), streets.ground
    if stops is None:
        stops = _room_for(count, 0)
    lat, lon = np.array(lat, np.float64), np.array(lon, np.float64)
    at_stop = stops.place_first_link[1:] > stops.place_first_link[:-1]
    lat[at_stop] = lon[at_stop] = np.nan
    # Streets beyond their own reach still count, since they tell that a distant stop off the map is not the way to go.
    near_streets = find_nearest(ground.lines, lat, lon, ESTIMATE_REACH_METERS, handicaps=ground.street_handicap)
    near_anchors = find_nearest(ground.anchors, lat, lon, ESTIMATE_REACH_METERS, ANCHORS_PER_PLACE)
    links = len(stops.link_vertex) + count * (2 + ANCHORS_PER_PLACE)
    found, estimated, anchored = np.zeros((3, count), np.bool_)
    spots = Spots(lat, lon, np.full(count, NO_STREET, np.int32), np.zeros(count), np.zeros(count), anchored)
    snapped = Snapped(_room_for(count, links), _room_for(count, links), found, estimated, spots)
    _link(ground, streets.seconds_per_meter, streets.stop_off_map, stops, near_streets, near_anchors, snapped)
    return Snapped(_trimmed(snapped.outgoing), _trimmed(snapped.incoming), found, estimated, spots)


def at_stops(streets: Streets, stops: Int32Array) -> Snapped:
    """One place at each of these stops."""
    nowhere = np.full(len(stops), np.nan)
    return snap(streets, nowhere, nowhere, Places.at_vertices(stops))

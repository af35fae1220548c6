"""The street legs at both ends of a query."""

from typing import NamedTuple, Self

import numpy as np

from tripod.core.arrays import BoolArray, Int32Array
from tripod.core.jit import step
from tripod.core.patches import all_patches
from tripod.search.queries import Queries
from tripod.streets.routing.buckets import Buckets, scan_nearby
from tripod.streets.routing.hierarchy import Hierarchy
from tripod.streets.routing.upward import Ascent, Climb, climb
from tripod.timetable.model import Timetable


class Side(NamedTuple):
    """What finds the street times between the stops and one end."""

    ascent: Ascent
    buckets: Buckets
    state: Climb


class Sides(NamedTuple):
    origin: Side
    destination: Side

    @classmethod
    def over(cls, hierarchy: Hierarchy, backward: bool = False) -> Self:
        leaving = Side(hierarchy.leaving, hierarchy.to_stops, Climb.over(hierarchy.leaving))
        arriving = Side(hierarchy.arriving, hierarchy.from_stops, Climb.over(hierarchy.arriving))
        return cls(arriving, leaving) if backward else cls(leaving, arriving)


class Walks(NamedTuple):
    """For each stop. A walk that is too long to be of use takes NEVER."""

    first: Int32Array  # from the origin
    last: Int32Array  # to the destination
    remaining: Int32Array  # at most the time to the destination by any means
    first_patches: BoolArray  # of stops, outside which no first walk is of use
    last_patches: BoolArray
    route_is_near: BoolArray  # false if no first walk leads to it

    @classmethod
    def over(cls, timetable: Timetable) -> Self:
        stops, routes = len(timetable.stop_first_call) - 1, len(timetable.route_first_call) - 1
        first, last, remaining = np.zeros((3, stops), np.int32)
        return cls(first, last, remaining, all_patches(stops), all_patches(stops), np.ones(routes, np.bool_))


class Goal(NamedTuple):
    """The numbers that describe one query."""

    departure: int
    direct_seconds: int  # the whole way on the streets, or NEVER
    street_limit: int  # a journey with a vehicle must take less street time
    shortest_last_walk: int
    max_trips: int


@step
def search_streets(sides: Sides, queries: Queries, query: int, street_limit: int, walks: Walks) -> int:
    """Find the first and last walks with Bucket-CH, and return the direct street time."""
    origin, destination = sides
    origin_hubs = climb(origin.ascent, queries.origins, query, origin.state)
    destination_hubs = climb(destination.ascent, queries.destinations, query, destination.state)
    direct = queries.direct_seconds[query]
    for hub in origin.state.hubs[:origin_hubs]:
        direct = min(direct, origin.state.seconds[hub] + destination.state.seconds[hub])
    # Whoever spends as long on the streets as the direct way takes is better off taking it.
    limit = min(direct, street_limit)
    scan_nearby(origin.buckets, origin.state, origin_hubs, limit, walks.first, walks.first_patches)
    scan_nearby(destination.buckets, destination.state, destination_hubs, limit, walks.last, walks.last_patches)
    return direct

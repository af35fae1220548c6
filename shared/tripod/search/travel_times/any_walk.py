"""Travel times when street time has no limit, so that only the earliest arrival at each stop matters.

Minutes are searched from the last to the first, and what was ridden stays ridden: whoever leaves earlier can wait.
The arrivals of sixteen departures then walk to the destinations together, as one vector at each node.
"""

from typing import NamedTuple, Self

import numpy as np

from tripod.core.arrays import NEVER, Int16Array, Int32Array, Int64Array
from tripod.core.intrinsics import WIDE_LANES, relax
from tripod.core.jit import lean_kernel, signed, step, unsigned
from tripod.core.network import Places
from tripod.core.scratch import aligned, copy, fill
from tripod.search.day import Direction
from tripod.search.ends import Side, Walks
from tripod.search.queries import MOST_TRIPS
from tripod.search.tb import Ranks, alight, change, ride
from tripod.search.travel_times.first_trips import FirstTrips, catch_earlier, catch_first
from tripod.search.travel_times.spread import Spread
from tripod.search.travel_times.window import Window, deadline_for, within
from tripod.streets.routing.buckets import scan_buckets
from tripod.streets.routing.sweep import NO_NODE
from tripod.streets.routing.upward import climb
from tripod.timetable.model import Timetable


class Rides(NamedTuple):
    """What one origin's minutes have found so far."""

    walks: Walks  # only the first are not zero
    first: FirstTrips
    ranks: Ranks
    ridden: Int16Array  # [trips before, call] under a limit on trips; else one row
    in_time: Int16Array  # call -> the first rank that arrives too late
    stop_arrival: Int32Array

    @classmethod
    def over(cls, timetable: Timetable, max_trips: int) -> Self:
        ranks, stops = Ranks.over(timetable), len(timetable.stop_first_call) - 1
        ridden = np.empty((max_trips if max_trips < MOST_TRIPS else 1, len(ranks.none)), np.int16)
        first, arrival = FirstTrips.over(timetable), np.empty(stops, np.int32)
        return cls(Walks.over(timetable), first, ranks, ridden, ranks.none.copy(), arrival)


class Lanes(NamedTuple):
    """A lane is one departure from one origin."""

    seconds: Int32Array  # node * WIDE_LANES + lane -> time since the departure
    first_cell: Int64Array  # lane -> where its time to the first destination belongs

    @classmethod
    def over(cls, spread: Spread) -> Self:
        return cls(aligned(spread.node_count * WIDE_LANES), np.empty(WIDE_LANES, np.int64))


@lean_kernel
def times_with_any_walk(
    forward: Direction,
    spread: Spread,
    window: Window,
    origins: Places,
    side: Side,
    rides: Rides,
    lanes: Lanes,
    cells: Int32Array,
) -> None:
    """Fill the cells, which are [origin, destination, minute] laid flat."""
    origin_count, lane = len(origins.place_first_link) - 1, 0
    for origin in range(origin_count):
        hub_count = climb(side.ascent, origins, origin, side.state)
        scan_buckets(side.buckets, side.state, hub_count, window.max_seconds + 1, rides.walks.first)
        _forget(rides)
        for minute in range(window.minutes - 1, -1, -1):
            departure = window.first_departure + 60 * minute
            if window.max_trips > 0:
                _ride_from(forward, window, departure, minute == window.minutes - 1, rides)
            if lane == 0:
                fill(lanes.seconds, NEVER)
            _enter_lane(spread, side, hub_count, rides.stop_arrival, departure, lanes.seconds, lane)
            lanes.first_cell[lane] = origin * (spread.node_count - spread.first_destination) * window.minutes + minute
            lane += 1
            if lane == WIDE_LANES or (minute == 0 and origin == origin_count - 1):
                _walk_to_destinations(spread, window, lanes, lane, cells)
                lane = 0


@step
def _forget(rides: Rides) -> None:
    for row in range(len(rides.ridden)):
        copy(rides.ridden[row], rides.ranks.none)
    copy(rides.in_time, rides.ranks.none)
    fill(rides.stop_arrival, NEVER)


@step
def _ride_from(forward: Direction, window: Window, departure: int, is_latest: bool, rides: Rides) -> None:
    """Lower the arrivals at stops by the trips that no later departure has ridden, with as few trips before."""
    timetable, walks, (none, boarded, _, spans, patches) = forward.timetable, rides.walks, rides.ranks
    deadline = deadline_for(window, departure)
    copy(boarded, none)
    if is_latest:
        catch_first(timetable, walks.first, departure + window.board_seconds, rides.first, boarded)
    else:
        catch_earlier(timetable, walks.first, departure + window.board_seconds, rides.first, boarded)
    for trips_before in range(window.max_trips):
        ridden = rides.ridden[min(trips_before, len(rides.ridden) - 1)]
        if 0 < trips_before < len(rides.ridden):
            _inherit(ridden, rides.ridden[trips_before - 1])
        count = ride(timetable, walks.remaining, deadline, rides.in_time, Ranks(none, boarded, ridden, spans, patches))
        alight(timetable, walks, spans[:count], rides.stop_arrival)
        if count == 0 or trips_before + 1 == window.max_trips:
            break
        change(timetable, forward.reach, walks.remaining, deadline, spans[:count], rides.ranks)


@step
def _inherit(ridden: Int16Array, with_fewer_trips: Int16Array) -> None:
    for call in range(len(ridden)):
        ridden[call] = min(ridden[call], with_fewer_trips[call])


@step
def _enter_lane(
    spread: Spread, side: Side, hub_count: int, stop_arrival: Int32Array, departure: int, seconds: Int32Array, lane: int
) -> None:
    """Start the last walks at the stops, and the walk all the way at the origin's hubs."""
    for stop in range(len(stop_arrival)):
        seconds[unsigned(spread.stop_node[stop] * WIDE_LANES + lane)] = stop_arrival[stop] - departure
    for hub in side.state.hubs[:hub_count]:
        if spread.rank_node[hub] != NO_NODE:
            at = unsigned(spread.rank_node[hub] * WIDE_LANES + lane)
            seconds[at] = min(seconds[at], side.state.seconds[hub])


@step
def _walk_to_destinations(spread: Spread, window: Window, lanes: Lanes, lane_count: int, cells: Int32Array) -> None:
    for arc in spread.arcs:
        relax(lanes.seconds, signed(arc.head) * WIDE_LANES, signed(arc.tail) * WIDE_LANES, arc.seconds)
    for destination in range(spread.node_count - spread.first_destination):
        arrived = lanes.seconds[(spread.first_destination + destination) * WIDE_LANES :]
        for lane in range(lane_count):
            cells[lanes.first_cell[lane] + destination * window.minutes] = within(window, arrived[lane])

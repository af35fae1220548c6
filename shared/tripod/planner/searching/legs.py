"""Unrolling a search's rides into legs that join up, with the street legs between them."""

from typing import NamedTuple

import numpy as np

from tripod.core.arrays import IndexArray, Int32Array, Int64Array
from tripod.core.jit import kernel, step
from tripod.gtfs.model import Labels
from tripod.planner.searching.stops import POINT
from tripod.search.queries import Answers
from tripod.timetable.model import Timetable

NO_EVENT = -1


class Legs(NamedTuple):
    """The legs of all journeys, in order. Times count seconds from the start of the day."""

    journey_first_leg: Int32Array  # journey -> its first leg; one more entry ends the last journey
    source: Int32Array  # a location, or POINT for the request's origin
    target: Int32Array  # a location, or POINT for its destination
    departure: Int32Array
    arrival: Int32Array
    board_event: Int32Array  # NO_EVENT on the street
    alight_event: Int32Array
    trip: Int32Array  # of the day's labels; a ride has a leg for each GTFS trip
    stays_on_board: Int32Array  # 1 on all of them but the first


def unroll(
    answers: Answers,
    timetable: Timetable,
    labels: Labels,
    origin: Int32Array,
    destination: Int32Array,
    parent: Int32Array,
) -> Legs:
    """`origin` and `destination` hold each query's location, and `parent` each location's station."""
    events = (timetable.event_stop, timetable.event_arrival, timetable.event_departure)
    trips = labels.trip_of(answers.ride_board_event), labels.trip_of(answers.ride_alight_event)
    first, columns = _unroll(answers, *events, labels.trip_first_event, *trips, origin, destination, parent)
    return Legs(first, *columns[:, : first[-1]])


@kernel
def _unroll(
    answers: Answers,
    event_stop: IndexArray,
    event_arrival: Int32Array,
    event_departure: Int32Array,
    trip_first_event: Int32Array,
    ride_first_trip: Int64Array,
    ride_last_trip: Int64Array,
    origin: Int32Array,
    destination: Int32Array,
    parent: Int32Array,
) -> tuple[Int32Array, Int32Array]:
    journey_count = len(answers.journey_arrival)
    first_leg = np.zeros(journey_count + 1, np.int32)
    room = journey_count + 2 * len(ride_first_trip) + ride_last_trip.sum() - ride_first_trip.sum()
    legs = np.zeros((8, room), np.int32)
    count = 0
    for query in range(len(origin)):
        for journey in range(answers.query_first_journey[query], answers.query_first_journey[query + 1]):
            here, now = origin[query], answers.journey_departure[journey]
            for ride in range(answers.journey_first_ride[journey], answers.journey_first_ride[journey + 1]):
                board, alight = answers.ride_board_event[ride], answers.ride_alight_event[ride]
                stop, seconds = event_stop[board], answers.ride_approach_seconds[ride]
                if seconds > 0 or not _same_place(parent, here, stop):
                    count = _add(legs, count, here, stop, now, now + seconds, NO_EVENT, NO_EVENT)
                for trip in range(ride_first_trip[ride], ride_last_trip[ride] + 1):
                    on, off = max(board, trip_first_event[trip]), min(alight, trip_first_event[trip + 1] - 1)
                    here, now = event_stop[off], event_arrival[off]
                    legs[6, count], legs[7, count] = trip, on != board
                    count = _add(legs, count, event_stop[on], here, event_departure[on], now, on, off)
            end, arrival = destination[query], answers.journey_arrival[journey]
            if arrival > now or count == first_leg[journey] or not _same_place(parent, here, end):
                count = _add(legs, count, here, end, now, arrival, NO_EVENT, NO_EVENT)
            first_leg[journey + 1] = count
    return first_leg, legs


@step
def _same_place(parent: Int32Array, one: int, other: int) -> bool:
    """The same stop, or a station and its platform."""
    if one == POINT or other == POINT:
        return False
    return one == other or parent[one] == other or parent[other] == one


@step
def _add(
    legs: Int32Array, leg: int, source: int, target: int, departure: int, arrival: int, board: int, alight: int
) -> int:
    legs[0, leg], legs[1, leg], legs[2, leg], legs[3, leg] = source, target, departure, arrival
    legs[4, leg], legs[5, leg] = board, alight
    return leg + 1

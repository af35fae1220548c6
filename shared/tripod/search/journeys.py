"""Journeys as the searches write them, and the steps that turn them into answers."""

from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from tripod.core.arrays import BoolArray, Int64Array, offsets, ranges
from tripod.core.intrinsics import nanoseconds
from tripod.core.jit import kernel, step
from tripod.core.scratch import OutOfRoomError
from tripod.search.plans import ANCHORS, EVERY
from tripod.search.queries import PHASES, Answers
from tripod.search.slack import Slack, latest_arrival, most_trips
from tripod.timetable.model import Timetable

JOURNEY = np.dtype(
    [(name, np.int32) for name in ("query", "departure", "arrival", "trips", "street_seconds", "first_ride")]
)
RIDE = np.dtype([(name, np.int32) for name in ("board", "alight", "street_before", "street_after")])
JOURNEYS, RIDES = range(2)


class Found(NamedTuple):
    """The journeys of many queries. Those of one query stand together."""

    journeys: NDArray[Any]
    rides: NDArray[Any]
    phase_nanoseconds: Int64Array

    def where(self, chosen: NDArray[Any]) -> "Found":
        return self._replace(journeys=self.journeys[chosen])


class Output(NamedTuple):
    """Where a kernel writes what it finds."""

    journeys: NDArray[Any]
    rides: NDArray[Any]
    counts: Int64Array

    @classmethod
    def with_room(cls, journeys: int) -> Self:
        return cls(np.empty(journeys, JOURNEY), np.empty(8 * journeys, RIDE), np.zeros(2, np.int64))

    def take(self, phase_nanoseconds: Int64Array) -> Found:
        """Hand over what has been written, and start again."""
        journeys, rides = self.counts
        self.counts[:] = 0
        return Found(self.journeys[:journeys].copy(), self.rides[:rides].copy(), phase_nanoseconds)


@step
def write_journey(output: Output, query: int, departure: int, arrival: int, trips: int, street_seconds: int) -> int:
    """Write a journey, and return where its rides belong."""
    count, first_ride = output.counts[JOURNEYS], output.counts[RIDES]
    if count == len(output.journeys) or first_ride + trips > len(output.rides):
        raise OutOfRoomError
    journey = output.journeys[count]
    journey.query, journey.departure, journey.arrival = query, departure, arrival
    journey.trips, journey.street_seconds, journey.first_ride = trips, street_seconds, first_ride
    output.counts[JOURNEYS], output.counts[RIDES] = count + 1, first_ride + trips
    return first_ride


@step
def set_departure(output: Output, timetable: Timetable) -> None:
    """Let the journey just written, whose rides are filled in, leave just in time for the first."""
    journey = output.journeys[output.counts[JOURNEYS] - 1]
    ride = output.rides[journey.first_ride]
    journey.departure = timetable.event_departure[ride.board] - ride.street_before


@step
def lap(phases: Int64Array, phase: int, since: int) -> int:
    """Note how long a phase took, and return the time now."""
    now = nanoseconds()
    phases[phase] = now - since
    return now


def joined(parts: list[Found], phase_nanoseconds: Int64Array) -> Found:
    if len(parts) == 1:
        return parts[0]._replace(phase_nanoseconds=phase_nanoseconds)
    journeys = np.concatenate([np.empty(0, JOURNEY), *(part.journeys for part in parts)])
    rides_before = np.cumsum([0, *(len(part.rides) for part in parts)])[:-1]
    journeys["first_ride"] += np.repeat(rides_before, [len(part.journeys) for part in parts])
    return Found(journeys, np.concatenate([np.empty(0, RIDE), *(part.rides for part in parts)]), phase_nanoseconds)


def no_phases(queries: int) -> Int64Array:
    return np.zeros((queries, len(PHASES)), np.int64)


@kernel
def wanted_journeys(journeys: NDArray[Any], departures: Int64Array, plans: NDArray[Any]) -> BoolArray:
    """Which journeys of each query's Pareto set its plan wants: all, those within the slacks, or the anchors."""
    wanted = np.ones(len(journeys), np.bool_)
    first = 0
    for index in range(len(journeys)):
        journey = anchor = journeys[index]
        if journey.query != journeys[first].query:
            first = index
        plan = plans[journey.query]
        if plan.wanted == EVERY:
            continue
        for other in journeys[first:]:
            if other.query != journey.query:
                break
            if other.trips <= journey.trips and (other.arrival, other.trips) < (anchor.arrival, anchor.trips):
                anchor = other
        if plan.wanted == ANCHORS:
            wanted[index] = anchor.trips == journey.trips and anchor.arrival == journey.arrival
        else:
            slack = Slack(plan.arrival_slack, plan.trip_slack)
            in_time = journey.arrival <= latest_arrival(slack, departures[journey.query], anchor.arrival)
            wanted[index] = in_time and journey.trips <= most_trips(slack, anchor.trips)
    return wanted


def mirrored(found: Found, event_count: int) -> Found:
    """Journeys of the reversed timetable as journeys of the real one."""
    journeys, rides, backward = found.journeys.copy(), np.empty_like(found.rides), found.rides[::-1]
    journeys["departure"], journeys["arrival"] = -found.journeys["arrival"], -found.journeys["departure"]
    journeys["first_ride"] = len(rides) - journeys["first_ride"] - journeys["trips"]
    rides["board"], rides["alight"] = event_count - 1 - backward["alight"], event_count - 1 - backward["board"]
    rides["street_before"], rides["street_after"] = backward["street_after"], backward["street_before"]
    return Found(journeys, rides, found.phase_nanoseconds)


def as_answers(found: Found) -> Answers:
    journeys = found.journeys
    journeys = journeys[np.lexsort([journeys[key] for key in ("street_seconds", "trips", "arrival", "query")])]
    rides = found.rides[ranges(journeys["first_ride"], journeys["trips"])]
    return Answers(
        offsets(np.bincount(journeys["query"], minlength=len(found.phase_nanoseconds))).view(np.int32),
        journeys["departure"].copy(),
        journeys["arrival"].copy(),
        journeys["street_seconds"].copy(),
        offsets(journeys["trips"]).view(np.int32),
        rides["board"].copy(),
        rides["alight"].copy(),
        rides["street_before"].copy(),
        found.phase_nanoseconds,
    )

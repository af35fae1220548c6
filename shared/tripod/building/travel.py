"""Whether a journey can be travelled, judged by the timetable, the rules and the street graph alone."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from tripod.bundle.bundle import Bundle, BundleDay
from tripod.core.arrays import NEVER
from tripod.core.network import FORBIDDEN, Places
from tripod.gtfs.model import NOT_AVAILABLE
from tripod.search.queries import Answers
from tripod.streets.routing.paths import street_path
from tripod.timetable.model import RANK_BITS


class Ride(NamedTuple):
    board_event: int
    alight_event: int
    approach_seconds: int


class Journey(NamedTuple):
    departure: int
    arrival: int
    street_seconds: int
    rides: list[Ride]

    def is_as_good_as(self, other: "Journey") -> bool:
        criteria = ((one.arrival, len(one.rides), one.street_seconds) for one in (self, other))
        return all(own <= theirs for own, theirs in zip(*criteria, strict=True))


def journeys_of(answers: Answers, query: int) -> Iterator[Journey]:
    columns = (answers.ride_board_event, answers.ride_alight_event, answers.ride_approach_seconds)
    for journey in range(*answers.query_first_journey[query : query + 2]):
        rides = slice(*answers.journey_first_ride[journey : journey + 2])
        yield Journey(
            int(answers.journey_departure[journey]),
            int(answers.journey_arrival[journey]),
            int(answers.journey_street_seconds[journey]),
            list(map(Ride, *(column[rides].tolist() for column in columns))),
        )


class Traveller:
    """Follows journeys between vertices of one bundle."""

    def __init__(self, bundle: Bundle) -> None:
        self._hierarchy = bundle.hierarchy
        self._graph = graph = bundle.streets.graph
        self._edge_keys = graph.edge_source.astype(np.int64) * graph.vertex_count + graph.edge_target  # sorted

    def fault(self, day: BundleDay, origin: int, destination: int, time: int, journey: Journey) -> str | None:
        """Why a journey that starts no earlier than `time` cannot be travelled, if it cannot."""
        timetable, labels = day.search.timetable, day.labels
        if journey.departure < time:
            return "leaves too early"
        place, clock = origin, journey.departure
        for board, alight, approach in journey.rides:
            if board >= alight or timetable.event_trip[board] != timetable.event_trip[alight]:
                return "has a ride that no trip makes"
            if NOT_AVAILABLE in (labels.event_pickup[board], labels.event_drop_off[alight]):
                return "gets on or off where that is not allowed"
            if self._street_seconds(place, timetable.event_stop[board]) > approach:
                return "reaches a stop faster than the streets allow"
            if clock + approach > timetable.event_departure[board]:
                return "misses a vehicle"
            place, clock = timetable.event_stop[alight], timetable.event_arrival[alight]
        last_leg = journey.street_seconds - sum(ride.approach_seconds for ride in journey.rides)
        if self._street_seconds(place, destination) > last_leg or clock + last_leg > journey.arrival:
            return "reaches its destination faster than the streets allow"
        return None if self.keeps_gaps(day, journey) else "changes vehicles against the rules"

    def keeps_gaps(self, day: BundleDay, journey: Journey) -> bool:
        timetable, changes = day.search.timetable, day.changes
        change_seconds, sources, targets, seconds = changes.rules
        for (_, alight, _), (board, _, approach) in pairwise(journey.rides):
            source, target = changes.call_twin[timetable.event_slot[[alight, board]] >> RANK_BITS]
            rule = next(iter(seconds[(sources == source) & (targets == target)]), None)
            gap = approach + change_seconds if rule is None else max(approach, rule)
            if rule == FORBIDDEN or timetable.event_arrival[alight] + gap > timetable.event_departure[board]:
                return False
        return True

    def _street_seconds(self, source: int, target: int) -> int:
        """The hierarchy proposes a way, and the graph's own edges say how long it takes."""
        if source == target:
            return 0
        ends = (Places.at_vertices(np.array([vertex], np.int32)) for vertex in (source, target))
        path = street_path(self._hierarchy, *ends).astype(np.int64)
        if len(path) == 0 or (path[0], path[-1]) != (source, target):
            return NEVER
        keys = path[:-1] * self._graph.vertex_count + path[1:]
        edges = np.searchsorted(self._edge_keys, keys).clip(max=len(self._edge_keys) - 1)
        return int(self._graph.edge_seconds[edges].sum()) if np.array_equal(self._edge_keys[edges], keys) else NEVER

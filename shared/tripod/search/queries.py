"""What every search is asked and what it answers: many queries at once, as columns.

Times count seconds from the start of the timetable's day.
"""

from typing import Literal, NamedTuple

import numpy as np

from tripod.core.arrays import NEVER, BoolArray, Int32Array, Int64Array, offsets
from tripod.core.network import Places

Algorithm = Literal["bm-tb", "mctb", "tb"]
PHASES = ("street", "forward", "backward", "main", "unpack")
STREET, FORWARD, BACKWARD, MAIN, UNPACK = range(len(PHASES))
MOST_TRIPS = 30_000  # for a query that sets no limit


class Options(NamedTuple):
    """What a group of queries has in common."""

    algorithm: Algorithm = "bm-tb"
    arrive_by: bool = False
    arrival_slack: float = 1.25
    trip_slack: float = 1.25
    window_seconds: int = 0  # departures from the query's time to this much later; arrivals from this much earlier
    max_trips: int | None = None
    max_street_seconds: int | None = None


class Queries(NamedTuple):
    """Query `q` leads from origin `q` to destination `q`."""

    origins: Places
    destinations: Places
    direct_seconds: Int32Array  # a way that touches no vertex, as between two places on one edge; else NEVER
    time: Int32Array  # the earliest departure, or the latest arrival

    def take(self, queries: Int64Array) -> "Queries":
        """The queries with these numbers."""
        ends = self.origins.take(queries), self.destinations.take(queries)
        return Queries(*ends, self.direct_seconds[queries], self.time[queries])


class Answers(NamedTuple):
    """Each query's journeys, by arrival, then trips, then street time. A journey has one ride for each trip."""

    query_first_journey: Int32Array  # query -> its first journey; one more entry ends the last query
    journey_departure: Int32Array  # just in time for the first vehicle
    journey_arrival: Int32Array
    journey_street_seconds: Int32Array  # what its rides' approaches leave over is the last street leg
    journey_first_ride: Int32Array  # journey -> its first ride; one more entry ends the last journey
    ride_board_event: Int32Array  # stop events of the timetable
    ride_alight_event: Int32Array
    ride_approach_seconds: Int32Array  # street time from the origin, or from the ride before
    phase_nanoseconds: Int64Array  # [query, phase], in the order of PHASES

    def where(self, kept: BoolArray) -> "Answers":
        """The same queries with only these journeys."""
        trips = np.diff(self.journey_first_ride)
        rides = np.repeat(kept, trips)
        return Answers(
            offsets(kept.view(np.uint8)).view(np.int32)[self.query_first_journey],
            self.journey_departure[kept],
            self.journey_arrival[kept],
            self.journey_street_seconds[kept],
            offsets(trips[kept]).view(np.int32),
            self.ride_board_event[rides],
            self.ride_alight_event[rides],
            self.ride_approach_seconds[rides],
            self.phase_nanoseconds,
        )


class Cells(NamedTuple):
    """The journeys of a block of a matrix, without rides. Cells run row by row, each sorted like `Answers`."""

    cell_first_journey: Int32Array  # origin * destinations + destination -> its first journey; one more entry
    journey_arrival: Int32Array
    journey_trips: Int32Array
    journey_street_seconds: Int32Array


def trip_limit(max_trips: int | None) -> int:
    return MOST_TRIPS if max_trips is None else min(int(max_trips), MOST_TRIPS)


def street_limit(max_street_seconds: int | None) -> int:
    """The shortest street time that is too long."""
    return NEVER if max_street_seconds is None else min(int(max_street_seconds) + 1, NEVER)

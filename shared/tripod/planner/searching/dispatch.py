"""The path that every request takes: find its places and its day, then search in as few calls as can be."""

from collections.abc import Mapping
from time import perf_counter
from typing import NamedTuple

import numpy as np

from tripod.bundle.bundle import Bundle, BundleDay
from tripod.core.arrays import Int64Array
from tripod.core.errors import TripodError
from tripod.planner.searching.days import NO_DAY, Days
from tripod.planner.searching.ends import Ends, NamedPlaces, Refusals, Role, locate
from tripod.planner.searching.legs import Legs, unroll
from tripod.planner.searching.stops import Stops
from tripod.search.queries import Answers, Options, Queries
from tripod.streets.joining.direct import direct_seconds

EXPIRED = TripodError("expired", "The request was past its expires_at, so it was not searched: send it again.")


class Questions(NamedTuple):
    """Requests as columns."""

    origins: NamedPlaces
    destinations: NamedPlaces
    time: Int64Array  # Unix seconds
    rows_with: Mapping[Options, list[int]]  # in order; a row that is already refused may be left out


class Found(NamedTuple):
    """The journeys of the requests that share a day and options. Query `q` is the request in `rows[q]`."""

    rows: Int64Array
    day: BundleDay
    origins: Ends
    destinations: Ends
    answers: Answers
    legs: Legs
    snap_seconds: float  # for each request


class Dispatcher:
    """Searches one bundle. Thread-safe."""

    def __init__(self, bundle: Bundle) -> None:
        self.bundle = bundle
        self.stops = Stops(bundle.locations)
        self.days = Days(bundle)

    def locate(self, places: NamedPlaces, role: Role, refusals: Refusals) -> Ends:
        """See `tripod.planner.searching.ends.locate`."""
        return locate(self.bundle.streets, self.stops, places, role, refusals)

    def search(self, questions: Questions, refusals: Refusals) -> list[Found]:
        """Afterwards each row has journeys in the result, or a reason in `refusals`."""
        started = perf_counter()
        origins = self.locate(questions.origins, "origin", refusals)
        destinations = self.locate(questions.destinations, "destination", refusals)
        snap_seconds = (perf_counter() - started) / max(1, len(questions.time))
        results = []
        for options, candidates in questions.rows_with.items():
            for number, rows in self._by_day(questions.time, candidates, options.arrive_by, refusals).items():
                day, searcher = self.days.open(number)
                starts, ends = origins.take(rows), destinations.take(rows)
                direct = direct_seconds(self.bundle.streets, starts.snapped, ends.snapped)
                time = (questions.time[rows] - day.start).astype(np.int32)
                answers = searcher.search(
                    Queries(starts.snapped.outgoing, ends.snapped.incoming, direct, time), options
                )
                legs = unroll(answers, day.search.timetable, starts.location, ends.location, self.stops.parent)
                results.append(Found(rows, day, starts, ends, answers, legs, snap_seconds))
                first = answers.query_first_journey
                refusals |= dict.fromkeys(rows[first[1:] == first[:-1]].tolist(), no_journey(options))
        return results

    def _by_day(
        self, time: Int64Array, candidates: list[int], arrive_by: bool, refusals: Refusals
    ) -> dict[int, Int64Array]:
        rows = np.array([row for row in candidates if row not in refusals] if refusals else candidates, np.int64)
        days = self.days.choose(time[rows], arrive_by)
        groups = {day: rows[days == day] for day in set(days.tolist())}
        if NO_DAY in groups:
            refusals |= {row: self.days.not_covered(int(time[row])) for row in groups.pop(NO_DAY).tolist()}
        return groups


def no_journey(options: Options) -> TripodError:
    """Why a search found nothing."""
    if options.max_trips is None and options.max_street_seconds is None:
        return TripodError("no_journey", "No journey joins these places in the timetable: try another time or place.")
    return TripodError("no_journey", "No journey keeps to max_trips and max_street_seconds: try higher limits.")

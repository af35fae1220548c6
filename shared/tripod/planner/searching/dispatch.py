"""The path that every request takes: find its places and its day, then search in as few calls as can be."""

from collections import defaultdict
from collections.abc import Mapping
from time import perf_counter
from typing import NamedTuple

import numpy as np

from tripod.bundle.bundle import Bundle, BundleDay
from tripod.core.arrays import Int64Array, owners
from tripod.core.errors import TripodError
from tripod.planner.searching.days import NO_DAY, Days
from tripod.planner.searching.ends import Ends, NamedPlaces, Refusals, Role, locate
from tripod.planner.searching.horizon import explain, past_the_horizon
from tripod.planner.searching.legs import Legs, unroll
from tripod.planner.searching.shortlist import shortlisted
from tripod.planner.searching.stops import Stops
from tripod.search.queries import Answers, Options, Queries
from tripod.streets.joining.direct import direct_seconds

EXPIRED = TripodError("expired", "The request was past its expires_at, so it was not searched: send it again.")


class Wishes(NamedTuple):
    """All that a request asks beyond its places and its time."""

    options: Options
    shortlist: bool
    live: bool


class Questions(NamedTuple):
    """Requests as columns."""

    origins: NamedPlaces
    destinations: NamedPlaces
    time: Int64Array  # Unix seconds
    rows_with: Mapping[Wishes, list[int]]  # a row that is already refused may be left out


class Found(NamedTuple):
    """The journeys of requests that share a timetable and a kind of search. Query `q` is that in `rows[q]`."""

    rows: Int64Array
    day: BundleDay
    origins: Ends
    destinations: Ends
    answers: Answers
    legs: Legs
    snap_seconds: float  # for each request
    notes: dict[int, str]  # by row, for requests that have journeys


class Dispatcher:
    """Searches one bundle, or refuses every request if given a reason. Thread-safe."""

    def __init__(self, bundle: Bundle, refusal: TripodError | None = None) -> None:
        self.bundle = bundle
        self.stops = bundle.shared("stops", lambda: Stops(bundle.locations), bundle.manifest.network.locations)
        self.days = Days(bundle)
        self._refusal = refusal

    def locate(self, places: NamedPlaces, role: Role, refusals: Refusals) -> Ends:
        """See `tripod.planner.searching.ends.locate`."""
        if self._refusal:
            refusals |= dict.fromkeys(range(len(places.lat)), self._refusal) | refusals
        return locate(self.bundle.streets, self.stops, places, role, refusals)

    def search(self, questions: Questions, refusals: Refusals) -> list[Found]:
        """Afterwards each row has journeys in the result, or a reason in `refusals`.

        A row that is in two results has its journeys in the later one.
        """
        started = perf_counter()
        origins = self.locate(questions.origins, "origin", refusals)
        destinations = self.locate(questions.destinations, "destination", refusals)
        snap_seconds = (perf_counter() - started) / max(1, len(questions.time))
        kinds: dict[tuple[bool, ...], dict[int, Wishes]] = defaultdict(dict)
        for wishes, members in questions.rows_with.items():
            kind = wishes.options.arrive_by, wishes.options.window_seconds > 0, wishes.shortlist, wishes.live
            kinds[kind] |= {row: wishes for row in members if row not in refusals}
        results = []
        for (arrive_by, *_, live), asked in kinds.items():
            waiting = self._by_day(questions.time, np.array(sorted(asked), np.int64), arrive_by, live, refusals)
            while waiting:
                number, rows = waiting.pop(0)
                located = origins.take(rows), destinations.take(rows)
                found = self._find(self.days.day(number), rows, *located, questions.time[rows], asked, refusals)
                results.append(found._replace(snap_seconds=snap_seconds))
                first = found.answers.query_first_journey
                empty = rows[first[1:] == first[:-1]]
                if arrive_by and self.days.is_live(number):  # they would have had to leave before the snapshot
                    waiting += self._by_day(questions.time, empty, arrive_by, False, refusals)
                else:
                    refusals |= {row: no_journey(asked[row].options) for row in empty.tolist() if row not in refusals}
        return results

    def _by_day(
        self, time: Int64Array, rows: Int64Array, arrive_by: bool, live: bool, refusals: Refusals
    ) -> list[tuple[int, Int64Array]]:
        days = self.days.choose(time[rows], arrive_by, live)
        groups = {day: rows[days == day] for day in set(days.tolist())}
        if NO_DAY in groups:
            refusals |= {row: self.days.not_covered(int(time[row])) for row in groups.pop(NO_DAY).tolist()}
        return list(groups.items())

    def _find(
        self,
        day: BundleDay,
        rows: Int64Array,
        starts: Ends,
        ends: Ends,
        time: Int64Array,
        asked: Mapping[int, Wishes],
        refusals: Refusals,
    ) -> Found:
        options, (shared, shortlist, _) = [asked[row].options for row in rows.tolist()], asked[rows[0]]
        direct = direct_seconds(self.bundle.streets, starts.snapped, ends.snapped)
        queries = Queries(starts.snapped.outgoing, ends.snapped.incoming, direct, (time - day.start).astype(np.int32))
        answers, notes = day.searcher.search(queries, options), {}
        if day.predictions and shared.arrive_by and (live := self.bundle.manifest.live):
            answers = answers.where(answers.journey_departure >= live.snapshot_time - day.start)
        if doubts := past_the_horizon(answers, day, shared.arrive_by):
            wants_vehicles = np.array([own.max_trips != 0 for own in options])
            beyond, hopeless = (flags & wants_vehicles for flags in doubts)
            note, reason = (explain(day, self.bundle.timezone, shared.arrive_by, has) for has in (True, False))
            notes = dict.fromkeys(rows[beyond & ~hopeless].tolist(), note)
            refusals |= dict.fromkeys(rows[hopeless].tolist(), TripodError("no_journey", reason))
            answers = answers.where(~hopeless[owners(answers.query_first_journey)])
        if shortlist:
            answers = shortlisted(answers, queries.time, shared)
        legs = unroll(answers, day.search.timetable, day.labels, starts.location, ends.location, self.stops.parent)
        return Found(rows, day, starts, ends, answers, legs, 0.0, notes)


def no_journey(options: Options) -> TripodError:
    """Why a search found nothing."""
    if options.max_trips is None and options.max_street_seconds is None:
        return TripodError("no_journey", "No journey joins these places in the timetable: try another time or place.")
    return TripodError("no_journey", "No journey keeps to max_trips and max_street_seconds: try higher limits.")

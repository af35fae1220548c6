"""Runs that the schedule does not have: new ones, copies, and replacements with calls of their own."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from tripod.core.limits import MAX_TRIP_STOPS
from tripod.gtfs.fields import DAY
from tripod.gtfs.model import NO_SHAPE, NOT_AVAILABLE, TRIPS
from tripod.live.catalogue import Catalogue
from tripod.live.fields import SKIPPED_STOP, Note, UnusableError, absolute_time, clock, service_day
from tripod.live.matching import UNKNOWN_TRIP, candidates
from tripod.live.runs import Call, Run, RunKey
from tripod.live.snapshots import Message
from tripod.live.times import put_in_order

LONGEST_RUN_SECONDS = 7 * DAY


class Additions:
    """Their trips and headsigns get the rows after the schedule's."""

    def __init__(self, catalogue: Catalogue) -> None:
        self._catalogue, self._bundle = catalogue, catalogue.bundle
        self._trips: dict[tuple[str, int, int], int] = {}
        self._headsigns: dict[str, int] = {}

    def trips(self) -> pl.DataFrame:
        return pl.DataFrame([(*trip, None) for trip in self._trips], TRIPS, orient="row")

    def headsigns(self) -> pl.DataFrame:
        return pl.DataFrame({"text": list(self._headsigns)}, {"text": pl.String})

    def new(self, feed: str, update: Message, note: Note) -> Run:
        """A run of the stops and times that the update lists."""
        catalogue, trip = self._catalogue, update.trip
        line = catalogue.line_of.get((feed, trip.route_id))
        if line is None and (namesake := catalogue.trip_of.get((feed, trip.trip_id))) is not None:
            line = self._bundle.trips["line"][namesake]
        if line is None:
            raise UnusableError("added trips without a route that the static feed has")
        if not catalogue.line_wanted[line]:
            raise UnusableError("added trips of vehicles and routes that the build leaves out")
        calls = self.listed_calls(feed, update, note)
        day = service_day(trip.start_date)
        start = clock(trip.start_time) or 0
        # Without a date, runs of one id are still told apart by the day on which they end.
        day = day if day is not None and abs(day - calls[0].departure // DAY) < 7 else calls[-1].arrival // DAY
        return Run(RunKey(self._row(str(trip.trip_id), line, NO_SHAPE), day, start), calls)

    def copy(self, feed: str, update: Message, named: Message) -> Run:
        """A scheduled trip at another time. `named` has the copy's trip_id, start_date and start_time."""
        day, start = service_day(named.start_date), clock(named.start_time)
        if not named.trip_id or day is None or start is None:
            raise UnusableError("copies of trips without their own trip_id, start_date and start_time")
        if (row := self._catalogue.trip_of.get((feed, update.trip.trip_id))) is None:
            raise UnusableError(UNKNOWN_TRIP)
        original = self._any_run(row)
        later = self._catalogue.day_start(feed, day) - self._catalogue.day_start(feed, original.key.day)
        _, line, shape, _ = self._bundle.trips.row(row)
        return original.moved(
            RunKey(self._row(str(named.trip_id), line, shape), day, start), later + start - original.key.start
        )

    def listed_calls(self, feed: str, update: Message, note: Note, replaced: Sequence[Call] = ()) -> list[Call]:
        """Where the run that they replace had the same stop, its times are the scheduled ones."""
        calls, scheduled = list[Call](), {call.stop: call for call in reversed(replaced)}
        for listed in update.stop_time_update[:MAX_TRIP_STOPS]:
            stop, time = self._catalogue.stop_of.get((feed, listed.stop_id)), absolute_time(listed)
            if listed.schedule_relationship == SKIPPED_STOP:
                continue
            if stop is None or time is None or (calls and abs(time - calls[0].arrival) > LONGEST_RUN_SECONDS):
                note("skipped", "calls of added trips without a known stop and a time")
                continue
            leaves = listed.departure.time if abs(listed.departure.time - time) < DAY else time
            old, closed = scheduled.get(stop), NOT_AVAILABLE * self._catalogue.stop_closed[stop]
            near = old and abs(old.arrival - time) < LONGEST_RUN_SECONDS
            due = (old.arrival, old.departure) if old and near else (time, leaves)
            ways = listed.stop_time_properties
            calls.append(
                Call(
                    stop,
                    listed.stop_sequence,
                    time,
                    leaves,
                    *due,
                    closed or ways.pickup_type,
                    closed or ways.drop_off_type,
                )
            )
        if len(calls) < 2:
            raise UnusableError("added or replacing trips with fewer than two stops that have a time")
        put_in_order(calls, set(range(len(calls))), set(), note)
        text = str(update.trip_properties.trip_headsign) or self._catalogue.stop_name[calls[-1].stop]
        headsign = self._headsigns.setdefault(text, self._bundle.headsigns.height + len(self._headsigns))
        for call in calls:
            call.headsign = headsign
        return calls

    def _any_run(self, row: int) -> Run:
        for day in map(self._bundle.open_day, self._catalogue.entries):
            if np.any(day.labels.trip_row == row):
                return candidates([self._catalogue.runs_of(day)], row)[0].run()
        raise UnusableError("copies of trips that run on no date of this version")

    def _row(self, name: str, line: int, shape: int) -> int:
        return self._trips.setdefault((name, line, shape), self._bundle.trips.height + len(self._trips))

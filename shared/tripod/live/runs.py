"""A run: one trip on one service day, which is what an update speaks of."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from tripod.bundle.bundle import BundleDay
from tripod.core.arrays import offsets
from tripod.core.network import Trips
from tripod.gtfs.calendars import day_of
from tripod.gtfs.model import NOT_AVAILABLE, UPDATED, Labels, Predictions, events_of


class RunKey(NamedTuple):
    row: int  # of the bundle's trips
    day: int  # the service day, from 1970
    start: int  # in seconds of that day; it tells the runs of a frequency apart


@dataclass(slots=True)
class Call:
    stop: int
    sequence: int
    arrival: int  # Unix seconds
    departure: int
    scheduled_arrival: int
    scheduled_departure: int
    pickup: int = 0
    drop_off: int = 0
    headsign: int = 0
    distance: float = float("nan")


@dataclass
class Run:
    key: RunKey
    calls: list[Call]
    approximate: bool = False
    state: int = UPDATED

    def moved(self, key: RunKey, seconds: int) -> Self:
        """The same calls, scheduled so much later."""
        calls = []
        for call in self.calls:
            arrival, departure = call.scheduled_arrival + seconds, call.scheduled_departure + seconds
            times = {"arrival": arrival, "departure": departure}
            calls.append(replace(call, scheduled_arrival=arrival, scheduled_departure=departure, **times))
        return replace(self, key=key, calls=calls)


class DayRuns:
    """The runs of a date's schedule, as they were before they were joined and grouped."""

    def __init__(self, day: BundleDay) -> None:
        self.day = day
        _, held = np.unique(day.labels.trip_number, return_index=True)
        self.labels, timetable = day.labels.take(held), day.search.timetable
        first, events = events_of(day.labels.trip_first_event, held)
        self.trips = Trips(
            first,
            timetable.event_stop[events].astype(np.int32),
            timetable.event_arrival[events],
            timetable.event_departure[events],
            self.labels.event_pickup != NOT_AVAILABLE,
            self.labels.event_drop_off != NOT_AVAILABLE,
        )
        self._by_row = np.argsort(self.labels.trip_row, kind="stable")
        self._rows = self.labels.trip_row[self._by_row].astype(np.int64)

    def of_trip(self, row: int) -> dict[RunKey, int]:
        """The number of each of a trip's runs."""
        labels, date = self.labels, day_of(self.day.date)
        numbers = self._by_row[self._rows.searchsorted(row) : self._rows.searchsorted(row + 1)].tolist()
        return {RunKey(row, date + int(labels.trip_day[one]), int(labels.trip_start[one])): one for one in numbers}

    def span(self, number: int) -> tuple[int, int]:
        """When a run starts and ends, in Unix seconds."""
        (first, end), trips = self.trips.trip_first_event[number : number + 2], self.trips
        return self.day.start + int(trips.event_departure[first]), self.day.start + int(trips.event_arrival[end - 1])

    def run(self, key: RunKey, number: int) -> Run:
        trips, labels = self.trips, self.labels
        events = slice(*trips.trip_first_event[number : number + 2])
        times = [column[events].astype(np.int64) + self.day.start for column in trips[2:4]]
        columns = [
            *(column[events] for column in (trips.event_stop, labels.event_sequence)),
            *times * 2,
            *(
                c[events]
                for c in (labels.event_pickup, labels.event_drop_off, labels.event_headsign, labels.event_distance)
            ),
        ]
        calls = list(map(Call, *(column.tolist() for column in columns)))
        return Run(key, calls, bool(labels.trip_approximate[number]))


def as_columns(runs: Sequence[Run], numbers: Sequence[int], day: BundleDay) -> tuple[Trips, Labels, Predictions]:
    """Runs in the form and on the clock of a date's trips."""
    first = offsets(np.array([len(run.calls) for run in runs], np.int64)).astype(np.int32)
    calls = [call for run in runs for call in run.calls]

    def column(name: str, dtype: type, less: int = 0) -> np.ndarray:
        return np.array([getattr(call, name) - less for call in calls], dtype)

    pickup, drop_off = column("pickup", np.uint8), column("drop_off", np.uint8)
    arrival, departure = column("arrival", np.int32, day.start), column("departure", np.int32, day.start)
    trips = Trips(
        first, column("stop", np.int32), arrival, departure, pickup != NOT_AVAILABLE, drop_off != NOT_AVAILABLE
    )
    labels = Labels(
        trip_first_event=first,
        trip_number=np.array(numbers, np.int32),
        trip_row=np.array([run.key.row for run in runs], np.int32),
        trip_approximate=np.array([run.approximate for run in runs], np.bool_),
        trip_day=np.array([run.key.day - day_of(day.date) for run in runs], np.int16),
        trip_start=np.array([run.key.start for run in runs], np.int32),
        event_headsign=column("headsign", np.int32),
        event_pickup=pickup,
        event_drop_off=drop_off,
        event_distance=column("distance", np.float32),
        event_sequence=column("sequence", np.uint32),
    )
    predictions = Predictions(
        np.array([run.state for run in runs], np.uint8),
        arrival - column("scheduled_arrival", np.int32, day.start),
        departure - column("scheduled_departure", np.int32, day.start),
    )
    return trips, labels, predictions

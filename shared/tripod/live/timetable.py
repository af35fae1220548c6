"""A date's timetable with changed runs in place of the scheduled ones."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from tripod.core.arrays import BoolArray, Int32Array, Int64Array
from tripod.core.network import Trips
from tripod.gtfs.model import SCHEDULED, Links, Predictions, events_of, joined, take_trips
from tripod.live.runs import DayRuns, Run, RunKey, as_columns
from tripod.timetable.assembly import Assembled, assemble
from tripod.timetable.twins import Rulebook


class LiveTimetable(NamedTuple):
    assembled: Assembled  # its labels keep the schedule's trip numbers
    predictions: Predictions
    differs: BoolArray  # by trip number: the searches would notice the change
    new_stops: Int32Array  # at which some run calls that did not before


def apply_runs(
    schedule: DayRuns, runs: Mapping[RunKey, Run | None], now: int, book: Rulebook, row_line: Int32Array
) -> LiveTimetable | None:
    """From `now` on. None if no change concerns this date then."""
    day, count = schedule.day, len(schedule.labels.trip_row)
    changed, cancelled, added = dict[int, Run](), [], count
    for key, run in runs.items():
        number = schedule.of_trip(key.row).get(key)
        was_due = number is not None and schedule.span(number)[1] >= now
        is_due = run is not None and (
            run.calls[-1].arrival >= max(now, day.start + day.since)
            and run.calls[0].departure < day.start + day.horizon
        )
        if run is not None and is_due:
            changed[added if number is None else number] = run
            added += number is None
        elif number is not None and was_due:
            cancelled.append(number)
    if not changed and not cancelled:
        return None

    own_trips, own_labels, own = as_columns(list(changed.values()), list(changed), day)
    # Runs keep their order, which breaks ties: the schedule's shortcuts rely on it.
    source = np.arange(added)
    source[list(changed)] = count + np.arange(len(changed))
    running = np.delete(np.arange(added), cancelled)
    everything = joined([schedule.trips, own_trips])
    trips, labels = take_trips(everything, source[running]), joined([schedule.labels, own_labels]).take(source[running])
    assembled = assemble(book, row_line, trips, labels, _links_left(day.links, running, trips), now - day.start)

    held = source[assembled.labels.trip_number]
    _, events = events_of(everything.trip_first_event, held)
    on_time = np.zeros(len(schedule.trips.event_stop), np.int32)
    predictions = Predictions(
        np.append(np.full(count, SCHEDULED, np.uint8), own.trip_state)[held],
        np.append(on_time, own.event_arrival_delay)[events],
        np.append(on_time, own.event_departure_delay)[events],
    )
    return LiveTimetable(assembled, predictions, *_differences(everything, count, list(changed), added))


def _links_left(links: Links, running: Int64Array, trips: Trips) -> Links:
    """Those between running trips whose times still allow it, by their new positions."""
    both = np.isin(links.source, running) & np.isin(links.target, running)
    source, target = (running.searchsorted(end[both]).astype(np.int32) for end in links)
    first = trips.trip_first_event
    in_time = trips.event_arrival[first[source + 1] - 1] <= trips.event_departure[first[target]]
    return Links(source[in_time], target[in_time])


def _differences(trips: Trips, count: int, numbers: list[int], total: int) -> tuple[BoolArray, Int32Array]:
    """`trips` has the schedule's `count` runs, then the changed ones with these numbers."""
    differs, new_stops, first = np.zeros(total, np.bool_), [np.empty(0, np.int32)], trips.trip_first_event.tolist()
    for position, number in enumerate(numbers, count):
        new = slice(*first[position : position + 2])
        old = slice(*first[number : number + 2]) if number < count else slice(0)
        differs[number] = not all(np.array_equal(column[old], column[new]) for column in trips[1:])
        if not np.array_equal(trips.event_stop[old], trips.event_stop[new]):
            new_stops.append(trips.event_stop[new])
    return differs, np.concatenate(new_stops)

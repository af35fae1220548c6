"""Which runs of a feed belong to a date's timetable, and their times on that date's clock."""

import datetime as dt
from typing import NamedTuple
from zoneinfo import ZoneInfo

import numpy as np

from tripod.core.arrays import Int32Array, Int64Array, offsets, ranges
from tripod.core.network import Trips
from tripod.core.report import Finding, Kind, finding
from tripod.gtfs.calendars import date_of, day_of
from tripod.gtfs.feed import Feed
from tripod.gtfs.fields import DAY
from tripod.gtfs.model import NOT_AVAILABLE, Labels, Links
from tripod.gtfs.seats import link_trips


class Selection(NamedTuple):
    """Consecutive runs of some of a feed's series. A series occurs once for each service day."""

    series: Int64Array
    day: Int64Array
    start: Int64Array  # of the first selected run, in seconds from the start of the span
    clock: Int64Array  # the same in seconds of its service day
    size: Int64Array


class Numbering(NamedTuple):
    """A feed's numbers in the schedule of all feeds."""

    location: Int32Array
    first_line: int
    first_trip: int
    first_headsign: int


def local_time(date: dt.date, hour: int, zone: ZoneInfo) -> int:
    """Unix seconds when the zone's clocks first show this hour, counted on from the date's midnight."""
    return int((dt.datetime.combine(date, dt.time(), zone) + dt.timedelta(hours=hour)).timestamp())


def service_day_start(date: dt.date, zone: ZoneInfo) -> int:
    """Unix seconds from which the times of a service day count."""
    return local_time(date, 12, zone) - DAY // 2


def select_runs(feed: Feed, start: int, end: int) -> Selection:
    """The runs that end at or after `start` and begin before `end`, in Unix seconds."""
    runs = feed.runs
    duration, has_calls = feed.trip_duration[runs.trip], feed.trip_call_count[runs.trip] > 0
    latest = int((runs.start + (runs.size - 1) * runs.headway + duration).max())
    parts = [Selection(*np.empty((5, 0), np.int64))]
    # A service day starts within a day of its date's midnight in UTC.
    for day in range(max(feed.days[0], (start - latest) // DAY - 1), min(feed.days[1], end // DAY + 1) + 1):
        series = np.flatnonzero(feed.calendar.running(day)[runs.service] & has_calls)
        origin = service_day_start(date_of(day), feed.zone)
        leaves, headway = origin - start + runs.start[series], runs.headway[series]
        first = np.maximum(0, -((leaves + duration[series]) // headway))
        size = np.minimum(runs.size[series], -((leaves - (end - start)) // headway)) - first
        part = series, np.full(len(series), day), leaves + first * headway, runs.start[series] + first * headway, size
        parts.append(Selection(*(column[size > 0] for column in part)))
    return Selection(*map(np.concatenate, zip(*parts, strict=True)))


def event_counts(feed: Feed, selection: Selection) -> Int64Array:
    """The stop events that each entry expands to."""
    return selection.size * feed.trip_call_count[feed.runs.trip[selection.series]]


def expand(feed: Feed, selection: Selection, numbering: Numbering, date: dt.date) -> tuple[Trips, Labels, Links]:
    """The selected runs as trips, numbered from 0."""
    series, day = np.repeat(selection.series, selection.size), np.repeat(selection.day, selection.size)
    run = ranges(np.zeros_like(selection.size), selection.size)
    later = run * feed.runs.headway[series]
    trip, calls = feed.runs.trip[series], feed.calls
    counts = feed.trip_call_count[trip]
    first, call = offsets(counts).astype(np.int32), ranges(feed.trip_first_call[trip], counts)
    shift = np.repeat((np.repeat(selection.start, selection.size) + later).astype(np.int32), counts)
    pickup, drop_off = calls.pickup[call], calls.drop_off[call]
    trips = Trips(
        trip_first_event=first,
        event_stop=calls.stop[call],
        event_arrival=calls.arrival[call] + shift,
        event_departure=calls.departure[call] + shift,
        event_can_board=pickup != NOT_AVAILABLE,
        event_can_alight=drop_off != NOT_AVAILABLE,
    )
    labels = Labels(
        trip_first_event=first,
        trip_number=np.arange(len(trip), dtype=np.int32),
        trip_row=trip.astype(np.int32),
        trip_approximate=feed.runs.approximate[series],
        trip_day=(day - day_of(date)).astype(np.int16),
        trip_start=(np.repeat(selection.clock, selection.size) + later - feed.trip_lead[trip]).astype(np.int32),
        event_headsign=np.where((headsign := calls.headsign[call]) > 0, headsign + numbering.first_headsign, 0),
        event_pickup=pickup,
        event_drop_off=drop_off,
        event_distance=calls.distance[call],
        event_sequence=calls.sequence[call],
    )
    return (
        trips._replace(event_stop=numbering.location[trips.event_stop]),
        labels._replace(trip_row=labels.trip_row + numbering.first_trip),
        link_trips(feed.seats, feed.locations, trips, labels),
    )


def account(feed: Feed, selection: Selection, date: dt.date) -> list[Finding]:
    """From the feed's rows for this service day to the timetable's stop events: read less skipped is what it holds."""
    runs, events = feed.runs, event_counts(feed, selection)
    sizes = runs.size * feed.calendar.running(day_of(date))[runs.service]
    listed, usable = (int(sizes @ counts[runs.trip]) for counts in (feed.trip_listed_count, feed.trip_call_count))
    own = events[selection.day == day_of(date)].sum()
    entries: list[tuple[Kind, str, int]] = [
        ("read", f"stop events listed for service day {date}, with frequencies expanded", listed),
        ("skipped", f"stop events of {date} in rows and trips that were skipped", listed - usable),
        ("skipped", f"stop events of {date} whose trips run wholly within other dates' timetables", usable - own),
        ("read", f"stop events of other service days that run on {date} or early next morning", events.sum() - own),
    ]
    return [finding(kind, feed.name, "stop_times.txt", message, count) for kind, message, count in entries if count]

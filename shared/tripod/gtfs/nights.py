"""How far a date's timetable reaches into the days around it."""

import datetime as dt
from collections.abc import Sequence
from zoneinfo import ZoneInfo

import numpy as np

from tripod.core.arrays import Int64Array
from tripod.gtfs.day import local_time, select_runs
from tripod.gtfs.feed import Feed

HOUR = 3600
USUAL_HORIZON_HOUR, LATEST_HORIZON_HOUR = 8, 24
EARLIEST_HOUR = -12
# A night trip takes this long and is under way at this hour. No city has one.
NIGHT_TRIP_SECONDS, DEAD_OF_NIGHT_HOUR = 4 * HOUR, 3
CONNECTION_HOURS = 6  # for its feeders before it, and for onward trips after it


def hours_covered(feeds: Sequence[Feed], date: dt.date, zone: ZoneInfo) -> tuple[int, int]:
    """The first hour, from the date's midnight, and the horizon's hour next day."""
    starts, _ = _night_trips(feeds, date, zone)
    _, ends = _night_trips(feeds, date + dt.timedelta(days=1), zone)
    first = max(starts.min() // HOUR - CONNECTION_HOURS, EARLIEST_HOUR) if len(starts) else 0
    last = min(-(-ends.max() // HOUR) + CONNECTION_HOURS, LATEST_HORIZON_HOUR) if len(ends) else USUAL_HORIZON_HOUR
    return int(first), int(last)


def _night_trips(feeds: Sequence[Feed], date: dt.date, zone: ZoneInfo) -> tuple[Int64Array, Int64Array]:
    """When those that run into this date start and end, in seconds from its midnight."""
    time, starts, ends = local_time(date, DEAD_OF_NIGHT_HOUR, zone), [], []
    for feed in feeds:
        running = select_runs(feed, time, time + 1)
        duration = feed.trip_duration[feed.runs.trip[running.series]]
        start, long = running.start + DEAD_OF_NIGHT_HOUR * HOUR, duration >= NIGHT_TRIP_SECONDS
        starts.append(start[long])
        ends.append((start + (running.size - 1) * feed.runs.headway[running.series] + duration)[long])
    return np.concatenate(starts), np.concatenate(ends)

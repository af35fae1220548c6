"""The fields of a trip update, and what becomes of one that cannot be used."""

import datetime as dt
import re
from collections.abc import Callable

from tripod.core.report import Kind
from tripod.gtfs.calendars import day_of
from tripod.live.snapshots import LATEST_TIME, Message

Note = Callable[[Kind, str], None]  # counts one more of something in the report

SKIPPED_STOP, NO_DATA = 1, 2  # of a stop update's `schedule_relationship`


class UnusableError(Exception):
    """Why a trip update is skipped, in the report's words."""


def service_day(text: str) -> int | None:
    """A `start_date` in days from 1970, if there is one."""
    if not text:
        return None
    try:
        date = dt.date.fromisoformat(text)
    except (ValueError, TypeError):
        date = dt.date.min
    if not 1970 <= date.year < 2200:
        raise UnusableError("updates whose start_date is not YYYYMMDD")
    return day_of(date)


def clock(text: str) -> int | None:
    """A `start_time` in seconds, if there is one that can be read."""
    found = re.fullmatch(r"\s*([0-9]{1,3}):([0-5][0-9])(?::([0-5][0-9]))?\s*", str(text))
    return 3600 * int(found[1]) + 60 * int(found[2]) + int(found[3] or 0) if found else None


def absolute_time(stop_update: Message) -> int | None:
    """Its arrival, else its departure, if either is given as a time."""
    time = stop_update.arrival.time or stop_update.departure.time
    return time if 0 < time < LATEST_TIME else None

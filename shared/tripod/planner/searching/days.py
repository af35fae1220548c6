"""Which date's timetable answers a request, and the searcher for it."""

import datetime as dt
from zoneinfo import ZoneInfo

import numpy as np

from tripod.bundle.bundle import Bundle, BundleDay
from tripod.core.arrays import Int64Array
from tripod.core.errors import TripodError
from tripod.search.searcher import Searcher

NO_DAY = -1


class Days:
    """A bundle's dates, numbered in order."""

    def __init__(self, bundle: Bundle) -> None:
        self._bundle = bundle
        self._zone = ZoneInfo(bundle.timezone)
        self._covered = bundle.covered_dates()
        entries = sorted(bundle.manifest.days, key=lambda entry: entry.date)
        next_midnights = [dt.datetime.combine(e.date + dt.timedelta(days=1), dt.time(), self._zone) for e in entries]
        self._start = np.array([entry.start for entry in entries], np.int64)
        self._end = np.array([midnight.timestamp() for midnight in next_midnights], np.int64)
        self._horizon = np.array([entry.start + entry.horizon for entry in entries], np.int64)
        self._searchers: dict[int, Searcher] = {}

    def choose(self, time: Int64Array, arrive_by: bool) -> Int64Array:
        """The day for each Unix time, or NO_DAY."""
        own = self._start.searchsorted(time, "right") - 1
        own[time >= self._end[own]] = NO_DAY
        if not arrive_by:
            return own
        # Whoever must arrive early in the morning may have to leave the evening before.
        before = self._end.searchsorted(time, "right") - 1
        return np.where((before != NO_DAY) & (time < self._horizon[before]), before, own)

    def open(self, number: int) -> tuple[BundleDay, Searcher]:
        """A day, and the searcher that all days with its timetable share."""
        day = self._bundle.day(self._bundle.dates[number])
        if (key := id(day.search)) not in self._searchers:
            self._searchers.setdefault(key, Searcher(self._bundle.hierarchy, day.search))
        return day, self._searchers[key]

    def not_covered(self, time: int) -> TripodError:
        """Why a time has NO_DAY."""
        date = dt.datetime.fromtimestamp(time, self._zone).date()
        return TripodError(
            "outside_service_dates",
            f"The bundle has no timetable for {date}: ask for a date that it covers ({self._covered}), "
            f"or build with --date {date}.",
        )

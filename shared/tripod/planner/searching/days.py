"""Which date's timetable answers a request."""

import datetime as dt
from zoneinfo import ZoneInfo

import numpy as np

from tripod.bundle.bundle import Bundle, BundleDay
from tripod.core.arrays import Int64Array
from tripod.core.errors import TripodError

NO_DAY = -1


class Days:
    """A bundle's timetables, numbered: those of the schedule by date, then the live ones."""

    def __init__(self, bundle: Bundle) -> None:
        self._bundle = bundle
        self._zone = ZoneInfo(bundle.timezone)
        self._covered = bundle.covered_dates()
        manifest = bundle.manifest
        scheduled = sorted([*manifest.days, *manifest.eves], key=lambda entry: entry.date)
        live = manifest.live.days if manifest.live else []
        self._entries = [*scheduled, *live]
        self._opened: dict[int, BundleDay] = {}
        midnights = [dt.datetime.combine(e.date + dt.timedelta(days=1), dt.time(), self._zone) for e in scheduled]
        self._start = np.array([entry.start + max(entry.since, 0) for entry in scheduled], np.int64)
        self._end = np.array([midnight.timestamp() for midnight in midnights], np.int64)
        self._horizon = np.array([entry.start + entry.horizon for entry in scheduled], np.int64)
        self._horizon[[entry in manifest.eves for entry in scheduled]] = 0  # nothing runs the evening before
        self._snapshot_time = manifest.live.snapshot_time if manifest.live else None
        numbers = {entry.date: number for number, entry in enumerate(live, len(scheduled))}
        self._live_of = np.array([*(numbers.get(entry.date, NO_DAY) for entry in scheduled), NO_DAY])

    def choose(self, time: Int64Array, arrive_by: bool, live: bool = True) -> Int64Array:
        """The timetable for each Unix time, or NO_DAY."""
        own = chosen = self._start.searchsorted(time, "right") - 1
        own[time >= self._end[own]] = NO_DAY
        if arrive_by:  # whoever must arrive early in the morning may have to leave the evening before
            before = self._end.searchsorted(time, "right") - 1
            chosen = np.where((before != NO_DAY) & (time < self._horizon[before]), before, own)
        if not live or self._snapshot_time is None:
            return chosen
        # A date that was over when the snapshot was taken has no live timetable.
        updated = self._live_of[np.where(self._end[chosen] <= self._snapshot_time, own, chosen)]
        return np.where((updated != NO_DAY) & (time >= self._snapshot_time), updated, chosen)

    def is_live(self, number: int) -> bool:
        return number >= len(self._start)

    def day(self, number: int) -> BundleDay:
        if number not in self._opened:
            self._opened[number] = self._bundle.open_day(self._entries[number])
        return self._opened[number]

    def departing(self, time: int, live: bool = True) -> BundleDay:
        """The timetable for journeys that leave at this Unix time."""
        number = int(self.choose(np.array([time]), False, live)[0])
        if number == NO_DAY:
            raise self.not_covered(time)
        return self.day(number)

    def not_covered(self, time: int) -> TripodError:
        """Why a time has NO_DAY."""
        date = dt.datetime.fromtimestamp(time, self._zone).date()
        return TripodError(
            "outside_service_dates",
            f"The bundle has no timetable for {date}: ask for a date that it covers ({self._covered}), "
            f"or build with --date {date}.",
        )

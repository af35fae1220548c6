"""What a schedule's ids stand for. It is kept from one snapshot to the next."""

import datetime as dt
from collections import defaultdict
from collections.abc import Collection
from functools import cached_property
from zoneinfo import ZoneInfo

import polars as pl

from tripod.bundle.bundle import Bundle, BundleDay
from tripod.bundle.manifest import DayEntry
from tripod.gtfs.calendars import date_of
from tripod.gtfs.day import service_day_start
from tripod.gtfs.model import STOP
from tripod.gtfs.rider import takes_line
from tripod.live.runs import DayRuns


class Catalogue:
    """Ids are looked up as (feed, id)."""

    def __init__(self, bundle: Bundle) -> None:
        self.bundle, manifest = bundle, bundle.manifest
        self.feeds = manifest.feeds
        self._zones = dict(zip(manifest.feeds, map(ZoneInfo, manifest.feed_timezones), strict=True))
        self._days: dict[dt.date, DayRuns] = {}
        places = bundle.locations.with_row_index("row").with_columns(station=pl.coalesce("parent", "row"))
        self.stop_of = _rows_by_id(places.filter(kind=STOP))
        self.station_of = {(feed, name): station for feed, name, station in places["feed", "id", "station"].rows()}
        self.stop_station: list[int] = places["station"].to_list()
        self.stop_closed: list[bool] = places["closed"].to_list()
        self.stop_name: list[str] = places["name"].to_list()
        self.line_of = _rows_by_id(bundle.lines.with_row_index("row"))
        wanted = takes_line(manifest.options.vehicles, manifest.options.without_routes)
        self.line_wanted: list[bool] = bundle.lines.select(wanted).to_series().to_list()
        self.trip_of = _rows_by_id(
            bundle.trips.with_row_index("row").with_columns(feed=bundle.lines["feed"].gather(bundle.trips["line"]))
        )

    @cached_property
    def trips_of_line(self) -> dict[int, list[tuple[int, int | None]]]:
        """The row and direction of each."""
        found = defaultdict(list)
        for row, (line, direction) in enumerate(self.bundle.trips["line", "direction"].rows()):
            found[line].append((row, direction))
        return found

    @property
    def entries(self) -> list[DayEntry]:
        return sorted(self.bundle.entries, key=lambda entry: entry.date)

    def days(self, dates: Collection[dt.date]) -> list[DayRuns]:
        """Those of these dates that have a timetable. The others are forgotten."""
        self._days = {date: runs for date, runs in self._days.items() if date in dates}
        return [self.runs_of(self.bundle.open_day(entry)) for entry in self.entries if entry.date in dates]

    def runs_of(self, day: BundleDay) -> DayRuns:
        if day.date not in self._days:
            self._days[day.date] = DayRuns(day)
        return self._days[day.date]

    def day_start(self, feed: str, day: int) -> int:
        """Unix seconds from which a feed counts the times of a service day."""
        return service_day_start(date_of(day), self._zones[feed])


def _rows_by_id(table: pl.DataFrame) -> dict[tuple[str, str], int]:
    return {(feed, name): row for feed, name, row in table["feed", "id", "row"].rows()}

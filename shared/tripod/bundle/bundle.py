"""One version of a network, opened. Each part is fetched, verified and checked when it is first used."""

import datetime as dt
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
import polars as pl

from tripod.bundle.dates import describe_dates
from tripod.bundle.manifest import DayEntry, Manifest, Part, damaged
from tripod.bundle.parts import Parts
from tripod.bundle.stored_streets import read_streets
from tripod.core.errors import TripodError
from tripod.core.network import ChangeRules
from tripod.gtfs.model import Labels, Shapes
from tripod.search.day import Day, check_day
from tripod.shortcuts.model import Shortcuts
from tripod.streets.checks import check_streets
from tripod.streets.model import Streets
from tripod.streets.routing.hierarchy import Hierarchy, check_hierarchy
from tripod.timetable.model import Timetable


class BundleDay(NamedTuple):
    """A date's timetable, ready to search. Its times are seconds from `start`."""

    date: dt.date
    start: int  # the date's local midnight, in Unix seconds
    horizon: int
    search: Day  # the same object for all dates with this timetable
    labels: Labels


class Bundle:
    """Immutable, and safe to use from many threads. Its memory is released with the last reference to it."""

    def __init__(self, version: str, manifest: Manifest, parts: Parts) -> None:
        self.version = version
        self.manifest = manifest
        self.timezone = manifest.timezone
        self._entries = {entry.date: entry for entry in manifest.days}
        self.dates = sorted(self._entries)
        self._parts = parts
        self._days: dict[dt.date, BundleDay] = {}
        self._searches: dict[Part, Day] = {}  # by timetable
        self._loading_day = threading.Lock()

    @cached_property
    def streets(self) -> Streets:
        streets = read_streets(self._parts, self.manifest.network.streets, self.manifest.format)
        with self._checking("streets"):
            check_streets(streets)
            _require(streets.graph.stop_count == self.manifest.stop_count, "they have other stops")
        return streets

    @cached_property
    def hierarchy(self) -> Hierarchy:
        hierarchy, graph = self._parts.tree(Hierarchy, self.manifest.network.hierarchy), self.streets.graph
        with self._checking("street hierarchy"):
            check_hierarchy(hierarchy)
            same_graph = (hierarchy.stop_count, hierarchy.vertex_count) == (graph.stop_count, graph.vertex_count)
            _require(same_graph, "it belongs to other streets")
        return hierarchy

    @cached_property
    def rules(self) -> ChangeRules:
        return self._parts.tree(ChangeRules, self.manifest.network.rules)

    @cached_property
    def shapes(self) -> Shapes:
        shapes = self._parts.tree(Shapes, self.manifest.network.shapes)
        first, *points = shapes
        with self._checking("shapes"):
            _require(first[0] == 0 and (np.diff(first) >= 0).all(), "their offsets are out of order")
            _require(all(column.shape == (first[-1],) for column in points), "points are missing")
        return shapes

    @cached_property
    def locations(self) -> pl.DataFrame:
        return self._parts.table(self.manifest.network.locations)

    @cached_property
    def lines(self) -> pl.DataFrame:
        return self._parts.table(self.manifest.network.lines)

    @cached_property
    def trips(self) -> pl.DataFrame:
        return self._parts.table(self.manifest.network.trips)

    @cached_property
    def headsigns(self) -> pl.DataFrame:
        return self._parts.table(self.manifest.network.headsigns)

    def day(self, date: dt.date) -> BundleDay:
        if date not in self._entries:
            raise TripodError(
                "outside_service_dates",
                f"There is no timetable for {date}; choose a date that the bundle covers: {self.covered_dates()}.",
            )
        if date not in self._days:
            with self._loading_day:
                if date not in self._days:
                    self._days[date] = self._load_day(self._entries[date])
        return self._days[date]

    def covered_dates(self) -> str:
        return describe_dates(self.dates)

    def load(self) -> Self:
        """Fetch, verify and check everything now. The store is not needed afterwards."""
        for name in type(self.manifest.network).model_fields:
            getattr(self, name)
        for date in self.dates:
            self.day(date)
        return self

    def _load_day(self, entry: DayEntry) -> BundleDay:
        with self._checking(f"timetable of {entry.date}"):
            if entry.timetable not in self._searches:
                timetable = self._parts.tree(Timetable, entry.timetable)
                shortcuts = self._parts.tree(Shortcuts, entry.search.shortcuts)
                day = self._parts.tree(Day, entry.search.index, timetable=timetable, shortcuts=shortcuts)
                check_day(day, self.hierarchy)
                self._searches[entry.timetable] = day
            search, labels = self._searches[entry.timetable], self._parts.tree(Labels, entry.labels)
            self._check_labels(labels, search.timetable)
        return BundleDay(entry.date, entry.start, entry.horizon, search, labels)

    def _check_labels(self, labels: Labels, timetable: Timetable) -> None:
        trips, events = len(timetable.trip_first_event) - 1, len(timetable.event_stop)
        for name, column in labels._asdict().items():
            _require(column.shape == (trips if name.startswith("trip_") else events,), f"{name} has another length")
        for rows, table in ((labels.trip_row, self.trips), (labels.event_headsign, self.headsigns)):
            _require(rows.min(initial=0) >= 0 and rows.max(initial=-1) < len(table), "a label names no row")

    @contextmanager
    def _checking(self, what: str) -> Iterator[None]:
        try:
            yield
        except (ValueError, IndexError) as error:
            raise damaged(f"The {what} of version {self.version} cannot be used ({error})") from error


def _require(holds: bool | np.bool_, problem: str) -> None:
    if not holds:
        raise ValueError(problem)

"""One version of a network, opened. Each part is fetched, verified and checked when it is first used."""

import datetime as dt
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any, NamedTuple, Self, TypeVar

import numpy as np
import polars as pl

from tripod.bundle.dates import describe_dates
from tripod.bundle.manifest import DayEntry, LiveDay, Manifest, Part, damaged
from tripod.bundle.parts import Parts
from tripod.bundle.stored_days import read_day
from tripod.bundle.stored_labels import read_labels
from tripod.bundle.stored_streets import read_streets
from tripod.core.checks import check_indices, check_offsets
from tripod.core.errors import TripodError
from tripod.core.network import ChangeRules
from tripod.gtfs.model import TRIP_RULES, Labels, Links, Predictions, Shapes
from tripod.search.day import Day, check_day
from tripod.search.searcher import Searcher
from tripod.streets.checks import check_streets
from tripod.streets.model import PLACE_NAMES, Streets
from tripod.streets.routing.hierarchy import Hierarchy, check_hierarchy
from tripod.timetable.changes import Changes, check_changes
from tripod.timetable.model import Timetable

Loaded = TypeVar("Loaded")


class BundleDay(NamedTuple):
    """A date's timetable, ready to search. Its times are seconds from `start`."""

    date: dt.date
    start: int  # the date's local midnight, in Unix seconds
    since: int
    horizon: int
    search: Day  # like `changes` and `searcher`, the same object for all dates with this timetable
    changes: Changes
    searcher: Searcher
    labels: Labels
    links: Links
    predictions: Predictions | None  # if it is live


class Bundle:
    """Immutable, and safe to use from many threads. Its memory is released with the last reference to it."""

    def __init__(self, version: str, manifest: Manifest, parts: Parts, reusing: "Bundle | None" = None) -> None:
        self.version = version
        self.manifest = manifest
        self.timezone = manifest.timezone
        self.schedule_version = manifest.live.schedule if manifest.live else version
        self._entries = {entry.date: entry for entry in manifest.days}
        self.dates = sorted(self._entries)
        self._parts = parts
        self._loading = threading.RLock()
        own = manifest.parts() | {None}
        known = reusing._loaded.copy() if reusing else {}
        self._loaded: dict[tuple[Any, ...], Any] = {key: it for key, it in known.items() if own.issuperset(key[1:])}

    def schedule(self) -> "Bundle":
        """The version that a live one was made from. It needs nothing more from the store."""
        return Bundle(self.schedule_version, self.manifest.model_copy(update={"live": None}), self._parts, self)

    def shared(self, name: str, make: Callable[[], Loaded], *parts: Part | None) -> Loaded:
        """What follows from these parts alone, made once. A bundle that reuses this one and has them takes it over."""
        if (key := (name, *parts)) not in self._loaded:
            with self._loading, self._checking(name):
                if key not in self._loaded:
                    self._loaded[key] = make()
        return self._loaded[key]

    @cached_property
    def streets(self) -> Streets:
        def load() -> Streets:
            streets = read_streets(self._parts, self.manifest.network.streets, self.manifest.format)
            check_streets(streets)
            _require(streets.graph.stop_count == self.manifest.stop_count, "they have other stops")
            return streets

        return self.shared("streets", load, self.manifest.network.streets)

    @cached_property
    def hierarchy(self) -> Hierarchy:
        def load() -> Hierarchy:
            hierarchy, graph = self._parts.tree(Hierarchy, self.manifest.network.hierarchy), self.streets.graph
            check_hierarchy(hierarchy)
            same_graph = (hierarchy.stop_count, hierarchy.vertex_count) == (graph.stop_count, graph.vertex_count)
            _require(same_graph, "it belongs to other streets")
            return hierarchy

        return self.shared("street hierarchy", load, self.manifest.network.hierarchy, self.manifest.network.streets)

    @cached_property
    def rules(self) -> ChangeRules:
        """Those that hold for all trips."""
        part = self.manifest.network.rules
        return self.shared("rules", lambda: self._parts.tree(ChangeRules, part), part)

    @cached_property
    def shapes(self) -> Shapes:
        def load() -> Shapes:
            shapes = self._parts.tree(Shapes, self.manifest.network.shapes)
            first, *points = shapes
            _require(first[0] == 0 and (np.diff(first) >= 0).all(), "their offsets are out of order")
            _require(all(column.shape == (first[-1],) for column in points), "points are missing")
            return shapes

        return self.shared("shapes", load, self.manifest.network.shapes)

    @cached_property
    def locations(self) -> pl.DataFrame:
        return self._table(self.manifest.network.locations)

    @cached_property
    def lines(self) -> pl.DataFrame:
        return self._table(self.manifest.network.lines)

    @cached_property
    def trips(self) -> pl.DataFrame:
        live = self.manifest.live
        return self._table(self.manifest.network.trips, live.added_trips if live else None)

    @cached_property
    def headsigns(self) -> pl.DataFrame:
        live = self.manifest.live
        return self._table(self.manifest.network.headsigns, live.added_headsigns if live else None)

    @cached_property
    def trip_rules(self) -> pl.DataFrame:
        part = self.manifest.network.trip_rules
        return self._table(part) if part else pl.DataFrame(schema=TRIP_RULES)

    @cached_property
    def place_names(self) -> pl.DataFrame:
        part = self.manifest.network.place_names
        return self._table(part) if part else pl.DataFrame(schema=PLACE_NAMES)

    @property
    def entries(self) -> list[DayEntry]:
        """Every timetable: the dates, the eves and the live ones."""
        return [*self.manifest.days, *self.manifest.eves, *(self.manifest.live.days if self.manifest.live else ())]

    def day(self, date: dt.date) -> BundleDay:
        """A date's schedule."""
        if date not in self._entries:
            raise TripodError(
                "outside_service_dates",
                f"There is no timetable for {date}; choose a date that the bundle covers: {self.covered_dates()}.",
            )
        return self.open_day(self._entries[date])

    def open_day(self, entry: DayEntry) -> BundleDay:
        network = self.manifest.network
        searched = (*entry.searched, entry.search.shortcuts, entry.search.index, network.hierarchy, network.rules)
        searcher = self.shared("timetable", lambda: self._load_search(entry), *searched)
        predicted = entry.predictions if isinstance(entry, LiveDay) else None
        labelled = (entry.labels, entry.links, predicted, entry.timetable, network.trips, network.headsigns)
        labels = self.shared("labels", lambda: self._load_labels(entry, predicted, searcher[0].timetable), *labelled)
        return BundleDay(entry.date, entry.start, entry.since, entry.horizon, *searcher, *labels)

    def covered_dates(self) -> str:
        return describe_dates(self.dates)

    def load(self) -> Self:
        """Fetch, verify and check everything now. The store is not needed afterwards."""
        for name in type(self.manifest.network).model_fields:
            getattr(self, name)
        for entry in self.entries:
            self.open_day(entry)
        return self

    def _table(self, part: Part, added: Part | None = None) -> pl.DataFrame:
        table = self.shared("table", lambda: self._parts.table(part), part)
        return pl.concat([table, self._table(added)]) if added else table

    def _load_search(self, entry: DayEntry) -> tuple[Day, Changes, Searcher]:
        day = read_day(self._parts, entry, self.manifest.format)
        timetable = day.timetable
        check_day(day, self.hierarchy)
        stored = entry.changes
        changes = self._parts.tree(Changes, stored) if stored else Changes.between_stops(timetable, self.rules)
        check_changes(changes, timetable)
        return day, changes, Searcher(self.hierarchy, day, changes)

    def _load_labels(
        self, entry: DayEntry, predicted: Part | None, timetable: Timetable
    ) -> tuple[Labels, Links, Predictions | None]:
        labels = read_labels(self._parts, entry.labels, self.manifest.format, timetable)
        predictions = self._parts.tree(Predictions, predicted) if predicted else None
        trips = len(labels.trip_row)
        check_offsets("labelled trips", trips, labels.trip_first_event, timetable.event_stop)
        for name, column in [*labels._asdict().items(), *(predictions._asdict().items() if predictions else ())][1:]:
            length = trips if name.startswith("trip_") else len(timetable.event_stop)
            _require(column.shape == (length,), f"{name} has another length")
        for rows, table in ((labels.trip_row, self.trips), (labels.event_headsign, self.headsigns)):
            _require(rows.min(initial=0) >= 0 and rows.max(initial=-1) < len(table), "a label names no row")
        links = self._parts.tree(Links, entry.links) if entry.links else Links(*np.empty((2, 0), np.int32))
        check_indices("linked trips", trips, *links)
        return labels, links, predictions

    @contextmanager
    def _checking(self, what: str) -> Iterator[None]:
        try:
            yield
        except (ValueError, IndexError) as error:
            raise damaged(f"The {what} of version {self.version} cannot be used ({error})") from error


def _require(holds: bool | np.bool_, problem: str) -> None:
    if not holds:
        raise ValueError(problem)

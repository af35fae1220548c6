"""The planner's analyses."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from typing import TYPE_CHECKING, Any, NamedTuple

import orjson
import polars as pl

from tripod.core.errors import TripodError
from tripod.core.threads import available_cores
from tripod.planner.analyses.accessibility import accessibility_parts
from tripod.planner.analyses.isochrones import Isochrones
from tripod.planner.analyses.options import GRID_METERS, AccessibilityOptions, Decay, IsochroneOptions, TimeOptions
from tripod.planner.analyses.percentiles import departures
from tripod.planner.analyses.places import is_one_place, locate_all, locate_one
from tripod.planner.analyses.travel_times import travel_time_parts
from tripod.planner.messages.request import validate
from tripod.planner.searching.dispatch import Dispatcher
from tripod.tables.geo.writing import geodataframe_maker
from tripod.tables.places import read_all_places
from tripod.tables.sources import Source

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

Asked = Mapping[str, Any]  # options, not yet validated


class Stream(NamedTuple):
    """A table in parts, each with the number of origins that it covers."""

    origins: int
    parts: Iterator[tuple[int, pl.DataFrame]]

    def whole(self) -> pl.DataFrame:
        return pl.concat(table for _, table in self.parts)


class AnalysisCalls(ABC):
    """A part of `Planner`. Places are frames, geodata or files, and their ids keep their type."""

    def travel_times(
        self,
        origins: Source,
        destinations: Source | None = None,
        *,
        depart: str | datetime,
        window_minutes: int = 1,
        percentiles: Sequence[int] = (50,),
        max_minutes: float | None = None,
        max_trips: int | None = None,
        max_street_seconds: int | None = None,
        board_seconds: int = 0,
        live: bool = True,
        threads: int | None = None,
    ) -> pl.DataFrame:
        """A row for each pair, with percentiles of the travel time over departures a minute apart."""
        asked = _times(window_minutes, percentiles, max_trips, max_street_seconds, board_seconds)
        asked |= {"max_minutes": max_minutes, "live": live}
        return self.stream_travel_times(origins, destinations, depart, asked, threads).whole()

    def accessibility(
        self,
        origins: Source,
        destinations: Source | None = None,
        *,
        depart: str | datetime,
        opportunities: str | Sequence[str],
        cutoffs: float | Sequence[float],
        decay: Decay = "step",
        decay_minutes: float | None = None,
        window_minutes: int = 1,
        percentiles: Sequence[int] = (50,),
        max_minutes: float | None = None,
        max_trips: int | None = None,
        max_street_seconds: int | None = None,
        board_seconds: int = 0,
        live: bool = True,
        threads: int | None = None,
    ) -> pl.DataFrame:
        """The sums of the destinations' columns `opportunities` that each origin reaches. Cutoffs are minutes.

        `decay_minutes` is the width of the linear decay, or the standard deviation of the logistic one.
        """
        asked = _times(window_minutes, percentiles, max_trips, max_street_seconds, board_seconds)
        asked |= {"opportunities": opportunities, "cutoffs": cutoffs, "max_minutes": max_minutes}
        asked |= {"decay": decay, "decay_minutes": decay_minutes, "live": live}
        return self.stream_accessibility(origins, destinations, depart, asked, threads).whole()

    def isochrones(
        self,
        origins: Source,
        *,
        depart: str | datetime,
        cutoffs: float | Sequence[float],
        window_minutes: int = 1,
        percentiles: Sequence[int] = (50,),
        max_trips: int | None = None,
        max_street_seconds: int | None = None,
        board_seconds: int = 0,
        grid_meters: int = GRID_METERS,
        live: bool = True,
        threads: int | None = None,
    ) -> "GeoDataFrame":
        """The area that each origin reaches within each cutoff, in minutes. It needs the `geo` extra.

        `origins` may also be one place, as `route` takes it.
        """
        make = geodataframe_maker("Planner.isochrones")
        asked = _times(window_minutes, percentiles, max_trips, max_street_seconds, board_seconds)
        asked |= {"cutoffs": cutoffs, "grid_meters": grid_meters, "live": live}
        return make(self.stream_isochrones(origins, depart, asked, threads).whole())

    # What follows serves Tripod's own commands and services, and may change between releases.

    def stream_travel_times(
        self, origins: Source, destinations: Source | None, depart: str | datetime, asked: Asked, threads: int | None
    ) -> Stream:
        """`travel_times` in parts."""
        dispatcher, options, workers = self._dispatcher_for(None), validate(TimeOptions, asked), thread_count(threads)
        window = departures(dispatcher, depart, options)
        sources, targets, _ = _read_both(origins, destinations)
        ends = locate_all(dispatcher, sources, "origin"), locate_all(dispatcher, targets, "destination")
        return Stream(len(sources), travel_time_parts(dispatcher, *ends, window, options, workers))

    def stream_accessibility(
        self, origins: Source, destinations: Source | None, depart: str | datetime, asked: Asked, threads: int | None
    ) -> Stream:
        """`accessibility` in parts."""
        dispatcher, options = self._dispatcher_for(None), validate(AccessibilityOptions, asked)
        window, workers = departures(dispatcher, depart, options), thread_count(threads)
        sources, targets, amounts = _read_both(origins, destinations, options.opportunities)
        ends = locate_all(dispatcher, sources, "origin"), locate_all(dispatcher, targets, "destination")
        return Stream(len(sources), accessibility_parts(dispatcher, *ends, amounts, window, options, workers))

    def stream_isochrones(self, origins: Source, depart: str | datetime, asked: Asked, threads: int | None) -> Stream:
        """`isochrones` in parts, with their geometry as GeoJSON text."""
        dispatcher, options = self._dispatcher_for(None), validate(IsochroneOptions, asked)
        window, workers = departures(dispatcher, depart, options), thread_count(threads)
        if is_one_place(origins):
            located = locate_one(dispatcher, origins)
        else:
            located = locate_all(dispatcher, read_all_places(origins, "origins")[0], "origin")
        return Stream(len(located.outcomes), Isochrones(dispatcher, window, options).parts(located, workers))

    def isochrones_from(
        self, origin: object, *, depart: str | datetime, max_points: int, profile: str | None = None, **asked: Any
    ) -> dict[str, Any]:
        """One place's isochrones as a GeoJSON collection, on a grid that is coarse enough for `max_points`."""
        dispatcher, options = self._dispatcher_for(profile), validate(IsochroneOptions, asked)
        window, located = departures(dispatcher, depart, options), locate_one(dispatcher, origin)
        [(_, table)] = Isochrones(dispatcher, window, options, max_points).parts(located, 1)
        features = [
            {"type": "Feature", "geometry": orjson.loads(row.pop("geometry")), "properties": row}
            for row in table.drop("id", "status").iter_rows(named=True)
        ]
        return {"type": "FeatureCollection", "features": features}

    @abstractmethod
    def _dispatcher_for(self, profile: str | None) -> Dispatcher:
        """What searches a profile; with None, the planner's own."""


def thread_count(wanted: int | None) -> int:
    if wanted is not None and wanted < 1:
        raise TripodError("invalid_request", f"Cannot run on {wanted} threads: ask for 1 or more.")
    return wanted or available_cores()


def _times(
    window_minutes: int, percentiles: Sequence[int], max_trips: int | None, max_street: int | None, board_seconds: int
) -> dict[str, Any]:
    limits = {"max_trips": max_trips, "max_street_seconds": max_street}
    return limits | {"window_minutes": window_minutes, "percentiles": percentiles, "board_seconds": board_seconds}


def _read_both(
    origins: Source, destinations: Source | None, amounts: Sequence[str] = ()
) -> tuple[pl.DataFrame, pl.DataFrame, pl.DataFrame]:
    """The origins, the destinations, and the amounts at the destinations."""
    if destinations is None:
        places, found = read_all_places(origins, "origins", amounts)
        return places, places, found
    return read_all_places(origins, "origins")[0], *read_all_places(destinations, "destinations", amounts)

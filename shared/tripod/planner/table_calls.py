"""The planner's calls that take tables and return tables."""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import TYPE_CHECKING, Literal, overload

import polars as pl

from tripod.core.threads import map_in_order
from tripod.planner.analyses.calls import AnalysisCalls, thread_count
from tripod.planner.messages.request import Request, SearchOptions, validate
from tripod.planner.replying.replier import Answer
from tripod.planner.tabulating import drawn_legs
from tripod.planner.tabulating.batch import CHUNK_ROWS, answer_rows
from tripod.planner.tabulating.matrix import Matrix
from tripod.tables.geo.writing import geodataframe_maker
from tripod.tables.places import read_places
from tripod.tables.requests import read_requests
from tripod.tables.sources import Source

if TYPE_CHECKING:
    from geopandas import GeoDataFrame


class TableCalls(AnalysisCalls):
    """A part of `Planner`. A table is a polars, pandas or geopandas frame, or a file."""

    @overload
    def route_many(
        self, requests: Source, *, legs: bool = False, geometry: Literal[False] = False, threads: int | None = None
    ) -> pl.DataFrame: ...

    @overload
    def route_many(
        self, requests: Source, *, legs: bool = True, geometry: Literal[True], threads: int | None = None
    ) -> "GeoDataFrame": ...

    def route_many(
        self, requests: Source, *, legs: bool = False, geometry: bool = False, threads: int | None = None
    ) -> "pl.DataFrame | GeoDataFrame":
        """A row for each journey, or for each leg, in the order of `requests`.

        With `geometry`, a GeoDataFrame of the legs and their paths, which needs the `geo` extra.
        """
        if geometry:
            make = geodataframe_maker("route_many with geometry")
            return make(pl.concat(table for _, table in self.stream_drawn_legs(requests, threads)))
        return pl.concat(table for _, table in self.stream_many(requests, legs, threads))

    def matrix(
        self,
        origins: Source,
        destinations: Source,
        *,
        depart: str | datetime,
        pareto: bool = False,
        max_trips: int | None = None,
        max_street_seconds: int | None = None,
        live: bool = True,
        threads: int | None = None,
    ) -> pl.DataFrame:
        """The fastest journey from each origin to each destination, or with `pareto` every trade-off."""
        limits = {"max_trips": max_trips, "max_street_seconds": max_street_seconds, "live": live}
        return pl.concat(
            table for _, table in self.stream_matrix(origins, destinations, depart, pareto, limits, threads)
        )

    # What follows serves Tripod's own commands and services, and may change between releases.

    def stream_many(self, requests: Source, legs: bool, threads: int | None) -> Iterator[tuple[int, pl.DataFrame]]:
        """`route_many` in parts, each with the number of requests that it answers."""
        chunks = read_requests(requests, CHUNK_ROWS)
        return map_in_order(
            lambda rows: (len(rows), answer_rows(self._dispatcher_for, rows, legs)), chunks, thread_count(threads)
        )

    def stream_drawn_legs(self, requests: Source, threads: int | None) -> Iterator[tuple[int, pl.DataFrame]]:
        """The same for legs with their geometry, as GeoJSON text."""
        chunks, zone = read_requests(requests, drawn_legs.CHUNK_ROWS), self._dispatcher_for(None).bundle.timezone
        return map_in_order(
            lambda rows: (len(rows), drawn_legs.drawn_legs(self.answer, rows, zone)), chunks, thread_count(threads)
        )

    def stream_matrix(
        self,
        origins: Source,
        destinations: Source,
        depart: str | datetime,
        pareto: bool,
        limits: dict[str, int | None],
        threads: int | None,
    ) -> Iterator[tuple[int, pl.DataFrame]]:
        """`matrix` in parts, each with the number of origins that it covers."""
        sources, targets = read_places(origins, "origins"), pl.concat(read_places(destinations, "destinations"))
        matrix = Matrix(self._dispatcher_for(None), targets, depart, validate(SearchOptions, limits), pareto)
        return matrix.blocks(sources, thread_count(threads))

    @abstractmethod
    def answer(self, requests: Sequence[Request]) -> list[Answer]:
        """The replies as plain data, in order."""

"""The planner's calls that take tables and return tables."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from datetime import datetime

import polars as pl

from tripod.core.errors import TripodError
from tripod.core.threads import available_cores, map_in_order
from tripod.planner.messages.request import SearchOptions, validate
from tripod.planner.searching.dispatch import Dispatcher
from tripod.planner.tabulating.batch import CHUNK_ROWS, answer_rows
from tripod.planner.tabulating.matrix import Matrix
from tripod.tables.requests import read_places, read_requests
from tripod.tables.sources import Source


class TableCalls(ABC):
    """A part of `Planner`."""

    def route_many(self, requests: Source, *, legs: bool = False, threads: int | None = None) -> pl.DataFrame:
        """A row for each journey, or for each leg, in the order of `requests`: a polars or pandas frame, or a file."""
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
        threads: int | None = None,
    ) -> pl.DataFrame:
        """The fastest journey from each origin to each destination, or with `pareto` every trade-off."""
        limits = {"max_trips": max_trips, "max_street_seconds": max_street_seconds}
        return pl.concat(
            table for _, table in self.stream_matrix(origins, destinations, depart, pareto, limits, threads)
        )

    # What follows serves Tripod's own commands and services, and may change between releases.

    def stream_many(self, requests: Source, legs: bool, threads: int | None) -> Iterator[tuple[int, pl.DataFrame]]:
        """`route_many` in parts, each with the number of requests that it answers."""
        chunks = read_requests(requests, CHUNK_ROWS)
        return map_in_order(
            lambda rows: (len(rows), answer_rows(self._dispatcher_for, rows, legs)), chunks, _threads(threads)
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
        sources, targets = read_places(origins), pl.concat(read_places(destinations))
        matrix = Matrix(self._dispatcher_for(None), targets, depart, validate(SearchOptions, limits), pareto)
        return matrix.blocks(sources, _threads(threads))

    @abstractmethod
    def _dispatcher_for(self, profile: str | None) -> Dispatcher:
        """What searches a profile; with None, the planner's own."""


def _threads(wanted: int | None) -> int:
    if wanted is not None and wanted < 1:
        raise TripodError("invalid_request", f"Cannot run on {wanted} threads: ask for 1 or more.")
    return wanted or available_cores()

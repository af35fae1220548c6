"""Journeys from every origin to every destination, with one search for each origin."""

from collections.abc import Iterable, Iterator
from datetime import datetime

import numpy as np
import polars as pl

from tripod.core.arrays import Int64Array, owners
from tripod.core.threads import map_in_order
from tripod.planner.messages.request import SearchOptions
from tripod.planner.searching.dispatch import Dispatcher, no_journey
from tripod.planner.searching.horizon import explain
from tripod.planner.tabulating.journey_table import local_time
from tripod.planner.tabulating.places import locate_places
from tripod.search.queries import Cells
from tripod.streets.joining.direct import direct_matrix
from tripod.tables.times import parse_time

_BLOCK_CELLS = 32_768
_BLOCK_ORIGINS = 64


class Matrix:
    """All that is shared by the rows of one matrix: its destinations, its time and its limits."""

    def __init__(
        self,
        dispatcher: Dispatcher,
        destinations: pl.DataFrame,
        depart: str | datetime,
        limits: SearchOptions,
        pareto: bool,
    ) -> None:
        self._dispatcher, self._limits, self._pareto = dispatcher, limits, pareto
        self._depart = parse_time(depart, dispatcher.bundle.timezone)
        self._day = dispatcher.days.departing(self._depart, limits.live)
        self._to, self._to_rows, self._destinations = locate_places(dispatcher, destinations, "destination")
        self._search = self._day.searcher.matrix(self._destinations.snapped.incoming)

    def blocks(self, origins: Iterable[pl.DataFrame], threads: int) -> Iterator[tuple[int, pl.DataFrame]]:
        """The table in order, a few origins at a time, each part with its number of origins."""
        size = min(_BLOCK_ORIGINS, max(1, _BLOCK_CELLS // max(1, len(self._to))))
        parts = (chunk.slice(start, size) for chunk in origins for start in range(0, max(1, len(chunk)), size))
        return map_in_order(lambda part: (len(part), self._block(part)), parts, threads)

    def _block(self, places: pl.DataFrame) -> pl.DataFrame:
        sources, rows, origins = locate_places(self._dispatcher, places, "origin")
        cells = self._search.rows(
            origins.snapped.outgoing,
            direct_matrix(self._dispatcher.bundle.streets, origins.snapped, self._destinations.snapped),
            self._depart - self._day.start,
            pareto=self._pareto,
            max_trips=self._limits.max_trips,
            max_street_seconds=self._limits.max_street_seconds,
        )
        counts = np.zeros((len(sources), len(self._to)), np.int64)
        counts[np.ix_(rows, self._to_rows)] = np.diff(cells.cell_first_journey).reshape(len(rows), len(self._to_rows))
        return self._table(sources, counts.ravel(), cells)

    def _table(self, sources: pl.DataFrame, counts: Int64Array, cells: Cells) -> pl.DataFrame:
        """A pair without a journey still has its row."""
        pair = owners(np.append(0, np.maximum(counts, 1).cumsum()))
        reached = pl.Series(counts[pair] > 0)
        source, target = (
            table[index] for table, index in zip((sources, self._to), divmod(pair, max(1, len(self._to))), strict=True)
        )
        columns = {
            "arrival": cells.journey_arrival,
            "trips": cells.journey_trips,
            "street_seconds": cells.journey_street_seconds,
        }
        number = pl.select(pl.when(reached).then(reached.cum_sum().cast(pl.Int64) - 1)).to_series()
        journeys = pl.DataFrame(columns).cast(pl.Int64).select(pl.all().gather(number))
        unreached = no_journey(self._limits.for_search(arrive_by=False))

        def outcome(name: str, if_reached: pl.Expr, if_not: str) -> pl.Expr:
            refused = (
                pl.when(source["status"] != "ok").then(source[name]).when(target["status"] != "ok").then(target[name])
            )
            return refused.when(reached).then(if_reached).otherwise(pl.lit(if_not))

        fastest = pl.col("arrival").gather(np.searchsorted(pair, pair)) if self._pareto else pl.col("arrival")
        doubt = explain(self._day, self._dispatcher.bundle.timezone, arrive_by=False, has_journeys=True)
        note = pl.when(fastest > self._day.horizon).then(pl.lit(doubt))
        arrival = pl.col("arrival") + self._day.start
        return journeys.select(
            source["id"].alias("from_id"),
            target["id"].alias("to_id"),
            outcome("status", pl.lit("ok"), unreached.status).alias("status"),
            local_time(arrival, self._dispatcher.bundle.timezone),
            (arrival - self._depart).alias("travel_seconds"),
            "trips",
            "street_seconds",
            outcome("message", note, unreached.message).alias("message"),
        )

"""The table of travel times: a row for each pair."""

from collections.abc import Iterator
from operator import itemgetter

import numpy as np
import polars as pl

from tripod.core.arrays import NEVER
from tripod.core.threads import map_in_order
from tripod.planner.analyses.options import TimeOptions
from tripod.planner.analyses.percentiles import Departures, Percentiles
from tripod.planner.analyses.places import Block, blocks
from tripod.planner.searching.dispatch import Dispatcher
from tripod.planner.searching.horizon import explain
from tripod.planner.tabulating.places import Located
from tripod.tables.notices import warn

Part = tuple[int, pl.DataFrame]


def travel_time_parts(
    dispatcher: Dispatcher,
    origins: Located,
    destinations: Located,
    window: Departures,
    options: TimeOptions,
    threads: int,
) -> Iterator[Part]:
    """The table in order, each part with its number of origins."""
    search, targets = Percentiles(dispatcher, window, options, destinations.ends.snapped), destinations.outcomes

    def part(block: Block) -> Part:
        sources = block.outcomes
        seconds = search.seconds(block.snapped).transpose(1, 0, 2)
        if (len(block.rows), len(destinations.rows)) != (len(sources), len(targets)):
            found, seconds = seconds, np.full((len(seconds), len(sources), len(targets)), NEVER, np.int32)
            seconds[:, block.rows[:, None], destinations.rows] = found
        source = np.repeat(np.arange(len(sources), dtype=np.uint32), len(targets))
        target = np.tile(np.arange(len(targets), dtype=np.uint32), len(sources))
        # A pair's status is that of its origin, else of its destination, else whether any percentile is reached.
        statuses = pl.concat([pl.Series(["no_journey", "ok"]), sources["status"], targets["status"]], rechunk=True)
        status = (seconds.min(axis=0) < NEVER).astype(np.uint32)
        lost_sources, lost_targets = ((table["status"] != "ok").arg_true().to_numpy() for table in (sources, targets))
        status[:, lost_targets] = 2 + len(sources) + lost_targets
        status[lost_sources] = 2 + lost_sources[:, None]
        columns = {"from_id": sources["id"][source], "to_id": targets["id"][target], "status": statuses[status.ravel()]}
        for percentile, times in zip(options.percentiles, seconds, strict=True):
            column = pl.Series(times.ravel()).cast(pl.Int64)
            columns[f"travel_seconds_p{percentile}"] = column.set(column == NEVER, None)
        return len(sources), pl.DataFrame(columns)

    parts = map_in_order(part, blocks(origins, search.block_origins), threads)
    return _minding_the_horizon(parts, window, dispatcher.bundle.timezone)


def _minding_the_horizon(parts: Iterator[Part], window: Departures, timezone: str) -> Iterator[Part]:
    """Warns once if a journey may end where the timetable no longer has every trip."""
    sure, day = min(
        ((day.horizon - first - 60 * (minutes - 1), day) for day, first, minutes in window), key=itemgetter(0)
    )
    for part in parts:
        if sure < NEVER and any(times.gt(sure).any() for times in part[1].select(pl.col("^travel_seconds.*$"))):
            warn(f"Times over {sure:,} s are in doubt. {explain(day, timezone, False, True)}")
            sure = NEVER
        yield part

"""Accessibility: the opportunities within reach of each origin, summed a few origins at a time."""

from collections.abc import Iterator
from itertools import product

import numpy as np
import polars as pl

from tripod.core.threads import map_in_order
from tripod.planner.analyses.decays import last_minute_that_counts, weights
from tripod.planner.analyses.options import AccessibilityOptions
from tripod.planner.analyses.percentiles import Departures, Percentiles
from tripod.planner.analyses.places import Block, blocks
from tripod.planner.searching.dispatch import Dispatcher
from tripod.planner.tabulating.places import Located

KINDS = {"opportunity": pl.String, "percentile": pl.Int64, "cutoff_minutes": pl.Float64}


def accessibility_parts(
    dispatcher: Dispatcher,
    origins: Located,
    destinations: Located,
    opportunities: pl.DataFrame,
    window: Departures,
    options: AccessibilityOptions,
    threads: int,
) -> Iterator[tuple[int, pl.DataFrame]]:
    """A row for each origin, opportunity, percentile and cutoff; each part with its number of origins."""
    amounts = opportunities.to_numpy()[destinations.rows]
    useful = np.flatnonzero(amounts.any(axis=1))  # schools are in few of a grid's cells
    amounts = np.ascontiguousarray(amounts[useful].T)
    timing = options.up_to(last_minute_that_counts(options))
    search = Percentiles(dispatcher, window, timing, destinations.ends.snapped.take(useful))
    kinds = pl.DataFrame(
        list(product(options.opportunities, options.percentiles, options.cutoffs)), KINDS, orient="row"
    )

    def part(block: Block) -> tuple[int, pl.DataFrame]:
        seconds = search.seconds(block.snapped)
        sums = np.full((len(block.outcomes), len(amounts), len(options.percentiles), len(options.cutoffs)), np.nan)
        for number, cutoff in enumerate(options.cutoffs):
            # Unlike a matrix product, this starts no threads of its own.
            sums[block.rows, :, :, number] = np.einsum("opd,kd->okp", weights(seconds, cutoff, options), amounts)
        rows = block.outcomes.select("id", "status").join(kinds, how="cross", maintain_order="left_right")
        return len(block.outcomes), rows.with_columns(pl.Series("accessibility", sums.ravel(), nan_to_null=True))

    return map_in_order(part, blocks(origins, search.block_origins), threads)

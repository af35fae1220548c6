"""Numbering the locations, lines and trips of several feeds as one network."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from tripod.core.arrays import Int64Array, offsets
from tripod.core.geo import curve_order
from tripod.core.network import Footpaths
from tripod.gtfs.day import Numbering
from tripod.gtfs.feed import Feed
from tripod.gtfs.model import ANY, LINES, NO_SHAPE, STOP, TRIPS

STOPS_PER_NEIGHBOURHOOD = 64


def number_feeds(feeds: Sequence[Feed]) -> list[Numbering]:
    """Locations are numbered stops first, then the others on a footpath, then the rest.

    Stops go by neighbourhood, so that a search within one town touches one stretch of each array.
    Within a neighbourhood they keep the feeds' order.
    """
    ranks = []
    for feed in feeds:
        rank = np.full(feed.locations.height, 2)
        rank[feed.paths["source"].to_numpy()] = rank[feed.paths["target"].to_numpy()] = 1
        ranks.append(np.where(feed.locations["kind"].to_numpy() == STOP, 0, rank))
    rank = np.concatenate(ranks)
    neighbourhood = np.zeros_like(rank)
    neighbourhood[rank == 0] = _neighbourhoods(pl.concat(f.locations["lat", "lon"] for f in feeds).filter(rank == 0))
    rows = np.argsort(np.lexsort((neighbourhood, rank))).astype(np.int32)
    locations = np.split(rows, offsets(np.array([len(rank) for rank in ranks]))[1:-1])
    lines = _starts([feed.lines.height for feed in feeds])
    trips = _starts([feed.trips.height for feed in feeds])
    headsigns = _starts([len(feed.headsigns) - 1 for feed in feeds])
    return [Numbering(*numbers) for numbers in zip(locations, lines, trips, headsigns, strict=True)]


def _neighbourhoods(stops: pl.DataFrame) -> Int64Array:
    """Each stop's stretch of a space-filling curve."""
    return np.argsort(curve_order(stops["lat"].to_numpy(), stops["lon"].to_numpy())) // STOPS_PER_NEIGHBOURHOOD


def merge_locations(feeds: Sequence[Feed], numberings: Sequence[Numbering]) -> pl.DataFrame:
    """All feeds' locations, in the order of their numbers."""
    return pl.concat(
        feed.locations.with_columns(
            feed=pl.lit(feed.name),
            row=numbers.location,
            parent=pl.Series(numbers.location).gather(feed.locations["parent"]),
        )
        for feed, numbers in zip(feeds, numberings, strict=True)
    ).sort("row")


def merge_pairs(pairs: Sequence[pl.DataFrame], numberings: Sequence[Numbering]) -> pl.DataFrame:
    """Each feed's `walks.PAIRS` as one sorted table."""
    return pl.concat(
        part.with_columns(pl.Series(end, numbers.location).gather(part[end]) for end in ("source", "target"))
        for part, numbers in zip(pairs, numberings, strict=True)
    ).sort("source", "target", "seconds")


def merge_trip_rules(feeds: Sequence[Feed], numberings: Sequence[Numbering]) -> pl.DataFrame:
    def moved(kind: str, first: int) -> list[pl.Expr]:
        columns = (pl.col(f"{side}_{kind}") for side in ("from", "to"))
        return [column + (column != ANY).cast(pl.Int32) * first for column in columns]

    return pl.concat(
        feed.trip_rules.with_columns(
            *(pl.lit(pl.Series(end, numbers.location)).gather(pl.col(end)) for end in ("source", "target")),
            *moved("line", numbers.first_line),
            *moved("trip", numbers.first_trip),
        )
        for feed, numbers in zip(feeds, numberings, strict=True)
    )


def merge_footpaths(locations: pl.DataFrame, stop_count: int, paths: pl.DataFrame) -> Footpaths:
    """The footpaths among the stops and those other locations that they touch."""
    places = locations.head(int(paths.select("source", "target").to_numpy().max(initial=stop_count - 1)) + 1)
    columns = [*places.select("lat", "lon", "on_street", "served", "at_kerb"), *paths]
    return Footpaths(*(column.to_numpy(writable=True) for column in columns))


def merge_lines(feeds: Sequence[Feed]) -> pl.DataFrame:
    return pl.concat(feed.lines.with_columns(feed=pl.lit(feed.name)).select(*LINES) for feed in feeds)


def merge_trips(feeds: Sequence[Feed]) -> pl.DataFrame:
    lines = _starts([feed.lines.height for feed in feeds])
    shapes = _starts([len(feed.shapes.shape_first_point) - 1 for feed in feeds])
    return pl.concat(
        feed.trips.with_columns(pl.col("line") + line, (pl.col("shape") + shape).fill_null(NO_SHAPE)).select(*TRIPS)
        for feed, line, shape in zip(feeds, lines, shapes, strict=True)
    )


def merge_headsigns(feeds: Sequence[Feed]) -> pl.DataFrame:
    return pl.concat([pl.Series([""]), *(feed.headsigns[1:] for feed in feeds)]).to_frame("text")


def _starts(sizes: list[int]) -> list[int]:
    return offsets(np.array(sizes))[:-1].tolist()

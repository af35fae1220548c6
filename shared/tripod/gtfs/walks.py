"""What transfers and pathways share: pairs of locations, and the time to walk between them."""

import numpy as np
import polars as pl
from numpy.typing import ArrayLike

from tripod.core.errors import TripodError
from tripod.core.geo import meters_between
from tripod.core.limits import MAX_CHANGE_RULES
from tripod.gtfs import fields
from tripod.gtfs.model import STOP
from tripod.gtfs.source import Source

PAIRS = pl.Schema({"source": pl.Int32(), "target": pl.Int32(), "seconds": pl.Int32()})
ENDS = ("from_stop_id", "to_stop_id")


def with_ends(source: Source, file: str, rows: pl.DataFrame, locations: pl.DataFrame) -> pl.DataFrame:
    """The rows between two known locations, which become `source` and `target`."""
    ids = fields.Ids(locations["id"])
    rows = rows.with_columns(source=ids.rows(rows["from_stop_id"]), target=ids.rows(rows["to_stop_id"]))
    unknown = pl.col("source").is_null() | pl.col("target").is_null()
    return source.findings.skip(rows, unknown, file, "rows that name an unknown stop", *ENDS)


def numbered(locations: pl.DataFrame) -> pl.DataFrame:
    """The locations with their row as `place`."""
    return locations.with_columns(place=pl.int_range(pl.len(), dtype=pl.Int32))


def platforms(locations: pl.DataFrame) -> pl.DataFrame:
    """Each `station` with each `platform` of it."""
    children = numbered(locations).filter(pl.col("kind") == STOP).drop_nulls("parent")
    return children.select(station="parent", platform="place")


def straight_seconds(pairs: pl.DataFrame, locations: pl.DataFrame, meters_per_second: float) -> pl.Series:
    """The time to walk each pair's straight line."""
    ends = (locations[axis].gather(pairs[end]).to_numpy() for end in ("source", "target") for axis in ("lat", "lon"))
    return pl.Series(np.ceil(meters_between(*ends) / meters_per_second)).clip(0, 30 * fields.DAY).cast(pl.Int32)


def straight_walks(
    source: ArrayLike, target: ArrayLike, locations: pl.DataFrame, meters_per_second: float
) -> pl.DataFrame:
    """`PAIRS` from each source to its target, along the straight line."""
    pairs = pl.DataFrame({"source": np.asarray(source, np.int32), "target": np.asarray(target, np.int32)})
    return pairs.with_columns(seconds=straight_seconds(pairs, locations, meters_per_second))


def both_ways(pairs: pl.DataFrame) -> pl.DataFrame:
    return pl.concat([pairs, pairs.with_columns(source="target", target="source")])


def check_pair_count(source: Source, file: str, count: float) -> None:
    """Refuse a feed whose stations multiply out to too many pairs, before they are listed."""
    if count > MAX_CHANGE_RULES:
        raise TripodError(
            "too_large",
            f"The stations in {file} of {source.path} stand for {count:,.0f} pairs of stops, over the limit of "
            f"{MAX_CHANGE_RULES:,}; check the parent_station column of stops.txt.",
        )

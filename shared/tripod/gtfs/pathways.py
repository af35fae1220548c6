"""pathways.txt and entrances: the ways through stations."""

import numpy as np
import polars as pl
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from tripod.core.arrays import BoolArray, UInt8Array
from tripod.gtfs import fields
from tripod.gtfs.model import BOARDING_AREA, ENTRANCE, STATION, STOP
from tripod.gtfs.source import Source
from tripod.gtfs.walks import ENDS, PAIRS, check_pair_count, numbered, platforms, straight_seconds, with_ends
from tripod.tables.values import numbers, whole_numbers

FILE = "pathways.txt"
STAIR_SECONDS = 0.6
# Nodes often have no position of their own, and a lift has no length, so an estimate needs a floor.
LEAST_ESTIMATE_SECONDS = 10


def read_pathways(
    source: Source, locations: pl.DataFrame, meters_per_second: float, wheelchair: bool = False
) -> tuple[pl.DataFrame, BoolArray]:
    """The ways through stations as `PAIRS`, and whether each location is to be linked to the streets."""
    paths = _listed(source, locations, meters_per_second)
    on_path = np.zeros(locations.height, bool)
    on_path[paths["source"].to_numpy()] = on_path[paths["target"].to_numpy()] = True
    areas = numbered(locations).filter(pl.Series(on_path), pl.col("kind") == BOARDING_AREA).drop_nulls("parent")
    paths = pl.concat([paths, _both_ways(areas.select(source="place", target="parent", seconds=0))])

    kind = locations["kind"].to_numpy()
    # A platform that pathways do not join to an entrance, both ways, must not be locked in.
    indoors = _reached(paths["source"], paths["target"], kind) & _reached(paths["target"], paths["source"], kind)
    on_path[areas["parent"].to_numpy()] = True
    message = "platforms whose pathways do not lead to and from an entrance, linked straight to the street"
    source.findings.note("repaired", "stops.txt", message, locations.filter(on_path & ~indoors & (kind == STOP)), "id")
    entries = _from_entrances(source, locations, on_path, meters_per_second)
    return pl.concat([paths, entries]), (kind == ENTRANCE) | ((kind == STOP) & ~indoors)


def _listed(source: Source, locations: pl.DataFrame, meters_per_second: float) -> pl.DataFrame:
    rows = source.table(FILE, " ".join(ENDS), "is_bidirectional traversal_time length stair_count")
    rows = with_ends(source, FILE, rows, locations)
    rows = rows.filter(pl.col("source") != pl.col("target"))
    is_station = locations["kind"] == STATION
    at_station = is_station.gather(rows["source"]) | is_station.gather(rows["target"])
    rows = source.findings.skip(rows, at_station, FILE, "pathways that end at a whole station", *ENDS)
    given, walked, climbed = (
        fields.bounded(seconds, 0, fields.DAY)
        for seconds in (
            numbers(rows["traversal_time"]),
            numbers(rows["length"]) / meters_per_second,
            whole_numbers(rows["stair_count"]).cast(pl.Float64).abs() * STAIR_SECONDS,
        )
    )
    unreadable = given.fill_null(walked).is_null() & rows["traversal_time"].fill_null(rows["length"]).is_not_null()
    message = "pathways whose time or length cannot be read, estimated instead"
    source.findings.note("repaired", FILE, message, rows.filter(unreadable), "traversal_time", "length")
    estimate = pl.max_horizontal(straight_seconds(rows, locations, meters_per_second), climbed, LEAST_ESTIMATE_SECONDS)
    rows = rows.with_columns(seconds=pl.coalesce(given, walked, estimate).ceil().cast(pl.Int32))
    two_way = fields.option(rows["is_bidirectional"].fill_null("1"), 1).ne_missing(0)
    return pl.concat([rows.filter(~two_way).select(*PAIRS), _both_ways(rows.filter(two_way))])


def _from_entrances(
    source: Source, locations: pl.DataFrame, on_path: BoolArray, meters_per_second: float
) -> pl.DataFrame:
    """Straight walks between the entrances and the platforms of stations that have no pathways."""
    mapped = locations.filter(on_path)["parent"].drop_nulls().implode()
    entrances = numbered(locations).filter(pl.col("kind") == ENTRANCE, ~pl.col("parent").is_in(mapped))
    inside = platforms(locations)
    platform_counts = np.bincount(inside["station"].to_numpy(), minlength=locations.height)
    check_pair_count(source, "stops.txt", 2 * platform_counts[entrances["parent"].drop_nulls().to_numpy()].sum())
    pairs = entrances.join(inside, left_on="parent", right_on="station").select(source="place", target="platform")
    return _both_ways(pairs.with_columns(seconds=straight_seconds(pairs, locations, meters_per_second)))


def _both_ways(pairs: pl.DataFrame) -> pl.DataFrame:
    return pl.concat([pairs.select(*PAIRS), pairs.select(source="target", target="source", seconds="seconds")])


def _reached(tails: pl.Series, heads: pl.Series, kind: UInt8Array) -> BoolArray:
    """The locations to which these directed edges lead from some entrance."""
    graph = csr_array((np.ones(len(tails)), (tails.to_numpy(), heads.to_numpy())), shape=(len(kind), len(kind)))
    return np.isfinite(dijkstra(graph, indices=np.flatnonzero(kind == ENTRANCE), min_only=True))

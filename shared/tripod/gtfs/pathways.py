"""pathways.txt: the ways through stations."""

import polars as pl

from tripod.core.arrays import BoolArray
from tripod.gtfs import fields
from tripod.gtfs.model import BOARDING_AREA, ENTRANCE, STATION
from tripod.gtfs.source import Source
from tripod.gtfs.stations import Stations, ways_to_the_street
from tripod.gtfs.stops import NOT_ACCESSIBLE
from tripod.gtfs.walks import ENDS, PAIRS, both_ways, numbered, straight_seconds, straight_walks, with_ends
from tripod.tables.values import numbers, whole_numbers

FILE = "pathways.txt"
COLUMNS = "pathway_mode is_bidirectional traversal_time length stair_count max_slope min_width"
UNKNOWN_MODE, WALKWAY, STAIRS, TRAVELATOR, ESCALATOR, ELEVATOR, FARE_GATE, EXIT_GATE = range(8)
STAIR_SECONDS = 0.6
# Nodes often have no position of their own, and a lift has no length, so an estimate needs a floor.
LEAST_ESTIMATE_SECONDS = 10
STEEPEST_RAMP = 0.084  # one in twelve, however it is rounded
NARROWEST_METERS = 0.7


def read_pathways(
    source: Source, locations: pl.DataFrame, meters_per_second: float, wheelchair: bool = False
) -> tuple[pl.DataFrame, BoolArray]:
    """The ways through stations as `PAIRS`, and whether each location is to be linked to the streets.

    A way from a platform to itself is the time between it and the street.
    """
    rows = _rows(source, locations)
    rows = rows.with_columns(seconds=_seconds(rows, locations, meters_per_second))
    closed = locations["kind"].is_in([ENTRANCE, BOARDING_AREA]) & (locations["wheelchair_boarding"] == NOT_ACCESSIBLE)
    closed &= wheelchair
    listed = _directed(rows)
    usable = _directed(_for_wheelchairs(source, rows, closed)) if wheelchair else listed
    areas = _along_platforms(listed, locations, meters_per_second)
    open_areas = areas.filter(~closed.gather(areas["source"]), ~closed.gather(areas["target"]))
    stations = Stations(locations, closed.to_numpy(), pl.concat([listed, areas]), pl.concat([usable, open_areas]))
    ways_out, on_street = ways_to_the_street(source, stations, meters_per_second)
    return pl.concat([stations.usable, ways_out]), on_street


def _rows(source: Source, locations: pl.DataFrame) -> pl.DataFrame:
    """The pathways between two different locations, with their values read."""
    rows = with_ends(source, FILE, source.table(FILE, " ".join(ENDS), COLUMNS), locations)
    is_station = locations["kind"] == STATION
    at_station = is_station.gather(rows["source"]) | is_station.gather(rows["target"])
    rows = source.findings.skip(rows, at_station, FILE, "pathways that end at a whole station", *ENDS)
    rows = source.findings.skip(rows, pl.col("source") == pl.col("target"), FILE, "pathways that lead nowhere", *ENDS)
    values = {
        "pathway_mode": fields.option(rows["pathway_mode"], EXIT_GATE),
        "is_bidirectional": fields.option(rows["is_bidirectional"], 1).set(rows["is_bidirectional"].is_null(), None),
        "traversal_time": fields.bounded(numbers(rows["traversal_time"]), 0, fields.DAY),
        "length": fields.bounded(numbers(rows["length"]), 0, fields.DAY),
        "stair_count": fields.bounded(whole_numbers(rows["stair_count"]).cast(pl.Float64).abs(), 0, fields.DAY),
        "max_slope": numbers(rows["max_slope"]).abs(),
        "min_width": numbers(rows["min_width"]),
    }
    for column, read in values.items():
        unread, message = read.is_null() & rows[column].is_not_null(), f"values of {column} that cannot be read"
        if column == "is_bidirectional":
            unread, message = read.is_null(), "pathways of unknown direction, taken as two-way unless an exit gate"
        source.findings.note("repaired", FILE, message, rows.filter(unread), column)
    return rows.with_columns(**values).with_columns(pl.col("pathway_mode").fill_null(UNKNOWN_MODE))


def _seconds(rows: pl.DataFrame, locations: pl.DataFrame, meters_per_second: float) -> pl.Expr:
    straight, climbed = straight_seconds(rows, locations, meters_per_second), pl.col("stair_count") * STAIR_SECONDS
    estimate = pl.max_horizontal(straight, climbed, LEAST_ESTIMATE_SECONDS)
    return pl.coalesce("traversal_time", pl.col("length") / meters_per_second, estimate).ceil().cast(pl.Int32)


def _directed(rows: pl.DataFrame) -> pl.DataFrame:
    two_way = (pl.col("is_bidirectional") == 1).fill_null(pl.col("pathway_mode") != EXIT_GATE)
    return pl.concat([rows.filter(~two_way), both_ways(rows.filter(two_way))]).select(*PAIRS)


def _for_wheelchairs(source: Source, rows: pl.DataFrame, closed: pl.Series) -> pl.DataFrame:
    mode = pl.col("pathway_mode")
    unfit = pl.any_horizontal(
        mode.is_in([STAIRS, ESCALATOR]),
        (pl.col("stair_count") > 0) & (mode != ELEVATOR),
        pl.col("max_slope") > STEEPEST_RAMP,
        pl.col("min_width").is_between(0, NARROWEST_METERS, closed="none"),
        closed.gather(rows["source"]) | closed.gather(rows["target"]),
    )
    rows = source.findings.skip(rows, unfit, FILE, "pathways that a wheelchair cannot use", *ENDS)
    source.findings.note("read", FILE, "pathways of unknown mode, allowed", rows.filter(mode == UNKNOWN_MODE), *ENDS)
    return rows


def _along_platforms(listed: pl.DataFrame, locations: pl.DataFrame, meters_per_second: float) -> pl.DataFrame:
    """The ways between each platform and those of its boarding areas that pathways reach."""
    ends = pl.concat([listed["source"], listed["target"]]).implode()
    areas = (
        numbered(locations).filter(pl.col("kind") == BOARDING_AREA, pl.col("place").is_in(ends)).drop_nulls("parent")
    )
    walks = straight_walks(areas["place"], areas["parent"], locations, meters_per_second)
    # Areas often have no position. A pathway between two of one platform still tells how far apart they are.
    parent = locations["parent"].set(locations["kind"] != BOARDING_AREA, None)
    along = both_ways(listed.filter(parent.gather(listed["source"]) == parent.gather(listed["target"])))
    halves = along.group_by("source").agg(half=(pl.col("seconds").max() + 1) // 2)
    walks = walks.join(halves, on="source", how="left", maintain_order="left")
    return both_ways(walks.select("source", "target", seconds=pl.max_horizontal("seconds", "half")))

"""frequencies.txt: when each trip departs, as series that are only expanded for the dates asked for."""

from typing import NamedTuple

import numpy as np
import polars as pl

from tripod.core.arrays import BoolArray, Int64Array
from tripod.core.errors import TripodError
from tripod.core.limits import MAX_FREQUENCY_RUNS, MAX_TRIP_SECONDS
from tripod.gtfs import fields
from tripod.gtfs.source import Source
from tripod.tables.values import whole_numbers

FILE = "frequencies.txt"


class Runs(NamedTuple):
    """Series of evenly spaced runs of a trip. A trip without frequencies is a series of one."""

    trip: Int64Array
    service: Int64Array
    start: Int64Array  # when the first run leaves its first stop
    headway: Int64Array
    size: Int64Array
    approximate: BoolArray


def read_runs(source: Source, trips: pl.DataFrame, trip_start: Int64Array, trip_lead: Int64Array) -> Runs:
    """The series of every trip that has a service, sorted by trip and time.

    A trip's lead is the time from its first row to its first usable one.
    """
    findings = source.findings
    rows = source.table(FILE, "trip_id start_time end_time headway_secs", "exact_times")
    rows = rows.with_columns(
        trip=fields.Ids(trips["trip_id"]).rows(rows["trip_id"]).cast(pl.Int64),
        start=fields.seconds(rows["start_time"]),
        end=fields.seconds(rows["end_time"]),
        headway=fields.bounded(whole_numbers(rows["headway_secs"]), 1, MAX_TRIP_SECONDS),
        approximate=fields.option(rows["exact_times"], 1).ne_missing(1),
    )
    rows = findings.skip(rows, pl.col("trip").is_null(), FILE, "rows of trips that are not in trips.txt", "trip_id")
    # The stop times of a trip named here are only a pattern, even if its rows turn out to be unusable.
    single = np.setdiff1d(np.arange(trips.height), rows["trip"].to_numpy())
    once = pl.DataFrame({"trip": single, "start": trip_start[single]}).with_columns(
        headway=pl.lit(1, pl.Int64), size=pl.lit(1, pl.Int64), approximate=False
    )
    repeated = _usable(source, rows).with_columns(pl.col("start") + pl.lit(pl.Series(trip_lead)).gather("trip"))
    series = pl.concat([once, repeated.select(once.columns)]).sort("trip", "start")
    series = series.with_columns(service=trips["service"].cast(pl.Int64).gather(series["trip"])).drop_nulls()
    return Runs(*(series[column].to_numpy() for column in Runs._fields))


def _usable(source: Source, rows: pl.DataFrame) -> pl.DataFrame:
    findings, shown = source.findings, ("trip_id", "start_time", "end_time", "headway_secs")
    start, end = pl.col("start"), pl.col("end")
    wrapped = (start - end).is_between(fields.DAY // 2, fields.DAY, closed="none") | (end == 0)
    findings.note(
        "repaired", FILE, "periods that end after midnight, continued past 24:00", rows.filter(wrapped), *shown
    )
    rows = rows.with_columns(end + wrapped * fields.DAY).with_columns(size=-((start - end) // pl.col("headway")))
    if (endless := rows.filter(pl.col("size") > MAX_FREQUENCY_RUNS)).height:
        raise TripodError(
            "too_large",
            f"{FILE} in {source.path} asks for {endless['size'][0]:,} departures at line {endless['line'][0]}, over "
            f"the limit of {MAX_FREQUENCY_RUNS:,} for one row; correct its end_time or headway_secs.",
        )
    usable = ((pl.col("size") > 0) & (end <= MAX_TRIP_SECONDS)).fill_null(False)
    rows = findings.skip(rows, ~usable, FILE, "rows without a period within a year and a positive headway", *shown)
    repeated = ~pl.struct("trip", "start").is_first_distinct()
    return findings.skip(rows, repeated, FILE, "rows that repeat an earlier trip_id and start_time", *shown)

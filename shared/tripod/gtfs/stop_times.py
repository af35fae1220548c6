"""stop_times.txt: the calls of each trip, in order. The table can take gigabytes, so its text is never held whole."""

from typing import NamedTuple

import numpy as np
import polars as pl

from tripod.core.arrays import Int64Array
from tripod.core.errors import TripodError
from tripod.core.limits import MAX_TRIP_SECONDS, MAX_TRIP_STOPS
from tripod.gtfs import fields
from tripod.gtfs.findings import Findings
from tripod.gtfs.model import ASK_DRIVER, REGULAR
from tripod.gtfs.source import Source
from tripod.tables.values import numbers, whole_numbers

FILE = "stop_times.txt"
FLEX = ("location_id", "location_group_id", "start_pickup_drop_off_window", "end_pickup_drop_off_window")
OPTIONAL = "stop_id arrival_time departure_time pickup_type drop_off_type stop_headsign shape_dist_traveled"


class Listed(NamedTuple):
    calls: pl.DataFrame  # the usable rows, sorted by `trip` and `sequence`
    counts: Int64Array  # each trip's rows in the file
    unplaced: pl.DataFrame  # `trip`, `sequence` and `departure` of the timed rows that were skipped for their stop


def read_calls(source: Source, trips: pl.DataFrame, locations: pl.DataFrame) -> Listed:
    findings = source.findings
    trip_ids, stop_ids = fields.Ids(trips["trip_id"]), fields.Ids(locations["id"])
    listed = np.zeros(trips.height, np.int64)
    chunks, unplaced = [], []
    for rows in source.chunks(FILE, "trip_id stop_sequence", " ".join([OPTIONAL, *FLEX])):
        rows = rows.with_columns(trip=trip_ids.rows(rows["trip_id"]), stop=stop_ids.rows(rows["stop_id"]))
        rows = findings.skip(rows, pl.col("trip").is_null(), FILE, "rows of trips that are not in trips.txt", "trip_id")
        listed += np.bincount(rows["trip"].to_numpy(), minlength=trips.height)
        if listed.max(initial=0) > MAX_TRIP_STOPS:
            raise TripodError(
                "too_large",
                f"Trip {trips['trip_id'][int(listed.argmax())][:100]!r} in {source.path} has more stops than the "
                f"limit of {MAX_TRIP_STOPS:,}; split it, or remove it from {FILE}.",
            )
        chunks.append(_parse(findings, rows))
        lost = rows.filter(pl.col("stop").is_null())
        departure = _seconds(lost["departure_time"].fill_null(lost["arrival_time"]))
        unplaced.append(lost.select("trip", sequence=whole_numbers(lost["stop_sequence"]), departure=departure))
    calls = pl.concat(chunks).sort("trip", "sequence", maintain_order=True)
    repeated = pl.all_horizontal(pl.col(name) == pl.col(name).shift() for name in ("trip", "sequence", "stop"))
    calls = findings.skip(calls, repeated, FILE, "rows that repeat an earlier call", "sequence")
    return Listed(calls, listed, pl.concat(unplaced).drop_nulls())


def lead_seconds(unplaced: pl.DataFrame, sequence: Int64Array, start: Int64Array) -> Int64Array:
    """How long before its first usable row, which has this sequence and departure, each trip sets off."""
    trip, own_sequence, departure = (column.to_numpy() for column in unplaced)
    earlier = (own_sequence < sequence[trip]) & (departure <= start[trip])
    lead = np.zeros_like(start)
    np.maximum.at(lead, trip[earlier], (start[trip] - departure)[earlier])
    return lead


def _parse(findings: Findings, rows: pl.DataFrame) -> pl.DataFrame:
    on_demand = pl.any_horizontal(pl.col(*FLEX).is_not_null())
    rows = findings.skip(rows, on_demand, FILE, "rows of on-demand service (GTFS Flex), without fixed times", "trip_id")
    rows = findings.skip(rows, pl.col("stop").is_null(), FILE, "rows at stops that stops.txt does not place", "stop_id")
    rows = rows.with_columns(
        sequence=whole_numbers(rows["stop_sequence"]),
        arrival=_seconds(rows["arrival_time"]),
        departure=_seconds(rows["departure_time"]),
        pickup=fields.option(rows["pickup_type"], ASK_DRIVER),
        drop_off=fields.option(rows["drop_off_type"], ASK_DRIVER),
        distance=numbers(rows["shape_dist_traveled"]).cast(pl.Float32),
    )
    rows = findings.skip(rows, pl.col("sequence").is_null(), FILE, "rows without a stop_sequence", "stop_sequence")
    unreadable = pl.any_horizontal(
        pl.col(name).is_null() & pl.col(f"{name}_time").is_not_null() for name in ("arrival", "departure")
    )
    message = "rows with a time that is not H:MM:SS within a year"
    rows = findings.skip(rows, unreadable, FILE, message, "arrival_time", "departure_time")
    unknown = rows.filter(pl.col("pickup").is_null() | pl.col("drop_off").is_null())
    message = "unknown pickup or drop-off types, read as regular"
    findings.note("repaired", FILE, message, unknown, "pickup_type", "drop_off_type")
    fields.note_unread_distances(findings, FILE, rows)
    return rows.select(
        *("line", "trip", "sequence", "stop", "distance"),
        pl.col("pickup", "drop_off").fill_null(REGULAR),
        arrival=pl.coalesce("arrival", "departure"),
        departure=pl.coalesce("departure", "arrival"),
        headsign=pl.col("stop_headsign").cast(pl.Categorical),
    )


def _seconds(text: pl.Series) -> pl.Series:
    return fields.bounded(fields.seconds(text), 0, MAX_TRIP_SECONDS).cast(pl.Int32)

"""Where a vehicle runs on as another trip with its passengers on board: rows of type 4, and blocks."""

import functools
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import polars as pl

from tripod.core.arrays import Int32Array, Int64Array
from tripod.core.geo import meters_between
from tripod.core.network import Trips
from tripod.gtfs.fields import DAY
from tripod.gtfs.findings import Findings
from tripod.gtfs.model import Labels, Links
from tripod.gtfs.transfers import FILE, TRIP_IDS

LONGEST_LAYOVER_SECONDS = 20 * 60  # in a block; after that the crew has surely emptied the vehicle
LONGEST_STATED_SECONDS = 6 * 3600  # between two trips that the feed links itself
OPPOSITE_METERS = 400  # the way back may use the next street
RETRACED_SHARE = 0.75


class Seats(NamedTuple):
    """What a feed says of its trips, whatever the date."""

    stated: pl.DataFrame  # `trip`, `next_trip`, `stays`, and the service `days` from one to the other
    trip_block: pl.Series  # a number, or null


def read_seats(
    findings: Findings, rows: pl.DataFrame, trips: pl.DataFrame, start: Int64Array, end: Int64Array, blocks: bool
) -> Seats:
    """`rows` are `Transfers.seats`. `start` and `end` are each trip's times, or -1 if frequencies repeat it."""
    arrives, leaves = end[rows["from_trip"].to_numpy()], start[rows["to_trip"].to_numpy()]
    wait = np.where((arrives < 0) | (leaves < 0), 0, leaves - arrives)
    # A trip that seems to leave before the other arrives belongs to the next service day.
    rows = rows.with_columns(wait=wait % DAY, days=-(wait // DAY))
    distant = pl.col("stays") & (pl.col("wait") > LONGEST_STATED_SECONDS)
    message = f"rows of type 4 whose second trip does not leave within {LONGEST_STATED_SECONDS // 3600} hours"
    rows = findings.skip(rows, distant, FILE, message, *TRIP_IDS)
    findings.add("read", FILE, "rows about staying seated", rows.height)
    if not blocks:
        in_blocks = trips.drop_nulls("block_id")
        findings.note("not_applied", "trips.txt", "trips with a block_id, as the build asked", in_blocks, "block_id")
    block = trips["block_id"].rank("dense") if blocks else pl.repeat(None, trips.height, dtype=pl.UInt32, eager=True)
    return Seats(rows.select("stays", "days", trip="from_trip", next_trip="to_trip"), block)


def link_trips(seats: Seats, locations: pl.DataFrame, trips: Trips, labels: Labels) -> Links:
    """The links among one feed's trips of a date, whose stops and rows have the feed's own numbers."""
    first, last = trips.trip_first_event[:-1], trips.trip_first_event[1:] - 1
    station = locations.select(pl.coalesce("parent", pl.int_range(pl.len(), dtype=pl.Int32))).to_series().to_numpy()
    runs = pl.DataFrame(
        {
            "run": np.arange(len(first), dtype=np.int32),
            "trip": labels.trip_row,
            "day": labels.trip_day.astype(np.int64),
            "block": seats.trip_block.gather(labels.trip_row),
            "departure": trips.event_departure[first],
            "arrival": trips.event_arrival[last],
            "start": station[trips.event_stop[first]],
            "end": station[trips.event_stop[last]],
        }
    ).sort("departure", "arrival", "run")
    runs = runs.with_row_index("order")
    stated = _stated(runs, seats.stated.filter("stays"))
    # What the feed states overrules its blocks.
    implied = _in_blocks(runs).join(stated, on="run", how="anti")
    implied = implied.join(seats.stated.filter(~pl.col("stays")), on=["trip", "next_trip"], how="anti")
    turns_back = _turning_test(trips, locations)
    implied = implied.filter(
        pl.Series([not turns_back(*pair) for pair in implied["run", "next_run"].rows()], dtype=pl.Boolean)
    )
    links = pl.concat([stated, implied.select(stated.columns)]).unique().sort("run", "next_run")
    return Links(*(column.to_numpy(writable=True) for column in links))


def _stated(runs: pl.DataFrame, rows: pl.DataFrame) -> pl.DataFrame:
    """Each run with the first run of its next trip that it can become."""
    asked = runs.join(rows, on="trip").with_columns(next_day=pl.col("day") + pl.col("days")).sort("arrival")
    following = runs.select(pl.all().name.prefix("next_"))
    pairs = asked.join_asof(
        following,
        left_on="arrival",
        right_on="next_departure",
        by=["next_trip", "next_day"],
        strategy="forward",
        tolerance=LONGEST_STATED_SECONDS,
        check_sortedness=False,
    )
    return pairs.filter(pl.col("order") < pl.col("next_order")).select("run", "next_run")  # never in a circle


def _in_blocks(runs: pl.DataFrame) -> pl.DataFrame:
    """Each run with the next of its block, if that leaves the same stop or station soon after."""
    ordered = runs.drop_nulls("block").sort("block", "day", "order")
    return ordered.with_columns(pl.all().shift(-1).name.prefix("next_")).filter(
        pl.col("next_block") == pl.col("block"),
        pl.col("next_day") == pl.col("day"),
        pl.col("next_start") == pl.col("end"),
        (pl.col("next_departure") - pl.col("arrival")).is_between(0, LONGEST_LAYOVER_SECONDS),
    )


def _turning_test(trips: Trips, locations: pl.DataFrame) -> Callable[[int, int], bool]:
    """Tells whether one trip merely goes back the way that another came."""
    lat, lon, first = locations["lat"].to_numpy(), locations["lon"].to_numpy(), trips.trip_first_event.tolist()

    @functools.cache
    def retraces(*patterns: bytes) -> bool:
        came, goes = (np.frombuffer(pattern, np.int32) for pattern in patterns)
        meters = meters_between(lat[goes[1:], None], lon[goes[1:], None], lat[came], lon[came])
        passed = meters[:, :-1].min(axis=1)
        # A stop just beyond the end is near too, and a circle line passes the same stops in the same direction.
        back = (passed <= OPPOSITE_METERS) & (passed <= meters[:, -1]) & ~np.isin(_hops(goes), _hops(came))
        return bool(back.mean() >= RETRACED_SHARE)

    return lambda *pair: retraces(*(trips.event_stop[first[run] : first[run + 1]].tobytes() for run in pair))


def _hops(stops: Int32Array) -> Int64Array:
    return stops[:-1].astype(np.int64) << 32 | stops[1:]

"""transfers.txt: minimum times and bans for changes, and the trips between which passengers stay on board."""

from typing import NamedTuple

import numpy as np
import polars as pl

from tripod.core.errors import TripodError
from tripod.core.limits import MAX_PLATFORM_PAIRS, MAX_STATION_PLATFORMS
from tripod.core.network import FORBIDDEN
from tripod.gtfs import fields
from tripod.gtfs.model import ANY, STOP, TRIP_RULES, USUAL
from tripod.gtfs.source import Source
from tripod.gtfs.walks import ENDS, PAIRS, check_pair_count, numbered, platforms, straight_seconds, with_ends
from tripod.tables.values import whole_numbers

FILE = "transfers.txt"
RECOMMENDED, TIMED, MINIMUM_TIME, IMPOSSIBLE, IN_SEAT, NOT_IN_SEAT = range(6)
NARROWING = ("from_route_id", "to_route_id", "from_trip_id", "to_trip_id")
TRIP_IDS = NARROWING[2:]
TYPE = pl.col("type")


class Transfers(NamedTuple):
    rules: pl.DataFrame  # `PAIRS`: those that hold for all trips
    trip_rules: pl.DataFrame  # `TRIP_RULES`
    paths: pl.DataFrame  # `PAIRS`: the footpaths that minimum times imply
    seats: pl.DataFrame  # `from_trip`, `to_trip`, and whether one `stays`


def read_transfers(
    source: Source, locations: pl.DataFrame, lines: pl.DataFrame, trips: pl.DataFrame, meters_per_second: float
) -> Transfers:
    """`trips` has each trip's `id`, and its `first_stop` and `last_stop` or null."""
    rows = _timed_unless_end_to_end(source, _read_rows(source, lines, trips), locations, trips)
    seats = rows.filter(TYPE >= IN_SEAT).select("line", *TRIP_IDS, "from_trip", "to_trip", stays=TYPE == IN_SEAT)
    pairs = _between_stops(source, _with_seconds(source, rows.filter(TYPE < IN_SEAT), locations), locations)
    # The reference ranks rows by the trips and routes that they name. Then a platform beats its station.
    ranked = pairs.sort("narrowness", "specificity", "type", "seconds", descending=True, maintain_order=True)
    general = ranked.filter(narrowness=0).unique(["source", "target"], keep="first")
    rules = general.filter(TYPE != RECOMMENDED).sort("source", "target")
    paths = rules.filter(TYPE == MINIMUM_TIME, pl.col("source") != pl.col("target"))
    walk = straight_seconds(paths, locations, meters_per_second)
    message = "minimum times shorter than the straight-line walk, which is needed instead"
    source.findings.note("repaired", FILE, message, paths.filter(paths["seconds"] < walk), *ENDS, "min_transfer_time")
    return Transfers(
        rules.select(*PAIRS),
        ranked.filter(pl.col("narrowness") > 0).select(*TRIP_RULES),
        paths.with_columns(seconds=pl.max_horizontal("seconds", walk)).select(*PAIRS),
        seats,
    )


def _read_rows(source: Source, lines: pl.DataFrame, trips: pl.DataFrame) -> pl.DataFrame:
    """The rows with their `type`, and on each side a trip, else a line, else neither."""
    findings = source.findings
    rows = source.table(FILE, "transfer_type", " ".join([*ENDS, "min_transfer_time", *NARROWING]))
    line_ids, trip_ids = fields.Ids(lines["id"]), fields.Ids(trips["id"])
    rows = rows.with_columns(
        type=fields.option(rows["transfer_type"], NOT_IN_SEAT),
        minimum=fields.bounded(whole_numbers(rows["min_transfer_time"]), 0, fields.DAY),
        **{f"{side}_line": line_ids.rows(rows[f"{side}_route_id"]) for side in ("from", "to")},
        **{f"{side}_trip": trip_ids.rows(rows[f"{side}_trip_id"]) for side in ("from", "to")},
    )
    rows = findings.skip(rows, TYPE.is_null(), FILE, "rows of an unknown type", "transfer_type")
    unpaired = (TYPE >= IN_SEAT) & pl.any_horizontal(pl.col(*TRIP_IDS).is_null())
    rows = findings.skip(rows, unpaired, FILE, "rows about staying seated that do not name two trips", *TRIP_IDS)
    rows = rows.with_columns(narrowness=0)
    for side in ("from", "to"):
        trip, line = pl.col(f"{side}_trip"), pl.col(f"{side}_line")
        names_trip = pl.col(f"{side}_trip_id").is_not_null()
        names_line = pl.col(f"{side}_route_id").is_not_null() & ~names_trip
        unknown = (names_trip & trip.is_null()) | (names_line & line.is_null())
        rows = findings.skip(rows, unknown, FILE, "rows that name an unknown route or trip", *NARROWING)
        rows = rows.with_columns(
            trip.fill_null(ANY),
            pl.when(names_line).then(line).otherwise(ANY),
            pl.col("narrowness") + 3 * names_trip + names_line,  # one trip outranks two routes
        )
    return rows


def _timed_unless_end_to_end(
    source: Source, rows: pl.DataFrame, locations: pl.DataFrame, trips: pl.DataFrame
) -> pl.DataFrame:
    """Only whole trips are joined. A link in mid-trip still promises the connection."""
    ids, station = fields.Ids(locations["id"]), numbered(locations).select(pl.coalesce("parent", "place")).to_series()
    elsewhere = pl.repeat(False, rows.height, eager=True)
    for side, end in (("from", "last_stop"), ("to", "first_stop")):
        named, own = ids.rows(rows[f"{side}_stop_id"]), trips[end].gather(rows[f"{side}_trip"])
        elsewhere |= (station.gather(named) != station.gather(own)).fill_null(False)
    elsewhere &= rows["type"] == IN_SEAT
    message = "rows about staying seated that are not at the ends of their trips, read as timed changes"
    source.findings.note("repaired", FILE, message, rows.filter(elsewhere), *ENDS, *TRIP_IDS)
    return rows.with_columns(type=pl.when(elsewhere).then(TIMED).otherwise(TYPE))


def _with_seconds(source: Source, rows: pl.DataFrame, locations: pl.DataFrame) -> pl.DataFrame:
    """The rows between known locations, with their rule as `seconds`."""
    rows = with_ends(source, FILE, rows, locations)
    has_minimum = (TYPE == RECOMMENDED) & pl.col("min_transfer_time").is_not_null()
    rows = rows.with_columns(type=pl.when(has_minimum).then(MINIMUM_TIME).otherwise(TYPE))
    untimed = (TYPE == MINIMUM_TIME) & pl.col("minimum").is_null()
    rows = source.findings.skip(
        rows, untimed, FILE, "rows of type 2 without a time of up to a day", *ENDS, "min_transfer_time"
    )
    fixed = TYPE.replace_strict({RECOMMENDED: USUAL, TIMED: 0, IMPOSSIBLE: FORBIDDEN}, default=None)
    return rows.with_columns(seconds=pl.coalesce(fixed, "minimum").cast(pl.Int32))


def _between_stops(source: Source, rows: pl.DataFrame, locations: pl.DataFrame) -> pl.DataFrame:
    """A row for each pair of stops that a row covers, with how many of the two it names itself."""
    stops = numbered(locations).filter(pl.col("kind") == STOP)
    covers = pl.concat(
        [
            stops.select(named="place", stop="place", exact=1),
            platforms(locations).select(named="station", stop="platform", exact=0),
        ]
    )
    stop_counts = np.bincount(covers["named"].to_numpy(), minlength=locations.height).astype(float)
    sources, targets = (stop_counts[rows[end].to_numpy()] for end in ("source", "target"))
    check_pair_count(source, FILE, sources @ targets)
    largest = max(sources.max(initial=0), targets.max(initial=0))
    if largest > MAX_STATION_PLATFORMS or sources @ targets - rows.height > MAX_PLATFORM_PAIRS:
        raise TripodError(
            "too_large",
            f"The stations in {FILE} of {source.path} have up to {largest:,.0f} platforms and stand for "
            f"{sources @ targets:,.0f} pairs of them, over the limit of {MAX_STATION_PLATFORMS} platforms or "
            f"{MAX_PLATFORM_PAIRS:,} pairs; check the parent_station column of stops.txt.",
        )
    message = "rows that name neither a stop nor a station with platforms"
    rows = source.findings.skip(rows, pl.Series(sources * targets == 0), FILE, message, *ENDS)
    rows = rows.select("line", *ENDS, "min_transfer_time", *TRIP_RULES, "type", "narrowness", specificity=0)
    for end in ("source", "target"):
        rows = rows.join(covers, left_on=end, right_on="named", maintain_order="left_right")
        rows = rows.with_columns(pl.col("stop").alias(end), pl.col("specificity") + pl.col("exact")).drop(
            "stop", "exact"
        )
    return rows

"""A frame of requests in, a frame of journeys out, with no Python for each journey or leg."""

import time
from collections import defaultdict
from collections.abc import Callable, Mapping

import numpy as np
import polars as pl

from tripod.core.arrays import owners
from tripod.core.errors import TripodError
from tripod.gtfs.model import ADDED, UPDATED
from tripod.planner.searching.details import ARRANGEMENTS, STREET_MODES, leg_details
from tripod.planner.searching.dispatch import EXPIRED, Dispatcher, Found, Questions, Wishes
from tripod.planner.searching.ends import NamedPlaces, Refusals
from tripod.planner.searching.stops import POINT
from tripod.planner.tabulating.journey_table import LEGS, OUTCOMES, journey_table
from tripod.planner.tabulating.rows import OPTION_COLUMNS, row_options
from tripod.tables.times import parse_times

# Enough to hide the cost of each polars call, and few enough to keep threads evenly loaded.
CHUNK_ROWS = 1024


def answer_rows(
    dispatcher_for: Callable[[str | None], Dispatcher], rows: pl.DataFrame, with_legs: bool
) -> pl.DataFrame:
    """The journeys for a frame that `read_requests` gave."""
    refusals, notes, legs = invalid_rows(rows["problem"]), dict[int, str](), [pl.LazyFrame(schema=LEGS)]
    for (profile,), own in rows.with_row_index("row").partition_by("profile", as_dict=True).items():
        numbers, refused = own["row"].to_list(), invalid_rows(own["problem"])
        try:
            dispatcher = dispatcher_for(profile)
        except TripodError as error:
            if error.status != "unknown_profile":
                raise
            refusals |= dict.fromkeys(numbers, error) | refusals
            continue
        if results := dispatcher.search(_questions(own, dispatcher.bundle.timezone, refused), refused):
            legs.append(_describe_legs(dispatcher, own, results).with_columns(_look_up(own["row"], pl.col("row"))))
        refusals |= {numbers[row]: error for row, error in refused.items()}
        notes |= {numbers[row]: note for found in results for row, note in found.notes.items()}
    bundle, table = dispatcher_for(None).bundle, outcomes(rows["id"], refusals, notes)
    return journey_table(table, pl.concat(legs[1:] or legs), bundle.timezone, with_legs, bool(bundle.manifest.live))


def invalid_rows(problems: pl.Series) -> Refusals:
    """The rows that have a problem."""
    rows = problems.is_not_null().arg_true()
    return {row: TripodError("invalid_request", text) for row, text in zip(rows, problems.drop_nulls(), strict=True)}


def named_places(rows: pl.DataFrame, prefix: str = "") -> NamedPlaces:
    """The places in a frame's `lat`, `lon` and `stop` columns."""
    lat, lon = (rows[prefix + axis].to_numpy(writable=True) for axis in ("lat", "lon"))
    return NamedPlaces(lat, lon, rows[f"{prefix}stop"].to_list())


def outcomes(ids: pl.Series, refusals: Refusals, notes: Mapping[int, str] | None = None) -> pl.DataFrame:
    """Each row's id, status and message."""
    status: list[str] = ["ok"] * len(ids)
    message: list[str | None] = [None] * len(ids)
    for row, note in (notes or {}).items():
        message[row] = note
    for row, error in refusals.items():
        status[row], message[row] = error.status, error.message
    return pl.DataFrame({"id": ids, "status": status, "message": message}, OUTCOMES)


def _questions(rows: pl.DataFrame, timezone: str, refusals: Refusals) -> Questions:
    rows_with: dict[Wishes, list[int]] = defaultdict(list)
    kinds = (
        rows.drop("row")
        .with_row_index("row")
        .group_by(*OPTION_COLUMNS, arrive_by=pl.col("depart").is_null())
        .agg("row")
    )
    for kind in kinds.iter_rows(named=True):
        try:
            options = row_options(kind)
            rows_with[Wishes(options.for_search(kind["arrive_by"]), options.shortlist, options.live)] += kind["row"]
        except TripodError as error:
            refusals |= {row: error for row in kind["row"] if row not in refusals}

    times = parse_times(rows["depart"].fill_null(rows["arrive"]), timezone)
    refusals |= invalid_rows(times["problem"]) | refusals
    if rows["expires_at"].count():
        expiry = parse_times(rows["expires_at"], timezone)
        expired = dict.fromkeys((expiry["seconds"] < time.time()).arg_true(), EXPIRED)
        refusals |= invalid_rows(expiry["problem"]) | expired | refusals
    return Questions(
        named_places(rows, "from_"), named_places(rows, "to_"), times["seconds"].fill_null(0).to_numpy(), rows_with
    )


def _number_legs(dispatcher: Dispatcher, found: Found) -> pl.DataFrame:
    legs, details = found.legs, leg_details(dispatcher.bundle, found)
    journey = owners(legs.journey_first_leg)
    numbers = {
        "row": found.rows[details.query].astype(np.uint32),
        "journey": (journey - found.answers.query_first_journey[details.query] + 1).astype(np.int32),
        "leg": (np.arange(len(journey)) - legs.journey_first_leg[journey] + 1).astype(np.int32),
        "leg_departure": legs.departure.astype(np.int64) + found.day.start,
        "leg_arrival": legs.arrival.astype(np.int64) + found.day.start,
        "is_live": np.full(len(journey), found.day.predictions is not None),
    }
    return pl.DataFrame(numbers | {"from": legs.source, "to": legs.target} | details._asdict())


def _describe_legs(dispatcher: Dispatcher, rows: pl.DataFrame, results: list[Found]) -> pl.LazyFrame:
    """Lazy, so that a table of journeys does not pay for the columns that only legs show."""
    bundle, is_ride = dispatcher.bundle, pl.col("is_ride")
    live = bundle.manifest.live
    trip = pl.when(is_ride).then("trip_row")
    line = _look_up(bundle.trips["line"], trip)
    columns = {
        "mode": _look_up(bundle.lines["mode"], line).fill_null(STREET_MODES[bundle.manifest.options.mode]),
        "route": _look_up(bundle.lines["name"], line),
        "route_id": _look_up(bundle.lines["id"], line),
        "trip_id": _look_up(bundle.trips["id"], trip),
        "headsign": _look_up(bundle.headsigns["text"], pl.when(is_ride).then("headsign")),
        "approximate": pl.when(is_ride).then("approximate"),
        "pickup": pl.col("pickup").replace_strict(ARRANGEMENTS, default=None),
        "drop_off": pl.col("drop_off").replace_strict(ARRANGEMENTS, default=None),
        "meters": pl.when(~is_ride).then("meters"),
        "estimated": pl.when(~is_ride).then("estimated"),
        "stays_on_board": pl.when(is_ride).then("stays_on_board"),
        "added": pl.when(is_ride).then(pl.col("state") == ADDED),
        "scheduled_departure": pl.when(state=UPDATED).then(pl.col("leg_departure") - pl.col("departure_delay")),
        "scheduled_arrival": pl.when(state=UPDATED).then(pl.col("leg_arrival") - pl.col("arrival_delay")),
        "snapshot_time": pl.when("is_live").then(pl.lit(live.snapshot_time if live else None, pl.Int64)),
    }
    for end in ("from", "to"):
        location = pl.when(pl.col(end) != POINT).then(end)
        for name in ("stop", "name", "lat", "lon"):
            columns[f"{end}_{name}"] = _look_up(dispatcher.stops.table[name], location)
        for name in (f"{end}_lat", f"{end}_lon"):
            columns[name] = columns[name].fill_null(_look_up(rows[name], pl.col("row")))
    legs = pl.concat(_number_legs(dispatcher, found) for found in results)
    return legs.lazy().with_columns(**columns).select(LEGS.names())


def _look_up(values: pl.Series, index: pl.Expr) -> pl.Expr:
    return pl.lit(values).gather(index)

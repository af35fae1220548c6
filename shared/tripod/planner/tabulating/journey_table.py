"""The table that a batch gives: a row for each journey or for each leg, and one for a request that has none."""

import polars as pl

_END = {"stop": pl.String(), "name": pl.String(), "lat": pl.Float64(), "lon": pl.Float64()}
# What both sources of legs provide: a search's arrays, and replies that came from a worker.
LEGS = pl.Schema(
    {
        "row": pl.UInt32(),  # of the request; the legs of a journey are consecutive and in order
        "journey": pl.Int32(),  # from 1 within a request
        "leg": pl.Int32(),  # from 1 within a journey
        "mode": pl.String(),
        "leg_departure": pl.Int64(),  # Unix seconds
        "leg_arrival": pl.Int64(),
        **{f"from_{name}": dtype for name, dtype in _END.items()},
        **{f"to_{name}": dtype for name, dtype in _END.items()},
        "route": pl.String(),  # null on the street, like all down to `drop_off`
        "route_id": pl.String(),
        "trip_id": pl.String(),
        "headsign": pl.String(),
        "approximate": pl.Boolean(),
        "pickup": pl.String(),
        "drop_off": pl.String(),
        "meters": pl.Int64(),  # null on a vehicle, like `estimated`
        "estimated": pl.Boolean(),
        "stays_on_board": pl.Boolean(),  # null on the street, like `added`
        "added": pl.Boolean(),
        "scheduled_departure": pl.Int64(),  # null unless the leg's times are predictions
        "scheduled_arrival": pl.Int64(),
        "snapshot_time": pl.Int64(),
    }
)
OUTCOMES = pl.Schema({"id": pl.String(), "status": pl.String(), "message": pl.String()})
_SECONDS = ("street_seconds", "ride_seconds", "wait_seconds", "duration_seconds")
_JOURNEY_COLUMNS = ("id", "status", "departure", "arrival", "trips", *_SECONDS, "routes")


def journey_table(
    outcomes: pl.DataFrame, legs: pl.LazyFrame, timezone: str, with_legs: bool, live: bool = False
) -> pl.DataFrame:
    """`outcomes` has a row for each request, in the order that the table keeps. `live` adds the journeys' delays."""
    is_ride, seconds = pl.col("route").is_not_null(), pl.col("leg_arrival") - pl.col("leg_departure")
    stays = pl.col("stays_on_board").fill_null(False)
    seated = stays * (pl.col("leg_departure") - pl.col("leg_arrival").shift()).fill_null(0)
    delay = (pl.col("leg_arrival") - pl.col("scheduled_arrival")).filter(is_ride).last()
    delays = [delay.alias("delay_seconds"), pl.col("snapshot_time").first()] if live and not with_legs else []
    journeys = (
        legs.with_columns(
            trips=is_ride & ~stays, street_seconds=seconds * ~is_ride, ride_seconds=seconds * is_ride + seated
        )
        .group_by("row", "journey", maintain_order=True)
        .agg(
            pl.col("trips", "street_seconds", "ride_seconds").sum().cast(pl.Int64),
            *delays,
            departure=pl.col("leg_departure").first(),
            arrival=pl.col("leg_arrival").last(),
            routes="route",
        )
        .with_columns(
            routes=pl.when(pl.col("trips") > 0).then(pl.col("routes").list.join(" > ", ignore_nulls=True)),
            duration_seconds=pl.col("arrival") - pl.col("departure"),
            wait_seconds=pl.col("arrival") - pl.col("departure") - pl.col("street_seconds") - pl.col("ride_seconds"),
        )
    )
    table = outcomes.lazy().with_row_index("row").join(journeys, on="row", how="left", maintain_order="left_right")
    if with_legs:
        table = table.join(legs, on=["row", "journey"], how="left", maintain_order="left_right")
    more = LEGS.names()[1:] if with_legs else [column.meta.output_name() for column in delays]
    times = pl.col("^((leg_|scheduled_)?(departure|arrival)|snapshot_time)$")
    return table.select(*_JOURNEY_COLUMNS, *more, "message").with_columns(local_time(times, timezone)).collect()


def local_time(unix_seconds: pl.Expr, timezone: str) -> pl.Expr:
    """As a time in this zone."""
    return (unix_seconds * 1_000_000).cast(pl.Datetime("us", "UTC")).dt.convert_time_zone(timezone)

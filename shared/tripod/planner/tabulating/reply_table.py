"""Replies that came from a worker, as the table that a batch gives."""

from collections.abc import Sequence

import polars as pl

from tripod.planner.messages.reply import PlainReply
from tripod.planner.tabulating.journey_table import LEGS, OUTCOMES, journey_table

_AS_SENT = (
    "mode",
    "route",
    "route_id",
    "trip_id",
    "headsign",
    "approximate",
    "pickup",
    "drop_off",
    "meters",
    "estimated",
    "stays_on_board",
    "added",
)


def replies_table(replies: Sequence[PlainReply], timezone: str, legs: bool) -> pl.DataFrame:
    """The table for these replies, in their order."""
    outcomes = pl.DataFrame({name: [reply.get(name) for reply in replies] for name in OUTCOMES}, OUTCOMES)
    numbered = [
        (row, journey_number, leg_number, leg)
        for row, reply in enumerate(replies)
        for journey_number, journey in enumerate(reply["journeys"], 1)
        for leg_number, leg in enumerate(journey["legs"], 1)
    ]
    found = [entry[-1] for entry in numbered]
    columns = {name: [entry[i] for entry in numbered] for i, name in enumerate(("row", "journey", "leg"))}
    columns |= {name: [leg.get(name) for leg in found] for name in (_AS_SENT if legs else ("route", "stays_on_board"))}
    if legs:
        for end in ("from", "to"):
            columns |= {
                f"{end}_{name}": [leg[end].get(name) for leg in found] for name in ("stop", "name", "lat", "lon")
            }
    table = pl.LazyFrame(columns, {name: LEGS[name] for name in columns}).with_columns(
        leg_departure=_unix_seconds([leg["departure"] for leg in found]),
        leg_arrival=_unix_seconds([leg["arrival"] for leg in found]),
    )
    if legs:  # a message leaves out a flag that is false
        table = table.with_columns(
            pl.when(pl.col("route").is_not_null()).then(
                pl.col("approximate", "stays_on_board", "added").fill_null(False)
            ),
            scheduled_departure=_unix_seconds([leg.get("scheduled_departure") for leg in found]),
            scheduled_arrival=_unix_seconds([leg.get("scheduled_arrival") for leg in found]),
            snapshot_time=_unix_seconds([replies[entry[0]].get("snapshot_time") for entry in numbered]),
            estimated=pl.when(pl.col("route").is_null()).then(pl.col("estimated").fill_null(False)),
        )
    return journey_table(outcomes, table, timezone, legs)


def _unix_seconds(times: list[str | None]) -> pl.Series:
    return pl.Series(times, dtype=pl.String).str.to_datetime("%Y-%m-%dT%H:%M:%S%:z", time_zone="UTC").dt.epoch("s")

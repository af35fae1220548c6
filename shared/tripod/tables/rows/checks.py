"""Checking rows. One that cannot be used stays in its place, with the reason in the column `problem`."""

import polars as pl

from tripod.core.limits import MAX_ID_LENGTH
from tripod.tables.values import numbers

PLACE_WORDS = {"lat": ("lat", "latitude"), "lon": ("lon", "lng", "long", "longitude"), "stop": ("stop", "stop_id")}
MISSING = ["NA", "NaN", "nan", "NULL", "null"]  # how R, pandas and databases write an empty cell

Check = tuple[pl.Expr, pl.Expr | str]  # which rows fail, and what to tell them


def place_values(text: pl.DataFrame, end: str) -> list[pl.Series]:
    """The columns `lat`, `lon` and `stop` that have this prefix."""
    lat, lon, stop = (text[end + part] for part in PLACE_WORDS)
    # NA can be a stop's id, so it only stands for an empty cell beside coordinates.
    stop = stop.set(stop.is_in(MISSING).fill_null(False) & lat.is_not_null(), None)
    return [numbers(lat), numbers(lon), stop]


def place_checks(end: str) -> list[Check]:
    lat, lon, stop = (pl.col(end + part) for part in PLACE_WORDS)
    pair = f"{end}lat and {end}lon"
    return [
        *(unreadable(end + part, "degrees like 41.15") for part in ("lat", "lon")),
        (stop.is_null() & (lat.is_null() | lon.is_null()), f"The row lacks a place; fill in {pair}, or {end}stop."),
        (stop.is_not_null() & (lat.is_not_null() | lon.is_not_null()), f"Give {pair}, or {end}stop, but not both."),
        (
            lat.abs().is_between(90, 180, closed="right") & (lon.abs() <= 90),
            pl.format(f"{end}lat is {{}}, but a latitude is from -90 to 90; are {pair} swapped?", lat),
        ),
        (
            (lat.abs() > 90) | (lon.abs() > 180),
            pl.format(f"{pair} are {{}} and {{}}, which is not on Earth; give degrees (WGS 84).", lat, lon),
        ),
        too_long(f"{end}stop"),
    ]


def unreadable(name: str, wanted: str) -> Check:
    typed = pl.col(f"typed {name}")
    return typed.is_not_null() & pl.col(name).is_null(), pl.format(
        f"{name} is '{{}}'; write {wanted}.", typed.str.head(40)
    )


def too_long(name: str) -> Check:
    return pl.col(name).str.len_chars() > MAX_ID_LENGTH, f"{name} has over {MAX_ID_LENGTH:,} characters; shorten it."


def checked(text: pl.DataFrame, values: list[pl.Series], checks: list[Check]) -> pl.DataFrame:
    """The id, the values, and the first problem of each row."""
    rows = text.select(pl.all().name.prefix("typed "), "id").with_columns(values)
    checks = [too_long("id"), *checks]
    failures = rows.select(failed.alias(str(index)) for index, (failed, _) in enumerate(checks))
    messages = (
        pl.when(failed).then(pl.lit(message) if isinstance(message, str) else message)
        for (failed, message), found in zip(checks, failures, strict=True)
        if found.any()  # formatting a message for every row would cost more than the parsing
    )
    problem = pl.coalesce("typed problem", *messages)
    return rows.select(pl.col("id").str.head(MAX_ID_LENGTH), *(value.name for value in values), problem=problem)

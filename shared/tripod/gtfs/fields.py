"""GTFS's field types. A value that cannot be read becomes null."""

import polars as pl

from tripod.gtfs.findings import Findings
from tripod.tables.values import booleans, numbers, whole_numbers

DAY = 86_400


class Ids:
    """Finds the rows that have given ids."""

    def __init__(self, ids: pl.Series) -> None:
        self._enum = pl.Enum(ids)

    def rows(self, ids: pl.Series) -> pl.Series:
        """The row of each id, or null."""
        return ids.cast(self._enum, strict=False).to_physical().cast(pl.Int32)


def seconds(text: pl.Series) -> pl.Series:
    """`H:MM:SS` with any number of hours, or `H:MM` as spreadsheets shorten it."""
    parts = text.str.splitn(":", 3).struct.rename_fields(["hour", "minute", "second"]).struct.unnest()
    hour, minute, second = (
        part.cast(pl.UInt32, strict=False).cast(pl.Int64)
        for part in (pl.col("hour"), pl.col("minute"), pl.col("second").fill_null("0"))
    )
    return parts.select(pl.when(minute < 60, second < 60).then(hour * 3600 + minute * 60 + second)).to_series()


def days(text: pl.Series) -> pl.Series:
    """`YYYYMMDD`, or another form with the year first, as days since 1970."""
    digits = whole_numbers(text.str.replace(r"^(\d{4})[-/.](\d\d)[-/.](\d\d)$", "$1$2$3")).cast(pl.String)
    dates = digits.str.extract(r"^([0-9]{8})$").str.to_date("%Y%m%d", strict=False)
    return dates.cast(pl.Int32)


def bounded(values: pl.Series, low: float, high: float) -> pl.Series:
    """The values from `low` to `high`."""
    return values.set(~values.is_between(low, high).fill_null(True), None)


def option(text: pl.Series, last: int) -> pl.Series:
    """An enumeration from 0 to `last`, in which blank means 0. One of 0 and 1 may also be written false and true."""
    values = bounded(whole_numbers(text.fill_null("0")), 0, last).cast(pl.UInt8)
    return values.fill_null(booleans(text).cast(pl.UInt8)) if last == 1 and values.has_nulls() else values


def coordinates(lat: pl.Series, lon: pl.Series) -> dict[str, pl.Series]:
    """The columns `lat` and `lon`."""
    return {"lat": bounded(numbers(lat), -90, 90), "lon": bounded(numbers(lon), -180, 180)}


def note_unread_distances(findings: Findings, file: str, rows: pl.DataFrame) -> None:
    """Report the rows whose `shape_dist_traveled` gave no `distance`."""
    unread = rows.filter(pl.col("distance").is_null() & pl.col("shape_dist_traveled").is_not_null())
    findings.note("repaired", file, "distances that are not numbers, read as blank", unread, "shape_dist_traveled")

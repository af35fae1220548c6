"""Columns that count something at each place, such as jobs. One misread cell would spoil every sum."""

import polars as pl

from tripod.core.errors import TripodError
from tripod.tables.formats.chunk import INVALID
from tripod.tables.notices import warn
from tripod.tables.values import booleans, numbers


def read_amounts(text: pl.Series, ids: pl.Series, separator: str | None, table: str) -> pl.Series:
    """Numbers from zero up. A blank is zero, and so is false; true is one."""
    values = numbers(text)
    if values.null_count() > text.null_count():
        values = values.fill_null(booleans(text).cast(pl.Float64))

    def refuse_any(wrong: pl.Series, fix: str) -> None:
        if wrong.any():
            row = wrong.arg_true()[0]
            raise TripodError(INVALID, f"{table} has {text[row][:40]!r} as {text.name} for the id {ids[row]}; {fix}.")

    refuse_any((values.is_null() & text.is_not_null()) | (values < 0), "write a number from 0 up, in plain digits")
    # Only a file that separates with something else than commas can come from where a point groups thousands.
    for mark in ",." if separator not in (None, ",") else ",":
        grouped = text.str.contains(rf"^[1-9][0-9]{{0,2}}[{mark}][0-9]{{3}}$")
        if not (text.str.contains(mark, literal=True) & ~grouped).any():
            refuse_any(grouped, "that could be thousands or a fraction, so write no separator, or a fourth decimal")
    if blanks := values.null_count():
        warn(f"{table} has no {text.name} in {blanks:,} of its rows, which count as 0.")
    return values.fill_null(0)

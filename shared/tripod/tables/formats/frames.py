"""Typed columns as the text that a CSV file would hold, so that every format is read by the same rules."""

from collections.abc import Iterator
from numbers import Integral
from typing import Any

import polars as pl

from tripod.tables.columns import name_key, recognise
from tripod.tables.formats.chunk import GIVEN_ID, Chunk, Table
from tripod.tables.rows.moments import TIME_PARTS
from tripod.tables.values import iso_text, trimmed

SLICE_ROWS = 1 << 16


def from_polars(frame: pl.LazyFrame, table: Table) -> Iterator[Chunk]:
    """At least one chunk."""
    names = frame.collect_schema().names()
    columns = recognise(names, table.spellings, table.error)
    known = frame.select(pl.nth(position).alias(name) for name, position in columns.items())
    for start in range(0, max(frame.select(pl.len()).collect().item(), 1), SLICE_ROWS):
        yield Chunk(_as_text(known.slice(start, SLICE_ROWS).collect(), table), names)


def from_pandas(frame: Any, table: Table) -> Iterator[Chunk]:
    """The same. A named index counts as a column, unless a column has its meaning."""
    names = [str(column) for column in frame.columns]
    columns = {name: frame.iloc[:, at] for name, at in recognise(names, table.spellings, table.error).items()}
    for level, name in enumerate(frame.index.names):
        if name is not None and (meaning := table.spellings.get(name_key(str(name)))):
            columns.setdefault(meaning, frame.index.get_level_values(level).to_series())
            names.append(str(name))
    converted = pl.DataFrame([_from_series(name, column) for name, column in columns.items()])
    for start in range(0, max(len(converted), 1), SLICE_ROWS):
        yield Chunk(_as_text(converted.slice(start, SLICE_ROWS), table), names)


def _from_series(name: str, column: Any) -> pl.Series:
    """Polars' own conversion would need pyarrow, and numpy's turns integers with a blank among them into floats."""
    missing = column.isna().to_numpy()
    if column.dtype.kind in "iu":
        exact = column.to_numpy(getattr(column.dtype, "numpy_dtype", column.dtype), na_value=0)
        return pl.Series(name, exact).set(pl.Series(missing), None)
    if column.dtype.kind in "fMm" and (values := column.to_numpy()).dtype.kind in "fMm":
        timed = values.dtype.kind != "f"
        return pl.Series(name, values.astype(f"{values.dtype.kind}8[us]") if timed else values, nan_to_null=True)
    cells = [None if blank else cell for cell, blank in zip(column.astype(object), missing, strict=True)]
    if not missing.all() and all(cell is None or _is_int64(cell) for cell in cells):
        return pl.Series(name, cells, pl.Int64)
    return pl.Series(name, [None if cell is None else str(cell) for cell in cells], pl.String)


def _is_int64(cell: object) -> bool:
    return isinstance(cell, Integral) and not isinstance(cell, bool) and abs(int(cell)) < 1 << 63


def _as_text(frame: pl.DataFrame, table: Table) -> pl.DataFrame:
    """Every column as trimmed text, with null for what is missing. An id keeps its spaces, so that it joins back."""
    texts = {name: _text(name, dtype, table) for name, dtype in frame.schema.items()}
    columns = {name: trimmed(text) for name, text in texts.items()}
    if given := [name for name in ("id", "stop_id") if name in columns]:
        columns[GIVEN_ID] = pl.col(given[0])
    if "id" in columns:
        columns["id"] = pl.when(columns["id"].is_not_null()).then(texts["id"])
    return frame.select(**columns)


def _text(name: str, dtype: pl.DataType, table: Table) -> pl.Expr:
    column = pl.col(name)
    if dtype.is_float():
        # One missing value makes pandas turn stop 7 into 7.0.
        whole = pl.when(column == column.floor()).then(column.cast(pl.Int64, strict=False))
        return pl.coalesce(whole.cast(pl.String), column.fill_nan(None).cast(pl.String))
    if isinstance(dtype, pl.Datetime):
        return iso_text(column, dtype)
    if dtype == pl.Duration and name in TIME_PARTS:  # since midnight
        seconds = column.dt.total_seconds()
        parts = (seconds // 3600, seconds // 60 % 60, seconds % 60)
        return pl.concat_str([part.cast(pl.String).str.zfill(2) for part in parts], separator=":")
    if dtype.is_nested() or dtype in (pl.Object, pl.Binary, pl.Duration):
        if name in TIME_PARTS:  # these count only in a table without depart and arrive
            return pl.repeat("[...]", pl.len())
        raise table.error(f"has values of type {dtype} in its column {name}; give text, numbers or times there.")
    return column.cast(pl.String)

"""Ids for rows that have none. A made-up id is never one that another row has."""

from collections.abc import Callable, Iterable
from functools import cached_property

import polars as pl

from tripod.tables.formats.chunk import GIVEN_ID, Chunk
from tripod.tables.notices import warn

PREFIX = "row "
MADE_UP = rf"^({PREFIX})*[0-9]+$"
ROUNDED = r"^[1-9]\.[0-9]+[eE]\+[1-9][0-9]$"  # as spreadsheets save a long number
EXACT_FLOATS: dict[type, int] = {pl.Float32: 1 << 24, pl.Float64: 1 << 53}


class Numbering:
    """Gives a row without an id its number from 1, or `row 7` if another row is called 7, and says so once."""

    def __init__(self, table: str, reread: Callable[[], Iterable[Chunk]] | None) -> None:
        """`reread` goes through the table again, if it can."""
        self._table, self._reread = table, reread
        self._done = 0
        self._said: set[str] = set()

    def ids(self, chunk: Chunk) -> pl.Series:
        """For each chunk in turn."""
        rows, first = chunk.rows, self._done + 1
        self._done += len(rows)
        self._check_floats(rows)
        if "id" in rows and not rows["id"].has_nulls():
            return rows["id"]
        numbers = pl.int_range(first, first + len(rows), eager=True).cast(pl.String).alias("id")
        if "id" not in rows:
            self._say(f"{self._table} has no id column, so its rows are numbered from 1.")
            return self._unused(numbers) if chunk.may_gain_columns and self._reread else numbers
        self._say(f"{self._table} has rows without an id. Each gets its number from 1, as 7, or 'row 7' if 7 is taken.")
        return rows["id"].fill_null(self._unused(numbers) if self._reread else PREFIX + numbers)

    def _unused(self, ids: pl.Series) -> pl.Series:
        while (taken := ids.is_in(self._taken.implode())).any():
            ids = (PREFIX + ids).zip_with(taken, ids).alias("id")
        return ids

    @cached_property
    def _taken(self) -> pl.Series:
        assert self._reread is not None
        given = (chunk.rows["id"].str.strip_chars() for chunk in self._reread() if "id" in chunk.rows)
        return pl.concat([pl.Series("id", [], pl.String), *(ids.filter(ids.str.contains(MADE_UP)) for ids in given)])

    def _check_floats(self, rows: pl.DataFrame) -> None:
        exact = EXACT_FLOATS.get(type(rows[GIVEN_ID].dtype)) if GIVEN_ID in rows else None
        too_long = exact and (rows[GIVEN_ID].fill_nan(None).abs() > exact).any()
        if too_long or ("id" in rows and rows["id"].str.contains(ROUNDED).any()):
            self._say(f"{self._table} has long ids as floats, which have lost their last digits; keep them as text.")

    def _say(self, sentence: str) -> None:
        if sentence not in self._said:
            self._said.add(sentence)
            warn(sentence)

"""What the reader of each format is given, and what it gives."""

from typing import NamedTuple

import polars as pl

from tripod.core.errors import TripodError
from tripod.tables.columns import Spellings

INVALID = "invalid_file"
GIVEN_ID = "given_id"  # the id in its own type, where the format has types


class Table(NamedTuple):
    """A table that is about to be read."""

    name: str  # what messages call it
    spellings: Spellings

    def error(self, problem: str) -> TripodError:
        """The error that says that this table `problem`."""
        return TripodError(INVALID, f"{self.name} {problem}")


class Chunk(NamedTuple):
    """Some rows of a table."""

    rows: pl.DataFrame  # the known columns as text; perhaps GIVEN_ID, and `problem` for rows that could not be read
    names: list[str]  # all the table's columns, as it spells them
    separator: str | None = None  # if it is delimited text
    may_gain_columns: bool = False  # as in JSON Lines, where each row has its own

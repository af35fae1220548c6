"""Rows of a CSV-like table, whatever its separator, title, quoting and row lengths.

Polars parses a block when each line is plainly one row. Any other block goes through the csv module, line by line.
"""

import csv
from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

import polars as pl

from tripod.core.limits import MAX_COLUMNS, MAX_ROW_BYTES
from tripod.tables.columns import Spellings, name_key, recognise
from tripod.tables.decoding import Text
from tripod.tables.values import trimmed

SEPARATORS = ",;\t|"
MAX_TITLE_LINES = 50
SPARE_CELLS = 4  # how far past the last column to look; unquoted decimal commas push a row out by a few cells
MAX_ROW_LINES = 50  # a quote that stays open for longer was a slip, and must not swallow the rows below

# The module's own limit on a cell is below that of a row here, and an outline in WKT can pass it.
csv.field_size_limit(max(csv.field_size_limit(), MAX_ROW_LINES * MAX_ROW_BYTES))


class Header(NamedTuple):
    """The line that names the columns."""

    line: int
    separator: str
    names: list[str]


class Delimited:
    """A table's known columns, as frames of trimmed text with null for an empty cell. Iterate once.

    Each frame also has `line`, where the row starts, and `overflow`, the first cell beyond the header's width.
    """

    def __init__(self, text: Text, spellings: Spellings) -> None:
        self._text, self._blocks = text, iter(text)
        skipped, first = 0, b""
        for first in self._blocks:
            if first.strip():
                break
            skipped += first.count(b"\n")
        lines = first.lstrip(b"\n").split(b"\n", MAX_TITLE_LINES)
        skipped += len(first) - len(first.lstrip(b"\n"))
        header = _find_header([line.decode() for line in lines[:MAX_TITLE_LINES]], spellings)
        if len(header.names) > MAX_COLUMNS:
            raise text.error(f"has over {MAX_COLUMNS:,} columns; check that it is a text table with one row a line.")
        self._first_rows = b"\n".join(lines[header.line :])
        self.header = header._replace(line=header.line + skipped)
        self.columns = recognise(header.names, spellings, text.error)
        self._cells = [*self.columns, "overflow"]

    def __iter__(self) -> Iterator[pl.DataFrame]:
        line, unfinished = self.header.line + 1, b""
        for block in chain([self._first_rows], self._blocks, [None]):
            data = unfinished + (block or b"")
            if not data:
                continue
            rows, unfinished = self._parse_plain(data), b""
            if rows is None:
                rows, unfinished = self._parse_by_line(data, line, is_last=block is None)
            rows = rows.select(pl.col("line") + line, *(trimmed(pl.col(name)) for name in self._cells))
            yield rows.filter(pl.any_horizontal(pl.col(self._cells).is_not_null()))
            line += data.count(b"\n") - unfinished.count(b"\n")

    def _parse_plain(self, data: bytes) -> pl.DataFrame | None:
        separator, width = self.header.separator, len(self.header.names)
        quoted = b'"' in data
        if quoted and (data.count(b'"') % 2 or f'{separator} "'.encode() in data or b'\n "' in b"\n" + data):
            return None
        spare = [str(width + extra) for extra in range(SPARE_CELLS)]
        named = {name: str(position) for name, position in self.columns.items()}
        header = separator.join([*map(str, range(width)), *spare])
        try:
            rows = pl.read_csv(
                f"{header}\n".encode() + data,
                separator=separator,
                quote_char='"' if quoted else None,
                columns=[*named.values(), *spare],
                infer_schema=False,
                truncate_ragged_lines=True,
            )
        except pl.exceptions.PolarsError:
            return None
        if rows.height != data.count(b"\n"):
            return None
        overflow = pl.coalesce(
            *(trimmed(pl.col(name)) for name in spare if rows[name].count()), pl.lit(None, pl.String)
        )
        return rows.select(line=pl.int_range(pl.len(), dtype=pl.UInt32), **named, overflow=overflow)

    def _parse_by_line(self, data: bytes, first_line: int, is_last: bool) -> tuple[pl.DataFrame, bytes]:
        """The rows, and the lines of a last row that may go on in the next block."""
        separator = self.header.separator
        lines = data.decode().split("\n")[:-1]
        starts, rows, start = [], [], 0
        while start < len(lines):
            cells, used = _split(lines[start], separator), 1
            if lines[start].count('"') % 2:
                if longer := _split_across_lines(lines[start : start + MAX_ROW_LINES], separator):
                    cells, used = longer
                    if len("\n".join(lines[start : start + used]).encode()) > MAX_ROW_BYTES:
                        raise self._text.row_too_long(first_line + start)
                elif not is_last and start + MAX_ROW_LINES > len(lines):
                    break
            starts.append(start)
            rows.append(cells)
            start += used
        columns = {name: [row[at] if at < len(row) else None for row in rows] for name, at in self.columns.items()}
        columns["overflow"] = [next(filter(str.strip, row[len(self.header.names) :]), None) for row in rows]
        schema = {"line": pl.UInt32} | dict.fromkeys(columns, pl.String)
        unfinished = "".join(f"{line}\n" for line in lines[start:])
        return pl.DataFrame({"line": starts} | columns, schema), unfinished.encode()


def _find_header(lines: list[str], spellings: Spellings) -> Header:
    """The line and separator that give the most known columns; the earliest, on a tie."""
    candidates = (
        Header(number, separator, _split(line, separator))
        for number, line in enumerate(lines, 1)
        for separator in SEPARATORS
        if separator in line or separator == ","
    )
    return max(candidates, key=lambda header: sum(name_key(name) in spellings for name in header.names[:MAX_COLUMNS]))


def _split(line: str, separator: str) -> list[str]:
    """The cells of one line. A quote that is never closed is dropped."""
    if '"' not in line:
        return line.split(separator)
    try:
        cells = next(csv.reader([f"{line}\n"], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        return line.split(separator)
    if cells[-1].endswith("\n"):
        return cells[:-1] + cells[-1][:-1].split(separator)
    return cells


def _split_across_lines(lines: list[str], separator: str) -> tuple[list[str], int] | None:
    """The first row and how many lines it takes, if it is correctly quoted."""
    reader = csv.reader((f"{line}\n" for line in lines), delimiter=separator, skipinitialspace=True, strict=True)
    try:
        return next(reader), reader.line_num
    except csv.Error:
        return None

"""Rows with more cells than columns. An unquoted comma in a name pushes every later cell into the wrong column.

Such a row is read in each way that it could have been meant, and the reading whose cells best fit their columns wins.
"""

import csv
import io
import re
from collections.abc import Iterator
from typing import IO

import polars as pl

from tripod.tables.columns import name_key
from tripod.tables.decoding import Line, Text
from tripod.tables.delimited import Header

_TEXT = (
    "agency_name stop_name stop_desc tts_stop_name route_long_name route_desc trip_headsign stop_headsign signposted_as"
)
_PATTERNS = {
    r"[-+]?\d{1,3}[.,]\d+": "stop_lat stop_lon shape_pt_lat shape_pt_lon",
    r"[0-4]?": "location_type wheelchair_boarding stop_access direction_id wheelchair_accessible bikes_allowed "
    "pickup_type drop_off_type timepoint is_bidirectional",
    r"\d+": "route_type stop_sequence shape_pt_sequence",
    r"(\d+:\d\d.*)?": "arrival_time departure_time",
    r"([0-9A-Fa-f]{6})?": "route_color route_text_color",
    r"(\S+[./]\S+)?": "agency_url agency_timezone stop_url route_url",
}
TEXT_KEYS = set(map(name_key, _TEXT.split()))
PATTERNS = {name_key(name): re.compile(pattern) for pattern, names in _PATTERNS.items() for name in names.split()}
POSITION_KEYS = {name_key(name) for name in ("stop_lat", "stop_lon", "shape_pt_lat", "shape_pt_lon")}
MOST_SURPLUS = 12

Reading = tuple[int, list[str]]  # what speaks against it, and its cells


class MendedText(Text):
    """A table's text with such rows rewritten."""

    def __init__(self, stream: IO[bytes], name: str, status: str, header: Header) -> None:
        super().__init__(stream, name, status)
        self._separator, self._first_line = header.separator, header.line + 1
        self._keys = [name_key(name) for name in header.names]
        self._texts = [column for column, key in enumerate(self._keys) if key in TEXT_KEYS]
        self._position = [column for column, key in enumerate(self._keys) if key in POSITION_KEYS]
        self.rejoined: list[Line] = []
        self.unplaced: list[Line] = []  # their readings differ in the position, which is left blank

    def __iter__(self) -> Iterator[bytes]:
        number = 1
        for block in super().__iter__():
            yield self._mended_block(block, number) if self._texts or self._position else block
            number += block.count(b"\n")

    def _mended_block(self, block: bytes, first_number: int) -> bytes:
        separator, width, has_stops = self._separator, len(self._keys), name_key("stop_lat") in self._keys
        if not has_stops and block.count(separator.encode()) == (width - 1) * block.count(b"\n"):
            return block
        lines = pl.Series([block.decode()]).str.split("\n")[0]
        whole = lines.str.count_matches('"', literal=True) % 2 == 0
        bare = lines.str.replace_all('"[^"]*"', "") if b'"' in block else lines
        surplus = bare.str.count_matches(separator, literal=True).cast(pl.Int64) + 1 - width
        # Exporters end rows with a spare separator. A long table can afford no closer look at those.
        spare = bare.str.ends_with(separator) & ~bare.str.contains(separator + " ", literal=True)
        suspects = whole & surplus.is_between(1, MOST_SURPLUS) & (~spare | has_stops)
        rows = [row for row in suspects.arg_true() if first_number + row >= self._first_line]
        if not rows:
            return block
        texts = lines.to_list()
        for row in rows:
            texts[row] = self._mended_line(texts[row], first_number + row)
        return "\n".join(texts).encode()

    def _mended_line(self, line: str, number: int) -> str:
        try:
            cells = next(csv.reader([line], delimiter=self._separator))
        except csv.Error:
            return line
        readings = [(doubt + self._misfit(reading), reading) for doubt, reading in self._readings(cells)]
        least = min(doubt for doubt, _ in readings)
        best, *rivals = (reading for doubt, reading in readings if doubt == least)
        if any(rival[column] != best[column] for rival in rivals for column in self._position):
            best = ["" if column in self._position else cell for column, cell in enumerate(best)]
            self.unplaced.append(Line(number, line))
        elif best is cells:
            return line
        else:
            self.rejoined.append(Line(number, line))
        written = io.StringIO()
        csv.writer(written, delimiter=self._separator, lineterminator="").writerow(best)
        return written.getvalue()

    def _readings(self, cells: list[str]) -> Iterator[Reading]:
        yield 0, cells
        surplus = len(cells) - len(self._keys)
        spaced = {column for column, cell in enumerate(cells) if cell.startswith(" ")}
        for column in self._texts:
            for end in range(column + 2, column + surplus + 2):
                pieces = range(column + 1, end)
                # People put a space after a comma, and no name ends in something as precise as a coordinate.
                doubt = -len(pieces) if spaced and spaced <= set(pieces) else len(set(pieces) - spaced) or 1
                doubt += sum(bool(re.fullmatch(r"\s*-?\d+\.\d{3,}", cells[piece])) for piece in pieces)
                yield doubt, self._joined(cells, column, end)
        if self._separator == "," and surplus >= len(self._position) > 0:  # decimal commas
            for column in self._position:
                cells = self._joined(cells, column, column + 2)
            yield 1, cells

    def _joined(self, cells: list[str], start: int, end: int) -> list[str]:
        return [*cells[:start], self._separator.join(cells[start:end]), *cells[end:]]

    def _misfit(self, cells: list[str]) -> int:
        """A cell that cannot be a coordinate counts double, and all that is left over counts once."""
        wrong = [
            key
            for key, cell in zip(self._keys, cells, strict=False)
            if key in PATTERNS and not PATTERNS[key].fullmatch(cell.strip())
        ]
        return len(wrong) + len(POSITION_KEYS.intersection(wrong)) + any(map(str.strip, cells[len(self._keys) :]))

"""Reading a feed's tables as frames of text."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from tripod.core.errors import TripodError
from tripod.core.progress import Advance
from tripod.gtfs.findings import Findings
from tripod.gtfs.package import Member, reading
from tripod.gtfs.surplus import MendedText
from tripod.tables.columns import name_key
from tripod.tables.decoding import Text
from tripod.tables.delimited import Delimited

# A feed can be routed without these, so one that cannot be read is reported and left out.
DISPENSABLE = ("routes.txt", "shapes.txt", "pathways.txt")


@dataclass(frozen=True)
class Source:
    """One feed while it is read."""

    path: Path
    members: dict[str, Member]
    findings: Findings
    advance: Advance  # counts unpacked bytes

    def require(self, *files: str) -> None:
        """Refuse the feed unless it has one of these tables."""
        if not any(file in self.members for file in files):
            raise TripodError(
                "invalid_feed", f"{self.path} has no {' or '.join(files)}; add that, or use a complete GTFS feed."
            )

    def table(self, file: str, required: str, optional: str = "") -> pl.DataFrame:
        """A whole table; see `chunks`."""
        return pl.concat(self.chunks(file, required, optional), rechunk=True)

    def chunks(self, file: str, required: str, optional: str = "") -> Iterator[pl.DataFrame]:
        """At least one frame, with `line` and all the columns named, space-separated. A missing table has no rows."""
        columns = [*required.split(), *optional.split()]
        schema = {"line": pl.UInt32} | dict.fromkeys(columns, pl.String)
        empty = True
        try:
            for rows in self._read(file, required.split(), columns) if file in self.members else ():
                empty = False
                yield rows.select(name if name in rows else pl.lit(None, pl.String).alias(name) for name in schema)
        except TripodError as error:
            if file not in DISPENSABLE or not empty:
                raise
            self.findings.add("skipped", file, "table that cannot be read", 1, example=error.message)
        if empty:
            yield pl.DataFrame(schema=schema)

    def _read(self, file: str, required: list[str], columns: list[str]) -> Iterator[pl.DataFrame]:
        name, spellings = f"{file} in {self.path.name}", {name_key(column): column for column in columns}
        with reading(self.path), self.members[file].open() as stream:
            header = Delimited(Text(stream, name, "invalid_feed"), spellings).header
        with reading(self.path), self.members[file].open() as stream:
            text = MendedText(stream, name, "invalid_feed", header)
            table = Delimited(text, spellings)
            missing = [column for column in required if column not in table.columns]
            lacking = text.error(f"has no column {' or '.join(missing)}; its first row must name the columns.")
            if not table.columns:
                if any(map(str.strip, table.header.names)):
                    raise lacking
                self.findings.add("skipped", file, "table that is empty, without even a header", 1)
            done = 0
            for rows in table:
                if missing and rows.height:
                    raise lacking
                self.findings.add("read", file, "rows", rows.height)
                overlong = rows.filter(pl.col("overflow").is_not_null())
                self.findings.note(
                    "repaired", file, "rows with more cells than columns, cut short", overlong, "overflow"
                )
                self.advance(stream.tell() - done)
                done = stream.tell()
                yield rows
        for lines, message in (
            (text.rejoined, "rows with an unquoted separator in a cell, joined again"),
            (text.unplaced, "rows whose surplus cells leave their position in doubt, read without one"),
        ):
            if lines:
                self.findings.add("repaired", file, message, len(lines), *lines[0])
        if text.foreign_line:
            message = "table in an unknown code page, whose names are garbled until it is saved as UTF-8"
            self.findings.add("repaired", file, message, 1, *text.foreign_line)
        elif text.legacy_line:
            self.findings.add("repaired", file, "table that is not UTF-8, read as Windows-1252", 1, *text.legacy_line)

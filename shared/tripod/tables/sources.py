"""Any table that a user hands over, as frames of text. A file's format is told by its content."""

import gzip
import os
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from io import BufferedReader
from itertools import chain
from pathlib import Path
from typing import IO, Any, TypeAlias, cast

import polars as pl

from tripod.core.errors import TripodError
from tripod.tables.columns import Spellings
from tripod.tables.decoding import BLOCK_BYTES, Text
from tripod.tables.delimited import Delimited
from tripod.tables.formats.chunk import INVALID, Chunk, Table
from tripod.tables.formats.frames import from_pandas, from_polars
from tripod.tables.formats.json_lines import read_json_lines
from tripod.tables.formats.kinds import GZIP, HEAD_BYTES, Kind, kind_of
from tripod.tables.formats.spreadsheets import sheet_as_csv
from tripod.tables.geo import layers

Source: TypeAlias = Any  # a path, or a polars, pandas or geopandas frame; only polars is a dependency

TEXT_BLOCK_BYTES = 1 << 20
TEXT_KINDS = (Kind.DELIMITED, Kind.JSON_LINES, Kind.JSON_ARRAY)


def source_name(source: Source, role: str = "") -> str:
    """What messages call the table. A frame has no name but its role, such as `origins`."""
    return str(source) if isinstance(source, str | os.PathLike) else f"The table{f' of {role}' * bool(role)}"


def can_be_read_twice(source: Source) -> bool:
    """Unlike a pipe."""
    return not isinstance(source, str | os.PathLike) or Path(source).is_file()


def read_chunks(source: Source, spellings: Spellings, role: str = "") -> Iterator[Chunk]:
    """The table in parts. Text, Parquet and spreadsheets are read in bounded memory."""
    table = Table(source_name(source, role), spellings)
    if isinstance(source, pl.DataFrame | pl.LazyFrame):
        yield from from_polars(source.lazy(), table)
    elif layers.is_geodata(source):
        yield from layers.from_geodataframe(source, table)
    elif hasattr(source, "iloc") and hasattr(source, "columns"):
        yield from from_pandas(source, table)
    elif isinstance(source, str | os.PathLike):
        with _opened(source) as (stream, kind):
            yield from _from_file(Path(source), stream, kind, table)
    else:
        raise table.error(f"is a {type(source).__name__}; give a file's path, or a polars or pandas frame.")


def count_rows(source: Source) -> int:
    """About how many rows there are, for a progress bar; 0 where only reading the table would tell."""
    if isinstance(source, pl.LazyFrame):
        return source.select(pl.len()).collect().item()
    if not isinstance(source, str | os.PathLike):
        return len(source)
    if not can_be_read_twice(source):
        return 0
    with _opened(source) as (stream, kind):
        if kind == Kind.PARQUET:
            return count_rows(_scan_parquet(source))
        if kind not in TEXT_KINDS:
            return 0
        lines = sum(block.count(b"\n") for block in iter(lambda: stream.read(BLOCK_BYTES), b""))
    return lines if kind == Kind.JSON_LINES else max(lines - 1, 0)


@contextmanager
def _opened(path: str | os.PathLike[str]) -> Iterator[tuple[IO[bytes], Kind]]:
    """The file's content, unpacked if it is gzip."""
    try:
        with ExitStack() as files:
            stream = files.enter_context(Path(path).open("rb", HEAD_BYTES))
            if packed := cast(BufferedReader, stream).peek(len(GZIP)).startswith(GZIP):
                stream = files.enter_context(BufferedReader(gzip.GzipFile(fileobj=stream), HEAD_BYTES))
            kind = kind_of(cast(BufferedReader, stream).peek(HEAD_BYTES))
            if isinstance(kind, str):
                raise TripodError(INVALID, f"{path} is {kind}.")
            if packed and kind not in (*TEXT_KINDS, Kind.GEOJSON):
                raise TripodError(INVALID, f"{path} is gzip around a file that is not text; unpack it first.")
            yield stream, kind
    except FileNotFoundError:
        raise TripodError("file_not_found", f"There is no file at {path}; check the path.") from None
    except (OSError, EOFError, zlib.error, pl.exceptions.PolarsError, pl.exceptions.PanicException) as error:
        cause = str(error).partition("\n")[0]
        raise TripodError(
            INVALID, f"Cannot read {path} ({cause}); give a whole CSV, Parquet or JSON Lines file."
        ) from error


def _from_file(path: Path, stream: IO[bytes], kind: Kind, table: Table) -> Iterator[Chunk]:
    match kind:
        case Kind.PARQUET:
            yield from layers.with_parquet_geometry(from_polars(_scan_parquet(path), table), path, table)
        case Kind.GIS_LAYER:
            yield from layers.from_gis_layer(path, table)
        case Kind.GEOJSON:
            yield from layers.from_geojson(stream, table)
        case Kind.ZIP:
            with sheet_as_csv(stream, table) as sheet:
                yield from (chunk._replace(separator=None) for chunk in _from_text(sheet, Kind.DELIMITED, table))
        case _:
            yield from _from_text(stream, kind, table)


def _scan_parquet(path: str | os.PathLike[str]) -> pl.LazyFrame:
    return pl.scan_parquet(Path(path).absolute(), glob=False, hive_partitioning=False)


def _from_text(stream: IO[bytes], kind: Kind, table: Table) -> Iterator[Chunk]:
    text = Text(stream, table.name, INVALID, TEXT_BLOCK_BYTES)
    chunks = read_json_lines(text, table.spellings) if kind == Kind.JSON_LINES else _from_delimited(text, kind, table)
    for chunk in chunks:
        if text.foreign_line:
            raise text.error(
                f"is neither UTF-8 nor Western text at line {text.foreign_line.number}, and does not say which code "
                "page it uses; save it as UTF-8."
            )
        yield chunk


def _from_delimited(text: Text, kind: Kind, table: Table) -> Iterator[Chunk]:
    parsed = Delimited(text, table.spellings)
    if kind == Kind.JSON_ARRAY and not parsed.columns:
        raise text.error("is a JSON array; write one object on each line instead (JSON Lines).")
    overflow = pl.format(
        "Line {} has more cells than the header has columns; put quotes around cells that hold the separator.", "line"
    )
    problem = pl.when(pl.col("overflow").is_not_null()).then(overflow)
    parts = (rows.select(*parsed.columns, problem=problem) for rows in parsed)
    # The header alone goes first, so that a table without rows still has its columns checked.
    for rows in chain([pl.DataFrame(schema=dict.fromkeys(parsed.columns, pl.String))], parts):
        yield Chunk(rows, parsed.header.names, parsed.header.separator)

"""Writing a table of any length, frame by frame. The file appears whole or not at all."""

import os
import shutil
import tempfile
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import partial
from pathlib import Path

import polars as pl

from tripod.core.errors import TripodError
from tripod.tables.geo import writing as geo
from tripod.tables.values import iso_text

Write = Callable[[pl.DataFrame], None]
Writer = Callable[[Path, Path], AbstractContextManager[Write]]  # given the draft to write, and the name for messages

ROW_GROUP_ROWS = 1 << 16
# A spreadsheet runs a cell that starts like this, unless it is just a number.
FORMULA = r"^(\s*[-=+@]|[\t\r])"
NUMBER = r"^[-+]?[0-9]+([.,][0-9]+)?$"
# Where its language says so, it also splits at these separators, and would find a formula in `a;=3+3`.
NEEDS_QUOTES = r'[",;|\t\r\n]|^$'


@contextmanager
def open_table(path: str | os.PathLike[str], geometry: str | None = None) -> Iterator[Write]:
    """Yield a function that appends frames, all of one schema. The path's extension chooses the format.

    `geometry` is the kind of shape, such as LineString, if the frames end in a column of them as GeoJSON text.
    """
    named = Path(path)
    writers = _geo_writers(geometry) if geometry else WRITERS
    if (writer := writers.get(named.suffix.lower())) is None:
        endings = ".geojson, .gpkg, .parquet, .csv or .jsonl" if geometry else ".csv, .parquet or .jsonl"
        problem = "This table has no geometry for" if geo.is_map_file(named) else "Cannot tell the format of"
        raise TripodError("invalid_output", f"{problem} {named}; end it in {endings}.")
    with _writing(named):
        target = named.resolve()  # a link stays, and its file is replaced
        if target.exists() and not target.is_file():
            raise OSError("it is not an ordinary file")
        scratch = Path(tempfile.mkdtemp(prefix=".tripod-", dir=target.parent))
    draft = scratch / f"table{named.suffix.lower()}"
    try:
        with writer(draft, named) as write:
            yield write
        with _writing(named):
            with draft.open("ab") as file:
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


@contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise TripodError(
            "invalid_output", f"Cannot write {path} ({error.strerror or error}); choose a writable folder with room."
        ) from error


@contextmanager
def _csv(draft: Path, named: Path) -> Iterator[Write]:
    def write(frame: pl.DataFrame) -> None:
        cells = frame.select(_csv_cell(column).alias(column.name) for column in frame)
        with _writing(named), draft.open("ab") as file:
            file.write(cells.write_csv(include_header=not file.tell(), quote_style="never").encode())

    yield write


@contextmanager
def _json_lines(draft: Path, named: Path) -> Iterator[Write]:
    def write(frame: pl.DataFrame) -> None:
        with _writing(named), draft.open("ab") as file:
            file.write(frame.write_ndjson().encode())

    yield write


@contextmanager
def _parquet(draft: Path, named: Path, metadata: dict[str, str] | None = None) -> Iterator[Write]:
    """Polars cannot append to Parquet, so frames wait in parts on disk, and are streamed into one file at the end."""
    parts: list[Path] = []
    waiting: list[pl.DataFrame] = []

    def flush() -> None:
        parts.append(draft.with_name(f"part-{len(parts)}"))
        with _writing(named):
            pl.concat(waiting or [pl.DataFrame()]).write_parquet(parts[-1], compression="lz4")
        waiting.clear()

    def write(frame: pl.DataFrame) -> None:
        if sum(map(len, waiting)) >= ROW_GROUP_ROWS:
            flush()
        waiting.append(frame)

    yield write
    flush()
    with _writing(named):
        whole = pl.scan_parquet(parts, glob=False, hive_partitioning=False)
        whole.sink_parquet(draft, row_group_size=ROW_GROUP_ROWS, metadata=metadata)


def _csv_cell(column: pl.Series) -> pl.Expr:
    """Quoted here, since polars quotes only for the comma."""
    cell, dtype = pl.col(column.name), column.dtype
    if isinstance(dtype, pl.Datetime):
        return iso_text(cell, dtype)
    if dtype.is_nested():
        encoded = pl.struct(v=cell).struct.json_encode().str.strip_prefix('{"v":').str.strip_suffix("}")
        return _quoted(pl.when(cell.is_not_null()).then(encoded))
    is_text = dtype in (pl.String, pl.Categorical, pl.Enum)
    if is_text and column.cast(pl.String).str.contains(f"{FORMULA}|{NEEDS_QUOTES}").any():
        text = cell.cast(pl.String)
        return _quoted(pl.when(text.str.contains(FORMULA), ~text.str.contains(NUMBER)).then("'" + text).otherwise(text))
    return cell


def _quoted(text: pl.Expr) -> pl.Expr:
    quoted = '"' + text.str.replace_all('"', '""', literal=True) + '"'
    return pl.when(text.str.contains(NEEDS_QUOTES)).then(quoted).otherwise(text)


def _geo_writers(kind: str) -> dict[str, Writer]:
    @contextmanager
    def layer(
        writer: Callable[[Path, str, str], AbstractContextManager[Write]], draft: Path, named: Path
    ) -> Iterator[Write]:
        with _writing(named), writer(draft, named.stem, kind) as write:
            yield write

    @contextmanager
    def encoded(writer: Writer, encoding: geo.Encoding, draft: Path, named: Path) -> Iterator[Write]:
        encode = geo.encoder(encoding, f"Writing geometry to {named}")
        with writer(draft, named) as write:
            yield lambda frame: write(encode(frame))

    parquet = partial(encoded, partial(_parquet, metadata=geo.parquet_metadata(kind)), "wkb")
    return {ending: partial(encoded, writer, "wkt") for ending, writer in WRITERS.items()} | {
        ".parquet": parquet,
        ".geoparquet": parquet,
        ".geojson": partial(layer, geo.geojson),
        ".gpkg": partial(layer, geo.geopackage),
    }


WRITERS: dict[str, Writer] = {".csv": _csv, ".parquet": _parquet, ".jsonl": _json_lines, ".ndjson": _json_lines}

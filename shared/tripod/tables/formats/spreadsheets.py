"""An .xlsx workbook as CSV text, so that its titles, headers and cells are read by the same rules."""

import csv
import datetime as dt
import io
import tempfile
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from itertools import islice
from typing import IO, Any

from tripod.core.errors import TripodError
from tripod.core.limits import MAX_COLUMNS, MAX_PACKING_RATIO
from tripod.tables.columns import Spellings, name_key
from tripod.tables.delimited import MAX_TITLE_LINES
from tripod.tables.formats.chunk import Table
from tripod.tables.notices import warn

MAX_SHEET_ROWS = 1 << 20  # Excel's own limit
EXACT_BELOW = 1e15  # it keeps fifteen digits
SMALL_BYTES = 32 << 20
HALF_SECOND = dt.timedelta(milliseconds=500)  # a sheet keeps times as fractions of a day, a hair off the second


@contextmanager
def sheet_as_csv(stream: IO[bytes], table: Table) -> Iterator[IO[bytes]]:
    """The visible sheet with the most known columns."""
    import openpyxl

    with tempfile.TemporaryFile() as text:
        try:
            _check_archive(stream, table)
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # about styles and extensions, which are not read
                with closing(openpyxl.load_workbook(stream, read_only=True, data_only=True)) as book:
                    best = _best_sheets(book, table.spellings)
                    _write_rows(best[0], text)
        except TripodError:
            raise
        except Exception as error:  # a damaged workbook raises whatever its parsers happen to
            raise table.error(f"is a damaged spreadsheet or zip ({error}); save the table in it as CSV.") from error
        if len(best) > 1:
            warn(f"{table.name} has several sheets with the same columns, and only {best[0].title!r} is read.")
        text.seek(0)
        yield text


def _check_archive(stream: IO[bytes], table: Table) -> None:
    with zipfile.ZipFile(stream) as archive:
        members = archive.infolist()
    names = {member.filename for member in members}
    if "xl/workbook.xml" not in names:
        if "xl/workbook.bin" in names or {"mimetype", "content.xml"} <= names:
            raise table.error("is an OpenDocument or .xlsb file; save it as .xlsx or CSV.")
        raise table.error("is a zip archive, but no .xlsx workbook; unpack it, and give the table in it.")
    if any(member.file_size > max(SMALL_BYTES, MAX_PACKING_RATIO * member.compress_size) for member in members):
        raise table.error(f"unpacks to over {MAX_PACKING_RATIO} times its size; save the table in it as CSV.")


def _best_sheets(book: Any, spellings: Spellings) -> list[Any]:
    def known_columns(sheet: Any) -> int:
        sheet.reset_dimensions()  # some programs record a size of one cell
        rows = islice(sheet.iter_rows(values_only=True), MAX_TITLE_LINES)
        return max((sum(name_key(str(cell)) in spellings for cell in row) for row in rows), default=0)

    scores = {sheet: known_columns(sheet) for sheet in book.worksheets if sheet.sheet_state == "visible"}
    best = [sheet for sheet, score in scores.items() if score == max(scores.values())]
    return best if scores[best[0]] else best[:1]


def _write_rows(sheet: Any, target: IO[bytes]) -> None:
    text = io.TextIOWrapper(target, "utf-8", "replace", newline="")
    writer = csv.writer(text, lineterminator="\n")
    for row in islice(sheet.iter_rows(), MAX_SHEET_ROWS):
        cells = [_shown(cell) for cell in row[: MAX_COLUMNS + 1]]
        while cells and not cells[-1]:  # a formatted cell is stored even if it is empty
            cells.pop()
        writer.writerow(cells)
    text.detach()


def _shown(cell: Any) -> str:
    """Numbers in full, with the leading zeros that the sheet shows; times in ISO 8601."""
    value = cell.value
    if isinstance(value, dt.datetime):
        has_clock = value.time() != dt.time() or "h" in cell.number_format.lower()
        return (value + HALF_SECOND).isoformat(timespec="seconds") if has_clock else value.date().isoformat()
    if isinstance(value, dt.time):
        return (dt.datetime.combine(dt.date.min, value) + HALF_SECOND).time().isoformat("seconds")
    if isinstance(value, float) and value.is_integer() and abs(value) < EXACT_BELOW:
        value = int(value)
    if type(value) is int and set(cell.number_format) == {"0"}:
        return str(value).zfill(len(cell.number_format))
    return "" if value is None else str(value)

"""Spreadsheets and gzip are read, and other binary files are named."""

import bz2
import datetime as dt
import gzip
import io
import lzma
import pickle
import random
import zipfile

import openpyxl
import polars as pl
import pytest
from hypothesis import given, settings

from tests.support.resaving import spliced
from tripod.core.errors import TripodError
from tripod.core.limits import MAX_ROW_BYTES
from tripod.tables.decoding import Text
from tripod.tables.delimited import Delimited
from tripod.tables.requests import read_requests
from tripod.tables.sources import count_rows

TABLE = "id,from_stop,to_stop,depart\n007,A,B,2023-09-11T08:00:00\n"
ROW = ("007", "A", "B", "2023-09-11T08:00:00")


def rows(source):
    return pl.concat(read_requests(source)).select("id", "from_stop", "to_stop", "depart").rows()


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, lines in sheets.items():
        sheet = book.create_sheet(title)
        for line in lines:
            sheet.append(line)
    return book


def content(book):
    book.save(file := io.BytesIO())
    return file.getvalue()


def zipped(**members):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return file.getvalue()


def test_gzip_is_unpacked(saved):
    lines = pl.read_csv(io.StringIO(TABLE), infer_schema=False).write_ndjson()
    for text in (TABLE.encode(), TABLE.encode("utf-16"), lines.encode()):
        assert rows(path := saved(gzip.compress(text))) == [ROW]
        assert count_rows(path) == 1


def test_a_workbook_is_read_as_it_is_shown(saved):
    almost_eight = dt.datetime(2023, 9, 11, 7, 59, 59, 999_000)
    header = ["ID", "From stop", "To stop", "Depart"]
    book = workbook(
        Notes=[["Read me"]],
        Trips=[["Survey"], [], header, [7, "A", "B", almost_eight], [], [123456789012345, 12.0, 'a, "b"', "9:00"]],
    )
    book["Trips"]["A4"].number_format = "000"
    assert rows(saved(content(book))) == [ROW, ("123456789012345", "12", 'a, "b"', "9:00")]


def test_a_workbook_may_keep_dates_and_times_apart(saved):
    lines = [["id", "from_stop", "to_stop", "date", "time"], ["007", "A", "B", dt.date(2023, 9, 11), dt.time(8)]]
    with pytest.warns(UserWarning, match="several sheets with the same columns, and only 'May' is read"):
        assert rows(saved(content(workbook(May=lines, June=lines)))) == [(*ROW[:3], "2023-09-11 08:00:00")]


@pytest.mark.parametrize(
    ("data", "name"),
    [
        (bz2.compress(TABLE.encode()), "compressed with bzip2"),
        (lzma.compress(TABLE.encode()), "compressed with xz"),
        (gzip.compress(gzip.compress(TABLE.encode())), "compressed twice"),
        (gzip.compress(TABLE.encode())[:-12], "Cannot read"),
        (zipped(**{"requests.csv": TABLE}), "a zip archive, but no .xlsx"),
        (zipped(**{"mimetype": "", "content.xml": ""}), "an OpenDocument"),
        (zipped(**{"xl/workbook.xml": bytes(40 << 20)}), "unpacks to over 200 times"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(500), "old or password-protected Office file"),
        (pl.DataFrame({"a": [1]}).write_ipc(None).getvalue(), "Arrow or Feather"),
        (pickle.dumps([1]), "a Python pickle"),
        (b"SQLite format 3\0" + bytes(100), "an SQLite database"),
        (b"%PDF-1.7\n\xe2\xe3\xcf\xd3", "a PDF"),
        (b"\x89PNG\r\n\x1a\n", "an image"),
        (random.Random(1).randbytes(3000), "a binary file"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_other_binary_files_are_named(saved, data, name):
    with pytest.raises(TripodError, match=name) as refusal:
        read_requests(saved(data))
    assert (refusal.value.status, "UTF-8" in refusal.value.message) == ("invalid_file", False)


@pytest.mark.parametrize("line_break", ["", "\n"], ids=["one line", "a quoted cell of three"])
def test_a_row_past_the_limit_is_refused_wherever_it_lies_in_a_block(line_break):
    def read(third):
        text = f'a,b\n1,2\n3,"{line_break.join(["x" * third] * 3)}"\n4,5\n'
        return pl.concat(Delimited(Text(io.BytesIO(text.encode()), "stops.txt", "invalid_feed"), {"a": "a"}))

    assert read(MAX_ROW_BYTES // 3 - 3)["a"].to_list() == ["1", "3", "4"]
    with pytest.raises(TripodError, match="has a row of over 1,048,576 bytes at line 3"):
        read(1_000_000)


@pytest.mark.filterwarnings("ignore::UserWarning")
@settings(max_examples=60)
@given(
    spliced(gzip.compress(TABLE.encode(), mtime=0)) | spliced(content(workbook(A=[TABLE.split()[0].split(","), ROW])))
)
def test_a_mangled_file_is_read_or_refused(tmp_path_factory, data):
    (path := tmp_path_factory.getbasetemp() / "mangled-binary").write_bytes(data)
    try:
        assert rows(path) == [ROW]
    except TripodError as error:
        assert error.status == "invalid_file"  # noqa: PT017

import csv
import datetime as dt
import json

import polars as pl
import pytest

from tripod.core.errors import TripodError
from tripod.tables import output
from tripod.tables.output import open_table

READERS = {"csv": pl.read_csv, "parquet": pl.read_parquet, "jsonl": pl.read_ndjson}
ROWS = pl.DataFrame({"name": ["São", 'a,"b"\nc', None] * 5, "number": range(15)})


def write_all(path, *frames):
    with open_table(path) as write:
        for frame in frames:
            write(frame)
    return path


@pytest.mark.parametrize("extension", READERS)
def test_frames_are_joined_in_order(tmp_path, monkeypatch, extension):
    monkeypatch.setattr(output, "ROW_GROUP_ROWS", 4)
    path = write_all(tmp_path / f"out.{extension}", ROWS.clear(), *ROWS.iter_slices(2))
    assert READERS[extension](path).equals(ROWS)
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("extension", ["csv", "parquet"])
def test_a_table_without_rows_keeps_its_columns(tmp_path, extension):
    assert READERS[extension](write_all(tmp_path / f"out.{extension}", ROWS.clear())).columns == ROWS.columns


@pytest.mark.parametrize("extension", READERS)
def test_an_interrupted_run_leaves_the_earlier_file(tmp_path, extension):
    path = write_all(tmp_path / f"out.{extension}", ROWS)

    def interrupted():
        with open_table(path) as write:
            write(ROWS.head(1))
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        interrupted()
    assert READERS[extension](path).equals(ROWS)
    assert list(tmp_path.iterdir()) == [path]


def test_csv_has_no_live_formulas(tmp_path):
    formulas, harmless = ["=1+1", "+A1", "-2+3", "@SUM(A1)", " =A1", "\tx"], ["-5", "a=b", "007"]
    path = write_all(tmp_path / "out.csv", pl.DataFrame({"id": formulas + harmless, "lon": -8.6}))
    with path.open() as file:
        assert list(csv.reader(file))[1:] == [[cell, "-8.6"] for cell in [*(f"'{f}" for f in formulas), *harmless]]


def test_csv_quotes_what_another_separator_would_split(tmp_path):
    path = write_all(tmp_path / "out.csv", pl.DataFrame({"id": ["a;=3+3", "b\t=1", "plain", "", None], "n": 1}))
    assert path.read_text().splitlines() == ["id,n", '"a;=3+3",1', '"b\t=1",1', "plain,1", '"",1', ",1"]


@pytest.mark.parametrize("extension", ["csv", "jsonl"])
def test_text_formats_hold_local_times_with_offsets_and_legs_as_json(tmp_path, extension):
    frame = pl.DataFrame({"at": [dt.datetime(2023, 9, 11, 8)], "legs": [[{"mode": "bus", "route": "=1"}]]})
    path = write_all(
        tmp_path / f"out.{extension}", frame.with_columns(pl.col("at").dt.replace_time_zone("Europe/Lisbon"))
    )
    at, legs = READERS[extension](path).row(0)
    assert at == "2023-09-11T08:00:00+01:00"
    assert (json.loads(legs) if extension == "csv" else legs) == [{"mode": "bus", "route": "=1"}]


@pytest.mark.parametrize(
    ("name", "cause"),
    [("out.xlsx", "end it in .csv"), ("absent/out.csv", "No such file"), ("folder.csv", "not an ordinary file")],
)
def test_a_place_that_cannot_be_written_is_refused_before_the_work(tmp_path, name, cause):
    (tmp_path / "folder.csv").mkdir()
    with pytest.raises(TripodError, match=cause), open_table(tmp_path / name):
        pytest.fail("the work began")

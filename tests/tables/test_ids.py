"""Ids come back as they went in."""

import os
import threading
import warnings

import pandas as pd
import polars as pl
import pytest

from tripod.tables import sources
from tripod.tables.places import read_all_places, read_places

LONG = [613196570331971583, 613196570331971584]


def ids(source):
    return pl.concat(read_places(source))["id"].to_list()


@pytest.mark.parametrize("dtype", ["Int64", "UInt64", "int64[pyarrow]", "object", "string", "category"])
def test_long_ids_beside_a_blank_stay_exact(dtype):
    column = pd.Series([*LONG, None], dtype="Int64").astype(dtype)
    with pytest.warns(UserWarning, match="rows without an id"):
        [rows] = read_places(pd.DataFrame({"id": column, "stop": column}))
    assert rows["id"].to_list() == [*map(str, LONG), "3"]
    assert rows["stop"].to_list() == [*map(str, LONG), None]


def test_long_ids_that_are_already_floats_are_warned_of(saved):
    for source in (pd.DataFrame({"id": list(map(float, LONG)), "stop": "A"}), saved("id,stop\n6.13197E+17,A")):
        with pytest.warns(UserWarning, match="lost their last digits"):
            ids(source)


def test_an_index_counts_if_it_has_a_name():
    frame = pd.DataFrame({"ID": ["x", "y"], "zone": [1, 2], "stop": ["A", "B"]})
    assert ids(frame.set_index("ID")) == ids(frame.set_index(["zone", "ID"])) == ["x", "y"]
    assert ids(frame.set_index("ID", drop=False)) == ids(frame.set_index("stop")) == ["x", "y"]


def test_json_numbers_keep_their_digits(saved):
    written = ["123456789012345678901234567890", "123456789012345678901234567891", "1.10", "1e5", "9007199254740993"]
    [rows] = read_places(saved("".join(f'{{"id": {number}, "stop": {number}}}\n' for number in [*written, "7.0"])))
    assert rows["id"].to_list() == rows["stop"].to_list() == [*written, "7"]


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        (["a", "", "b"], ["a", "2", "b"]),
        (["2", "", "3"], ["2", "row 2", "3"]),
        (["", "row 1", *"abcdefgh", "1"], ["row row 1", "row 1", *"abcdefgh", "1"]),
    ],
)
def test_a_blank_id_gets_one_that_no_other_row_has(saved, monkeypatch, given, expected):
    monkeypatch.setattr(sources, "TEXT_BLOCK_BYTES", 20)
    lines = "".join(f'{{"id": "{name}", "stop": "A"}}\n' if name else '{"stop": "A", "x": 1}\n' for name in given)
    for source in (saved("id,stop\n" + "".join(f"{name},A\n" for name in given)), saved(lines, "places.jsonl")):
        with pytest.warns(UserWarning, match="number"):
            assert ids(source) == expected


def test_a_pipe_cannot_be_searched_for_twins_so_its_blank_ids_are_marked(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    threading.Thread(target=pipe.write_text, args=["id,stop\n,A\n1,B\n"]).start()
    with pytest.warns(UserWarning, match="rows without an id"):
        assert ids(pipe) == ["row 1", "1"]


def test_numbering_is_said_once_and_only_when_it_happens(saved, monkeypatch):
    monkeypatch.setattr(sources, "TEXT_BLOCK_BYTES", 20)
    with pytest.warns(UserWarning, match="has no id column, so its rows are numbered from 1") as said:
        assert ids(saved("stop\n" + "A\n" * 30)) == [str(number) for number in range(1, 31)]
    assert len(said) == 1
    with warnings.catch_warnings(action="error"):
        assert ids(saved("id,stop\n007,A")) == ["007"]


@pytest.mark.filterwarnings("ignore:.*number")
@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("id,stop\n007,A\n8,B", ["007", "8"]),
        ("stop\nA\nB", [1, 2]),
        ('{"id": 7, "stop": "A"}\n{"id": 8, "stop": "A"}', [7, 8]),
        ('{"id": 7, "stop": "A"}\n{"id": "8", "stop": "A"}', ["7", "8"]),
        ('{"id": 7, "stop": "A"}\n{"stop": "A"}', [7, 2]),
    ],
)
def test_ids_have_a_type_where_the_file_gives_one(saved, content, expected):
    assert read_all_places(saved(content), "origins")[0]["id"].to_list() == expected

"""Columns that stand in for others, that look like options, and that count opportunities."""

import datetime as dt
import warnings

import pandas as pd
import polars as pl
import pytest

from tripod.core.errors import TripodError
from tripod.tables.places import read_all_places, read_places
from tripod.tables.requests import read_requests
from tripod.tables.times import read_time

EIGHT = dt.datetime(2023, 9, 11, 8)
ENDS = {"id": ["1"], "from_stop": ["A"], "to_stop": ["B"]}


def times(source):
    [rows] = read_requests(source)
    return tuple(text and read_time(text) for text in rows.select("depart", "arrive").row(0))


@pytest.mark.parametrize(
    ("header", "cells", "expected"),
    [
        ("Date,Time", "2023-09-11,8:00", (EIGHT, None)),
        ("date,depart", "20230911,08:00:00", (EIGHT, None)),
        ("date,depart,arrive", "2023-09-11 00:00:00,,8:00 AM", (None, EIGHT)),
        ("departure_date,departure_time", "2023/9/11,08:00", (EIGHT, None)),
        ("arrival date,arrival time", "2023-09-11,08:00", (None, EIGHT)),
        ("departure_time", "2023-09-11T08:00", (EIGHT, None)),
        ("date,time,depart,arrival_time", "2020-01-01,5:00,2023-09-11T08:00,9:00", (EIGHT, None)),
    ],
)
def test_a_date_and_a_time_of_day_may_have_a_column_each(saved, header, cells, expected):
    assert times(saved(f"id,from_stop,to_stop,{header}\n1,A,B,{cells}")) == expected


def test_typed_dates_and_times_are_joined():
    for clock in (dt.time(8), dt.timedelta(hours=8)):
        for date in (EIGHT.date(), dt.datetime(2023, 9, 11)):
            columns = ENDS | {"date": [date], "time": [clock]}
            assert times(pl.DataFrame(columns)) == times(pd.DataFrame(columns)) == (EIGHT, None)


@pytest.mark.parametrize(
    ("column", "advice"),
    [
        ("max_transfers", "max_trips, which is one more"),
        ("maxWalkSeconds", "max_street_seconds"),
        ("max_walk_time", "max_street_seconds"),
        ("modes", "the column profile"),
        ("window", "window_minutes"),
        ("max_trip", "max_trips"),
        ("algoritm", "algorithm"),
        ("arriveBy", "the column arrive"),
    ],
)
def test_a_column_that_looks_like_an_option_is_named_with_the_right_one(saved, column, advice):
    plain = '{"id": 1, "from_stop": "A", "to_stop": "B", "depart": "t"'
    for source in (
        saved(f"id,from_stop,to_stop,depart,{column}\n1,A,B,t,2"),
        saved(f'{plain}}}\n{plain}, "{column}": 2}}\n{plain}, "{column}": 2, "note": 1}}', "requests.jsonl"),
        pl.DataFrame(ENDS | {"depart": ["t"], column: [2]}),
    ):
        with pytest.warns(UserWarning, match=f"'{column}', which is not an option and is ignored: .*{advice}") as said:
            assert pl.concat(read_requests(source))["problem"].count() == 0
        assert len(said) == 1


def test_other_columns_are_passed_over_in_silence():
    names = "note name weight purpose trips trip_id street_seconds status line lives_here profit duration_seconds"
    with warnings.catch_warnings(action="error"):
        list(read_requests(pl.DataFrame(ENDS | {name: ["t"] for name in ["depart", *names.split()]})))


def test_a_stops_file_gives_places_with_their_ids(saved):
    [rows] = read_places(saved("stop_id,stop_name,stop_lat,stop_lon\n007,Mill,41.1,-8.6\nN,Stairs,,\n"))
    assert rows.select("id", "lat", "lon", "stop", "stop_here", "problem").rows() == [
        ("007", 41.1, -8.6, None, "007", None),
        ("N", None, None, "N", "N", None),
    ]


def jobs(saved, separator, *cells):
    lines = [["id", "stop", "Jobs"], *([str(number), "A", f'"{cell}"'] for number, cell in enumerate(cells))]
    return read_all_places(saved("\n".join(map(separator.join, lines))), "", ["jobs"])[1]["jobs"].to_list()


def test_amounts_are_numbers_and_a_blank_is_zero(saved):
    assert jobs(saved, ",", "1.234", "1e3", "TRUE") == [1.234, 1000, 1]
    assert jobs(saved, ";", "1,234", "0,5") == [1.234, 0.5]
    with pytest.warns(UserWarning, match="has no jobs in 2 of its rows, which count as 0"):
        assert jobs(saved, ",", "", "NA", "3") == [0, 0, 3]


@pytest.mark.parametrize(("separator", "cell"), [(",", "1,234"), (";", "1.234"), (",", "many"), (",", "-9999")])
def test_an_amount_that_would_have_to_be_guessed_is_refused(saved, separator, cell):
    with pytest.raises(TripodError, match=f"has '{cell}' as jobs for the id 1"):
        jobs(saved, separator, "12", cell)

"""A percentile is the one taken from `matrix`, minute by minute."""

import datetime as dt
import math

import pandas as pd
import polars as pl
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from polars.testing import assert_frame_equal

import tripod
from tests.support.cli import tripod as command

DEPART = "2023-09-11T08:00"


def minute_by_minute(planner, places, start, minutes, board, limits):
    """For each pair, its sorted times."""

    def times(leave, **more):
        return planner.matrix(places, places, depart=leave, threads=1, **limits | more)["travel_seconds"]

    walks, columns = times(start, max_trips=0), []
    for minute in range(minutes):
        later = times(start + dt.timedelta(minutes=minute, seconds=board)) + board
        columns.append([min(walk, ride) for walk, ride in zip(*map(infinite, (walks, later)), strict=True)])
    return [sorted(pair) for pair in zip(*columns, strict=True)]


def infinite(seconds):
    return [math.inf if value is None else value for value in seconds]


@settings(max_examples=20)
@given(
    second=st.integers(4 * 3600, 24 * 3600 - 1),
    minutes=st.integers(1, 20),
    percentiles=st.lists(st.integers(1, 100), min_size=1, max_size=3, unique=True),
    max_minutes=st.none() | st.integers(5, 60),
    max_trips=st.none() | st.integers(0, 3),
    max_street=st.none() | st.integers(0, 1800),
    board=st.sampled_from([0, 0, 60, 95]),
)
@example(24 * 3600 - 500, 18, [1, 50, 100], None, None, None, 0)  # over midnight
@example(8 * 3600, 33, [25, 50, 75], 25, 2, 600, 60)
@example(8 * 3600, 17, [50], None, None, 900, 0)
@example(8 * 3600, 20, [5, 95], None, 1, None, 0)
def test_percentiles(town_planner, places, second, minutes, percentiles, max_minutes, max_trips, max_street, board):
    start = dt.datetime(2023, 9, 11) + dt.timedelta(seconds=second)
    limits = {"max_trips": max_trips, "max_street_seconds": max_street}
    options = {"window_minutes": minutes, "percentiles": percentiles, "max_minutes": max_minutes}
    table = town_planner.travel_times(places, depart=start, board_seconds=board, threads=1, **options, **limits)
    pairs = minute_by_minute(town_planner, places, start, minutes, board, limits)
    for percentile in percentiles:
        wanted = [times[math.ceil(percentile * minutes / 100) - 1] for times in pairs]
        wanted = [seconds if seconds <= 60 * (max_minutes or math.inf) else math.inf for seconds in wanted]
        assert infinite(table[f"travel_seconds_p{percentile}"]) == wanted
    reached = table[f"travel_seconds_p{min(percentiles)}"].is_not_null()
    assert table["status"].to_list() == ["ok" if is_reached else "no_journey" for is_reached in reached]


def test_rows_keep_their_order_over_blocks_and_threads(town_planner, places):
    many = pl.concat([places] * 8).with_columns(id=pl.int_range(pl.len()))
    table = town_planner.travel_times(many, places[:3], depart=DEPART, window_minutes=3, threads=2)
    assert table.columns == ["from_id", "to_id", "status", "travel_seconds_p50"]
    assert table.select("from_id", "to_id").rows() == [(a, b) for a in many["id"] for b in places["id"][:3]]
    assert table["travel_seconds_p50"].to_list() == table["travel_seconds_p50"][: 3 * len(places)].to_list() * 8
    for origins, destinations in ((many[:0], places), (many, places[:0])):
        assert_frame_equal(town_planner.travel_times(origins, destinations, depart=DEPART), table[:0])


def test_a_place_that_cannot_be_used_keeps_its_rows_and_is_explained(town_planner, places):
    odd = pl.concat([places[:1], pl.DataFrame({"id": [7, 8], "lat": [0.0, None], "lon": [0.0, 1.0]})], how="diagonal")
    with pytest.warns(UserWarning, match="Cannot use 1 of the 3") as said:
        table = town_planner.travel_times(odd, depart=DEPART)
    assert "such as the id 7. The origin 0.0,0.0 is more than" in str(said[0].message)
    assert said[0].filename == __file__
    assert table["status"].to_list() == [
        *("ok", "destination_not_on_network", "invalid_request"),
        *["origin_not_on_network"] * 3,
        *["invalid_request"] * 3,
    ]
    assert table["travel_seconds_p50"].to_list() == [0, *[None] * 8]


@pytest.mark.parametrize(
    "ids",
    [
        pl.Series([2**63 + 1, 5], dtype=pl.UInt64),
        pl.Series([7, 8], dtype=pl.Int16),
        pl.Series(["007", " a "]),
        pl.Series([1.5, 2.0]),
        pl.Series(["b", "a"], dtype=pl.Categorical),
    ],
)
def test_ids_keep_their_type(town_planner, places, tmp_path, ids):
    frame = places[:2].with_columns(id=ids)
    frame.write_parquet(tmp_path / "places")
    for source in (frame, tmp_path / "places"):
        assert town_planner.travel_times(source, depart=DEPART)["to_id"][:2].equals(ids, check_dtypes=True)


def test_results_join_back_to_a_pandas_index(town_planner, places):
    frame = pd.DataFrame(places[:3].to_dicts()).assign(id=[613196570331971583 + n for n in range(3)]).set_index("id")
    table = town_planner.travel_times(frame, depart=DEPART).to_pandas()
    assert table.join(frame, on="to_id")["lat"].to_list() == frame["lat"].to_list() * 3


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"window_minutes": 0}, "window_minutes"),
        ({"percentiles": [0.5]}, "percentiles"),
        ({"percentiles": [101]}, "percentiles"),
        ({"percentiles": []}, "percentiles"),
        ({"max_minutes": -1}, "max_minutes"),
        ({"board_seconds": -1}, "board_seconds"),
        ({"threads": 0}, "threads"),
        ({"depart": "2024-01-01T08:00"}, "no timetable for 2024-01-01"),
    ],
)
def test_bad_options_are_named(town_planner, places, options, cause):
    with pytest.raises(tripod.TripodError, match=cause):
        town_planner.travel_times(places, **{"depart": DEPART} | options)


def test_the_command_writes_the_same_table(town_planner, town_store, places, tmp_path):
    places.write_parquet(source := tmp_path / "places.parquet")
    flags = f"--depart {DEPART} --window-minutes 10 --percentiles 25,75 --max-minutes 20 --board-seconds 60"
    code, _, err = command(
        "travel-times", source, *flags.split(), "--out", tmp_path / "t.parquet", "--store", town_store
    )
    assert code == 0, err
    assert "with status no_journey" in err
    options = {"window_minutes": 10, "percentiles": (25, 75), "max_minutes": 20, "board_seconds": 60}
    assert_frame_equal(
        pl.read_parquet(tmp_path / "t.parquet"), town_planner.travel_times(places, depart=DEPART, **options)
    )

"""Accessibility is a plain sum over the table of travel times."""

import math
from itertools import product

import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tripod
from tests.support.cli import tripod as command
from tests.support.scenario import Scenario

DEPART = "2023-09-11T08:00"
STEP = {"depart": DEPART, "opportunities": "jobs", "cutoffs": 20}


def weight(decay, t, c, s):
    def g(t):
        return 1 + math.exp(min(700, (t - c) * math.pi / (s * math.sqrt(3))))

    match decay:
        case "step":
            return t < c
        case "linear":
            return 1 if t < c - s / 2 else 0 if t > c + s / 2 else (c + s / 2 - t) / s
        case "exponential":
            return 0.5 ** (t / c)
    return g(0) / g(t)


@pytest.mark.parametrize("decay", ["step", "linear", "exponential", "logistic"])
@settings(max_examples=10)
@given(
    cutoffs=st.lists(st.integers(1, 80).map(lambda halves: halves / 2), min_size=1, max_size=3, unique=True),
    spread=st.integers(1, 30),
    timing=st.fixed_dictionaries(
        {"window_minutes": st.integers(1, 30), "percentiles": st.sampled_from([[50], [90, 10]])},
        optional={
            "max_minutes": st.integers(10, 40),
            "max_trips": st.integers(0, 2),
            "max_street_seconds": st.integers(300, 1200),
            "board_seconds": st.just(60),
        },
    ),
)
def test_sums(town_planner, places, decay, cutoffs, spread, timing):
    times = town_planner.travel_times(places[:5], places, depart=DEPART, threads=1, **timing)
    times = times.join(places, left_on="to_id", right_on="id")
    kinds = list(product(places["id"][:5], ["schools", "jobs"], timing["percentiles"], cutoffs))
    wanted = [
        sum(
            amount * weight(decay, seconds, 60 * cutoff, 60 * spread)
            for seconds, amount in times.filter(from_id=origin).select(f"travel_seconds_p{percentile}", name).rows()
            if seconds is not None
        )
        for origin, name, percentile, cutoff in kinds
    ]
    decaying = {"decay": decay, "decay_minutes": spread if decay in ("linear", "logistic") else None}
    table = town_planner.accessibility(
        places[:5], places, depart=DEPART, opportunities=["schools", "jobs"], cutoffs=cutoffs, **decaying, **timing
    )
    assert table.select("id", "opportunity", "percentile", "cutoff_minutes").rows() == kinds
    assert table["accessibility"].to_list() == pytest.approx(wanted)


def test_a_time_of_just_the_cutoff_does_not_count(tmp_path):
    planner = Scenario(tmp_path, "bus 1  A 08:00  B 08:20").planner
    stops = pl.DataFrame({"id": ["A", "B"], "stop": ["A", "B"], "jobs": [1, 10]})
    table = planner.accessibility(stops[:1], stops, **STEP | {"cutoffs": [20, 20.1]})
    assert table["accessibility"].to_list() == [1, 11]


def test_an_origin_off_the_network_has_no_sum_and_nowhere_to_go_has_zero(town_planner, places):
    origins = pl.concat([pl.DataFrame({"id": [1], "lat": [0.0], "lon": [0.0]}), places[:1]], how="diagonal")
    with pytest.warns(UserWarning, match="Cannot use 1 of the 2 origins"):
        table = town_planner.accessibility(origins, places.with_columns(jobs=0), **STEP)
    assert table.select("status", "accessibility").rows() == [("origin_not_on_network", None), ("ok", 0)]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"opportunities": "job"}, "no column 'job'; choose among .*'jobs'"),
        ({"opportunities": "lat"}, "not an id or a place"),
        ({"cutoffs": []}, "cutoffs"),
        ({"cutoffs": [0]}, "cutoffs"),
        ({"decay": "gaussian"}, "'step', 'linear'"),
        ({"decay": "logistic"}, "needs its standard deviation"),
        ({"decay_minutes": 5}, "takes no decay_minutes"),
    ],
)
def test_bad_options_are_named(town_planner, places, options, cause):
    with pytest.raises(tripod.TripodError, match=cause):
        town_planner.accessibility(places, **STEP | options)


def test_the_command_writes_the_same_sums(town_planner, town_store, places, tmp_path):
    places.write_csv(source := tmp_path / "places.csv")
    flags = f"--depart {DEPART} --opportunities jobs,schools --cutoffs 10 --cutoffs 20 --decay linear --decay-minutes 6"
    code, _, err = command("accessibility", source, *flags.split(), "--out", tmp_path / "a.csv", "--store", town_store)
    assert code == 0, err
    options = {"opportunities": ["jobs", "schools"], "cutoffs": [10, 20], "decay": "linear", "decay_minutes": 6}
    assert pl.read_csv(tmp_path / "a.csv").equals(town_planner.accessibility(places, depart=DEPART, **options))

"""With R5's settings, Tripod reaches what R5 published for Porto Alegre."""

import os

import pytest

import tripod


@pytest.mark.skipif(not os.environ.get("TRIPOD_TEST_LARGE"), reason="builds a city: set TRIPOD_TEST_LARGE=1")
@pytest.mark.filterwarnings("ignore:Cannot use")
def test_the_reachable_pairs_of_the_grid(shared_data, tmp_path):
    sample, city = shared_data / "samples" / "r5-porto-alegre", shared_data / "data" / "cities" / "porto-alegre"
    if not sample.is_dir():
        pytest.skip("r5r's sample is not among the test data")
    feeds = [sample / "gtfs-eptc.zip", city / "gtfs-trensurb.zip"]
    tripod.build(feeds, city / "streets.osm.pbf", date="2019-05-13", speed=3.6, effort="quick", store=tmp_path)
    times = tripod.Planner.open(tmp_path).travel_times(
        sample / "grid.csv", depart="2019-05-13T14:00", window_minutes=10, max_trips=3, board_seconds=60
    )
    assert (times["travel_seconds_p50"] < 120 * 60).sum() == pytest.approx(1_473_547, rel=0.005)

"""Stops off the map, and networks with no map. A straight metre takes 1.3 seconds."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from tests.support.maps import place
from tripod.streets.joining.estimates import neighbouring_pairs

HIGH_STREET = "highway=residential 0,0 1000,0"


def test_a_stop_off_the_map_is_reached_from_its_neighbours(build):
    city = build(HIGH_STREET, [(0, 0), (1000, 0), (3000, 0), (3000, 100)])
    assert (city.seconds(0, 2), city.seconds(2, 0), city.seconds(2, 3)) == (3600, 3600, 130)
    assert city.streets.stop_off_map.tolist() == [False, False, True, True]
    assert city.reported("from any street") == 2


def test_stops_on_the_map_get_no_estimates_between_them(build):
    city = build("highway=path 0,0 0,1000 100,1000 100,0", [(0, 0), (100, 0), (50, -4000)])
    assert city.seconds(0, 1) == 2100


def test_a_coordinate_near_a_stop_off_the_map_joins_that_stop(build):
    city = build(HIGH_STREET, [(1000, 0), (3000, 0)])
    assert (city.seconds((3100, 0), 1), city.seconds((500, 0), (3100, 0))) == (130, 500 + 2600 + 130)
    assert [place(city.streets, where).estimated[0] for where in [(3100, 0), 1, (500, 0), 0]] == [1, 1, 0, 0]


def test_a_distant_stop_off_the_map_does_not_rescue_a_place_that_is_far_from_its_street(build):
    city = build(HIGH_STREET, [(1000, 0), (3000, 0)])
    assert not place(city.streets, (0, 1500)).found[0]


def test_without_a_map_walks_have_no_length_limit(build):
    city = build(None, [(0, 0), (0, 100), (0, 90_000)])
    assert (city.seconds(0, 1), city.seconds(0, 2)) == (130, 117_000)
    assert not city.streets.has_map
    assert city.streets.stop_off_map.all()
    assert city.reported("for want of a map") == 3


def test_without_a_map_coordinates_join_nearby_stops_and_each_other(build):
    city = build(None, [(0, 0), (1000, 0)])
    assert [city.seconds((400, 0), end) for end in [0, 1, (400, 0), (400, 300)]] == [520, 780, 0, 390]
    assert not place(city.streets, (0, 5100)).found[0]


@pytest.mark.parametrize(
    ("stops", "seconds"),
    [
        ([(0, 0)], 0),
        ([(0, 0), (0, 0)], 0),
        ([(0, 0), (100, 0)], 130),
        ([(0, 0), (0, 200), (0, 100), (0, 300)], 390),
        ([(0, 0), (100, 0), (0, 0), (100, 0), (100, 0)], 130),
    ],
    ids=["one", "two in one place", "two", "in a row", "duplicates"],
)
def test_degenerate_sets_of_stops_are_joined(build, stops, seconds):
    city = build(None, stops)
    assert city.seconds(0, len(stops) - 1) == seconds
    assert city.seconds((0, -10), 0) == 13


def test_walks_without_a_map_are_close_to_the_straight_line(build):
    stops = np.random.default_rng(3).uniform(0, 5000, (300, 2))
    city = build(None, stops.tolist())
    detours = [city.seconds(0, stop) / np.hypot(*(stops[stop] - stops[0])) for stop in range(1, 300, 7)]
    assert 1.29 < min(detours) <= np.mean(detours) < 1.45


@given(
    st.lists(
        st.tuples(st.integers(-4, 4), st.integers(-4, 4), st.sampled_from([1e-7, 1e-4, 0.01, 22])),
        min_size=1,
        max_size=30,
    ),
    st.sampled_from([0, 179.9999]),
)
def test_the_graph_is_sparse_and_connected_for_any_points(points, meridian):
    north, east, size = np.array(points).T
    pairs = neighbouring_pairs(north * size, (meridian + 2 * east * size + 180) % 360 - 180)
    assert len(pairs) <= 3 * len(points)
    graph = coo_array((np.ones(len(pairs)), tuple(pairs.T)), shape=(len(points),) * 2)
    assert connected_components(graph, directed=False)[0] == 1

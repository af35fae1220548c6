"""Stops off the map, and networks with no map. A straight metre takes 1.3 seconds."""

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from scipy.sparse import coo_array, csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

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


def test_a_stop_off_the_map_is_reached_from_its_nearest_street(build):
    assert build(HIGH_STREET, [(0, 0), (600, 400)]).seconds((600, 0), 1) == 520


def test_a_stop_off_the_map_is_no_way_across_the_water(build):
    city = build(HIGH_STREET + "\nhighway=residential 0,3000 400,3000", [(0, 0), (0, 3000), (0, 400), (0, 2500)])
    assert [city.seconds(*pair) for pair in [(0, 2), (1, 3), (0, 1), (2, 3)]] == [520, 650, None, None]


def test_a_stop_off_the_map_is_no_way_round_a_distant_bridge(build):
    banks = "highway=path 0,0 0,5000 1000,5000 1000,0"
    city = build(banks, [(0, 0), (1000, 0), (400, 0)])
    assert [city.seconds(*pair) for pair in [(0, 1), (1, 0), (0, 2), (2, 0)]] == pytest.approx(
        [11e3, 11e3, 520, 520], abs=1
    )


@given(st.integers(0, 10_000))
@settings(max_examples=25, suppress_health_check=[HealthCheck.function_scoped_fixture])
def test_estimates_change_no_way_between_mapped_stops_and_reach_every_other(build, seed):
    random = np.random.default_rng(seed)
    ways = "highway=path 0,0 0,3000 1500,3000 1500,0\nhighway=path 4000,0 4000,2500"
    stops = [(0, 0), (4000, 0), *random.uniform(-1000, 5000, (25, 2)).tolist()]
    paths = [(*random.choice(len(stops), 2, replace=False), 900) for _ in range(seed % 4)]
    streets = build(ways, stops, paths=paths).streets
    graph, mapped = streets.graph, np.flatnonzero(~streets.stop_off_map)

    def seconds(edges):
        matrix = np.full((graph.vertex_count,) * 2, np.inf)
        matrix[graph.edge_source[edges], graph.edge_target[edges]] = graph.edge_seconds[edges] + 1e-9
        for source, target, time in paths:
            matrix[source, target] = min(matrix[source, target], time)
        return dijkstra(csr_array(np.nan_to_num(matrix, posinf=0)), indices=mapped)[:, : len(stops)].round()

    everything, known = seconds(slice(None)), seconds(streets.edge_street >= 0)
    assert np.array_equal(everything[:, mapped], known[:, mapped])
    assert paths or np.isfinite(everything).any(axis=0).all()  # a one-way path may rule out every way back


def test_the_inside_of_a_station_is_off_the_map_if_its_entrances_are(build):
    paths = [(0, 2, 30), (2, 0, 30), (1, 3, 30), (3, 1, 30)]
    city = build(HIGH_STREET, [(0, 900), (0, 20)], entrances=[(10, 900), (10, 20)], indoors=[0, 1], paths=paths)
    assert city.streets.stop_off_map.tolist() == [True, False]


def test_neighbours_at_the_edge_of_the_map_are_near_each_other(build):
    city = build(HIGH_STREET, [(500, 280), (500, 290), (500, 310), (900, 280)])
    assert (city.seconds(0, 2), city.streets.stop_off_map.tolist()) == (39, [True, True, True, False])


def test_a_street_that_the_edge_of_the_map_cut_off_is_no_island(build):
    city = build(HIGH_STREET + "\nhighway=residential 0,400 200,400", [(0, y) for y in range(0, 3200, 400)])
    assert city.seconds(0, 7) == 3640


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

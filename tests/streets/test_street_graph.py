import numpy as np
import pytest

from tests.support.maps import place
from tripod.core.geo import curve_order
from tripod.streets.polylines import to_degrees

HIGH_STREET = "highway=residential  0,0 1000,0 2000,0\n"


def test_time_is_rounded_once_for_a_street_of_many_ways_and_segments(build):
    ways = [f"highway=path {x * 0.4:.1f},0 {(x + 1) * 0.4:.1f},0" for x in range(250)]
    city = build("\n".join(ways))
    assert city.streets.graph.vertex_count == 2
    assert city.streets.graph.edge_seconds.tolist() == [100, 100]


def test_one_way_streets_that_meet_head_on_are_not_merged(build):
    city = build(
        """
        highway=residential             0,0 0,100 200,100 200,0
        highway=residential oneway=yes  0,0 100,0
        highway=residential oneway=yes  200,0 100,0
        """,
        [(0, 0), (200, 0)],
        mode="bike",
    )
    assert (city.seconds(0, 1), city.seconds(1, 0)) == (400, 400)


def test_a_ring_without_a_junction_can_be_walked_either_way(build):
    city = build("highway=path 0,0 100,0 100,100 0,100 0,0")
    assert [city.seconds((10, 0), end) for end in [(90, 0), (0, 10), (100, 100)]] == [80, 20, 190]
    assert [city.seconds((100, 10), end) for end in [(90, 0), (90, 100)]] == [20, 100]


def test_a_stop_joins_the_middle_of_a_street_and_the_way_there_counts(build):
    city = build(HIGH_STREET, [(300, 20), (700, -10), (700, -10), (2030, 40)])
    assert [city.seconds(0, stop) for stop in range(4)] == [0, 430, 430, 1770]


@pytest.mark.parametrize("scrap", ["highway=footway 480,32 520,32", "railway=platform 200,32 800,32"])
def test_a_stop_is_not_stranded_on_a_scrap_of_street(build, scrap):
    city = build(HIGH_STREET + scrap, [(500, 30)])
    assert city.seconds(0, (0, 0)) == 530
    assert city.seconds((500, 35), (0, 0)) == 535
    assert city.reported("fragments") == 1


def test_a_long_platform_far_from_the_street_is_no_island(build):
    city = build(HIGH_STREET + "railway=platform 200,202 800,202", [(500, 200)])
    assert city.seconds(0, (0, 0)) == 700


def test_an_island_with_service_is_kept_and_nobody_walks_across_the_water(build):
    city = build(HIGH_STREET + "highway=residential 0,250 400,250", [(0, 0), (0, 240)])
    assert city.seconds(1, (400, 250)) == 410
    assert city.seconds(0, 1) is None
    assert city.reported("fragments") == 0


def test_an_island_without_service_is_dropped(build):
    city = build(HIGH_STREET + "highway=residential 0,3000 400,3000", [(0, 0), (0, 3000)], unserved=[1])
    assert city.reported("fragments") == 1


def test_a_large_network_is_kept_without_service(build):
    city = build("highway=residential 0,0 30000,0\nhighway=residential 0,3000 25000,3000")
    assert city.seconds((0, 3000), (6000, 3000)) == pytest.approx(6000, abs=5)


def test_a_cyclist_is_not_stranded_in_a_one_way_dead_end(build):
    city = build(HIGH_STREET + "highway=service oneway=yes 1000,0 1000,80", [(1000, 80)], mode="bike")
    assert (city.seconds(0, (0, 0)), city.seconds((0, 0), 0)) == (1080, 1080)


def test_streets_that_a_cyclist_could_never_leave_are_no_island(build):
    trap = "highway=service oneway=yes 1000,0 1000,200\nhighway=residential 1000,200 1400,200"
    assert build(HIGH_STREET + trap, [(1200, 200)], mode="bike").seconds(0, (0, 0)) == 1400


def test_a_platform_with_pathways_is_reached_through_its_entrance_alone(build):
    city = build(HIGH_STREET, [(500, 5)], entrances=[(600, 10)], indoors=[0], paths=[(1, 0, 90), (0, 1, 120)])
    assert (city.seconds((0, 0), 0), city.seconds(0, (0, 0))) == (700, 730)
    assert not city.streets.stop_off_map.any()


def test_a_pathway_node_may_have_no_coordinates(build):
    city = build(HIGH_STREET, [(0, 0), (2000, 0)], entrances=[(np.nan, np.nan)], paths=[(0, 2, 10), (2, 1, 20)])
    assert city.seconds(0, 1) == 30


def test_a_footpath_counts_only_where_it_is_quicker_and_only_its_own_way(build):
    city = build(HIGH_STREET, [(0, 0), (500, 0), (600, 0)], paths=[(0, 1, 400), (1, 2, 300)])
    assert [city.seconds(*pair) for pair in [(0, 1), (1, 0), (1, 2), (2, 2)]] == [400, 500, 100, 0]


def test_a_footpath_from_a_platform_to_itself_lies_between_it_and_the_street(build):
    city = build(HIGH_STREET, [(0, 0), (10, 0)], paths=[(0, 0, 60), (1, 1, 40)])
    assert [city.seconds(*pair) for pair in [(0, 0), (0, 1), ((100, 0), 1), ((0, 0), (100, 0))]] == [0, 110, 130, 100]


def test_a_pier_that_touches_no_street_is_no_island(build):
    assert build(HIGH_STREET + "man_made=pier 500,10 500,250", [(500, 250)]).seconds(0, (0, 0)) == 750


def test_vertices_after_the_stops_follow_the_space_filling_curve(build):
    rows = [f"highway=path {' '.join(f'{x},{y}' for x in range(0, 600, 100))}" for y in range(0, 600, 100)]
    columns = [f"highway=path {' '.join(f'{x},{y}' for y in range(0, 600, 100))}" for x in range(0, 600, 100)]
    streets = build("\n".join(rows + columns), [(450, 450), (10, 50)]).streets
    assert place(streets, (450, 450)).outgoing.link_seconds.min() == 0
    order = curve_order(to_degrees(streets.vertex_lat[2:]), to_degrees(streets.vertex_lon[2:]))
    assert order.tolist() == list(range(streets.graph.vertex_count - 2))


def test_the_curve_moves_one_cell_at_a_time():
    x, y = np.indices((128, 128)).reshape(2, -1)
    cell = 360 / (2**24 - 1)
    order = curve_order((y + 2**23 + 0.5) * cell - 180, (x + 2**23 + 0.5) * cell - 180)
    assert set(abs(np.diff(x[order])) + abs(np.diff(y[order]))) == {1}

import numpy as np
import pytest

from tests.support.maps import at, place
from tripod.core.arrays import NEVER
from tripod.core.geo import meters_between
from tripod.core.network import Places
from tripod.streets.joining.direct import direct_matrix, direct_seconds
from tripod.streets.joining.nearest import NOTHING, find_nearest
from tripod.streets.joining.snapping import snap
from tripod.streets.polylines import index_segments, lines_near_box, to_degrees, to_units

pytestmark = pytest.mark.kernels

BEND = "highway=residential 0,0 1000,0 1000,1000"
ONE_WAY_BLOCK = "highway=residential oneway=yes 0,0 1000,0\nhighway=tertiary 1000,0 1000,100 0,100 0,0"


def test_a_place_joins_the_nearest_edge_and_not_the_nearest_node(build):
    city = build(BEND + "\nhighway=path 0,0 500,90", [(1000, 1000)])
    assert city.seconds((500, 30), 0) == 30 + 1500


def test_both_ends_may_lie_on_one_street(build):
    city = build(BEND)
    assert city.seconds((400, 10), (1020, 300)) == city.seconds((1020, 300), (400, 10)) == 10 + 900 + 20


def test_a_place_is_no_time_from_itself_and_little_from_its_neighbour(build):
    city = build(BEND)
    assert (city.seconds((400, 80), (400, 80)), city.seconds((400, 80), (405, 80))) == (0, 5)


def test_a_stops_own_coordinate_is_no_time_from_the_stop(build):
    assert build(BEND, [(400, 60)]).seconds((400, 60), 0) == 0


def test_a_cyclist_goes_round_the_block_against_a_one_way_street(build):
    city = build(ONE_WAY_BLOCK, mode="bike")
    assert (city.seconds((400, 0), (600, 0)), city.seconds((600, 0), (400, 0))) == (200, 2000)


def test_the_ends_of_a_one_way_street_are_not_on_it(build):
    city = build(ONE_WAY_BLOCK, mode="bike")
    assert (city.seconds((0, 0), (0, 50)), city.seconds((1000, 50), (1000, 0))) == (50, 50)


def test_places_too_far_away_are_masked_and_have_no_links(build):
    lat, lon = np.array([at(500, -990), at(500, -1010), (np.nan, 8), (50, np.inf), (91, 8), (-50, -172)]).T
    places = snap(build(BEND).streets, lat, lon)
    assert places.found.tolist() == [True, False, False, False, False, False]
    assert places.outgoing.place_first_link.tolist() == [0, 2, 2, 2, 2, 2, 2]


def test_stops_and_coordinates_mix_in_one_batch(build):
    streets = build(BEND, [(0, 0), (10, 0)]).streets
    station_then_nothing = Places(np.array([0, 2, 2], np.int32), np.array([0, 1], np.int32), np.zeros(2, np.int32))
    places = snap(streets, *np.array([at(500, 0)] * 2).T, station_then_nothing)
    assert places.take(np.array([0])).incoming.link_vertex.tolist() == [0, 1]
    assert np.array_equal(places.take(np.array([1])).outgoing[1:], place(streets, (500, 0)).outgoing[1:])
    assert direct_matrix(streets, places, places).tolist() == [[NEVER, NEVER], [NEVER, 0]]


def test_pairs_are_cells_of_the_matrix(build):
    streets = build(ONE_WAY_BLOCK, [(0, 0), (0, 900)], mode="bike").streets
    places = snap(streets, *np.array([at(*xy) for xy in np.random.default_rng(1).uniform(-100, 900, (40, 2))]).T)
    origins, destinations = np.indices((40, 40)).reshape(2, -1)
    pairs = direct_seconds(streets, places.take(origins), places.take(destinations))
    assert np.array_equal(pairs, direct_matrix(streets, places, places).ravel())
    assert 40 < (pairs < NEVER).sum() < len(pairs)


def random_segments(count, random):
    starts = random.uniform((60, 10), (60.05, 10.1), (count, 2))
    lat, lon = to_units(np.vstack([starts, starts + random.normal(0, 0.002, (count, 2))])).T
    return index_segments(lat, lon, np.arange(count), count + np.arange(count))


@pytest.mark.parametrize("count", [0, 1, 8, 9, 64, 65, 700])
def test_the_index_finds_what_measuring_every_segment_finds(count):
    random = np.random.default_rng(count)
    lines = random_segments(count, random)
    lat, lon = random.uniform((59.99, 9.98), (60.06, 10.12), (30, 2)).T.copy()
    found = find_nearest(lines, lat, lon, 2000, 3)
    ends = (to_degrees(axis).reshape(-1, 2) for axis in (lines.point_lat, lines.point_lon))
    samples = [np.linspace(axis[:, 0], axis[:, 1], 300) for axis in ends]
    for point in range(30):
        meters = meters_between(lat[point], lon[point], *samples).min(axis=0)
        assert found.meters[point] == pytest.approx(np.sort([*meters, 2000, 2000, 2000])[:3], abs=1.5)
        hit = found.line[point] != NOTHING
        assert meters[found.line[point, hit]] == pytest.approx(found.meters[point, hit], abs=1.5)


@pytest.mark.parametrize("count", [0, 1, 700])
def test_a_box_yields_every_line_with_a_point_in_it_and_not_the_whole_map(count):
    lines = random_segments(count, np.random.default_rng(5))
    lat, lon = to_degrees(lines.point_lat), to_degrees(lines.point_lon)
    inside = np.flatnonzero((lat > 60.02) & (lat < 60.03) & (lon > 10.02) & (lon < 10.04)) // 2
    found = lines_near_box(lines, 60.02, 10.02, 60.03, 10.04)
    assert set(inside) <= set(found)
    assert len(found) <= max(count // 4, 1)


def test_a_place_beside_a_pavement_area_joins_the_street_and_not_the_outline(build):
    city = build(
        """
        highway=residential           0,0 1000,0
        highway=pedestrian area=yes   0,0 0,8 1000,8 1000,5 10,5 0,0
        """,
        [(900, 10)],
    )
    assert city.seconds((800, 10), (800, -10)) == 20
    assert city.seconds(0, (900, -10)) == 20

import numpy as np
import pytest

from tests.support.maps import place, positions
from tripod.core.geo import meters_between
from tripod.streets.geometry import leg_polyline
from tripod.streets.routing.hierarchy import contract

BLOCK = """
    highway=residential oneway=yes  0,0 200,0 400,0
    highway=tertiary                400,0 400,100 0,100 0,0
    highway=path                    400,100 500,200
"""


def line(city, origin, destination):
    streets = city.streets
    return leg_polyline(streets, contract(streets.graph), place(streets, origin), place(streets, destination))


@pytest.mark.parametrize(
    ("origin", "destination", "expected"),
    [
        ((100, -10), (440, 160), [(100, -10), (100, 0), (200, 0), (400, 0), (400, 100), (450, 150), (440, 160)]),
        ((300, -10), (100, -20), [(300, -10), (300, 0), (200, 0), (100, 0), (100, -20)]),
        ((100, -50), (110, -50), [(100, -50), (110, -50)]),
        ((100, -50), (100, -50), [(100, -50), (100, -50)]),
        (0, (100, 110), [(510, 210), (500, 200), (400, 100), (100, 100), (100, 110)]),
    ],
    ids=["through junctions", "on one street", "across a field", "nowhere", "from a stop"],
)
def test_a_walk_follows_its_streets_and_is_cut_at_both_ends(build, origin, destination, expected):
    assert positions(line(build(BLOCK, [(510, 210)]), origin, destination)) == expected


def test_a_cyclist_is_drawn_round_the_block(build):
    points = positions(line(build(BLOCK, mode="bike"), (300, 0), (100, 0)))
    assert points == [(300, 0), (400, 0), (400, 100), (0, 100), (0, 0), (100, 0)]


def test_a_one_way_loop_is_drawn_in_its_direction(build):
    city = build("highway=path 0,-100 0,0\nhighway=service oneway=yes 0,0 100,0 100,100 0,100 0,0", mode="bike")
    assert positions(line(city, (20, 0), (0, -50))) == [(20, 0), (100, 0), (100, 100), (0, 100), (0, 0), (0, -50)]
    assert positions(line(city, (0, -50), (0, 20))) == [(0, -50), (0, 0), (100, 0), (100, 100), (0, 100), (0, 20)]


def test_estimates_are_straight_lines(build):
    assert positions(line(build(None, [(0, 0), (9000, 0)]), (0, 100), 1)) == [(0, 100), (0, 0), (9000, 0)]


def test_no_way_is_no_line(build):
    city = build(BLOCK + "highway=residential 0,2000 400,2000", [(0, 0), (0, 2000)])
    assert line(city, 0, 1).shape == (0, 2)


@pytest.mark.parametrize("mode", ["walk", "bike"])
def test_a_line_is_as_long_as_its_time_says(build, mode):
    random = np.random.default_rng(2)
    city = build(BLOCK, random.uniform(0, 400, (4, 2)).tolist(), mode=mode)
    for origin, destination in random.uniform(-50, 450, (60, 2, 2)):
        lon, lat = line(city, origin, destination).T
        meters = meters_between(lat[:-1], lon[:-1], lat[1:], lon[1:]).sum()
        assert meters == pytest.approx(city.seconds(origin, destination), abs=3)

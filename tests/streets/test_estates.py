"""A public road leads round three sides of an estate: 1,400 m from gate to gate, where the way through is 400 m."""

import pytest

from tests.support.maps import place, positions
from tripod.streets.geometry import leg_polyline
from tripod.streets.routing.hierarchy import contract

ROAD = "highway=residential  0,0 0,500 400,500 400,0\n"
WEST, EAST = (0, 0), (400, 0)
ESTATES = {
    "private ways": """
        highway=service access=private  0,0 100,0 200,0 300,0 400,0
        highway=service access=private  100,0 100,-200
        highway=service access=permit   300,0 300,-200
    """,
    "private entries": """
        highway=service access=private  0,0 50,0
        highway=residential             50,0 100,0 300,0 350,0
        highway=service access=private  350,0 400,0
        highway=residential             100,0 100,-200
        highway=residential             300,0 300,-200
    """,
    "private gates": """
        highway=residential          0,0 50,0 100,0 300,0 350,0 400,0
        highway=residential          100,0 100,-200
        highway=residential          300,0 300,-200
        barrier=gate access=private  50,0
        barrier=gate access=private  350,0
    """,
}


@pytest.fixture(params=ESTATES)
def estate(request, build):
    return lambda *stops, **options: build(ROAD + ESTATES[request.param], stops, **options)


@pytest.mark.parametrize("stops", [[], [(100, -200)], [(100, -200), (300, -200)]], ids=["no stop", "one", "two"])
def test_residents_use_either_gate_and_nobody_else_passes_through(estate, stops):
    city, home, neighbour = estate(*stops), (100, -100), (300, -100)
    assert city.seconds(WEST, EAST) == city.seconds(EAST, WEST) == 1400
    assert city.seconds(home, WEST) == city.seconds(WEST, home) == 200
    assert city.seconds(home, EAST) == city.seconds(EAST, home) == 400
    assert city.seconds(home, neighbour) == city.seconds(neighbour, home) == 400


@pytest.mark.parametrize("mode", ["walk", "bike"])
def test_a_stop_on_an_estate_serves_its_residents_and_by_its_nearest_gate_everybody(estate, mode):
    city = estate((100, -200), mode=mode)
    assert city.seconds(0, WEST) == city.seconds(WEST, 0) == 300
    assert city.seconds(0, (300, -100)) == city.seconds((300, -100), 0) == 500
    assert city.seconds((100, -200), 0) == 0
    assert city.seconds(EAST, 0) == 1700


def test_a_residents_walk_is_drawn_along_the_private_ways(estate):
    streets = estate().streets
    line = positions(
        leg_polyline(streets, contract(streets.graph), place(streets, (100, -50)), place(streets, (300, -50)))
    )
    assert [point for point in line if point != (200, 0)] == [(100, -50), (100, 0), (300, 0), (300, -50)]


def test_a_place_beside_a_public_street_does_not_join_the_drive_behind_the_fence(build):
    city = build(ROAD + "highway=service access=private 0,0 12,0 12,400", [(8, 390)])
    assert city.seconds(0, (0, 400)) == city.seconds((8, 290), (0, 300)) == 18


def test_who_starts_on_a_drive_leaves_by_it_where_a_stop_would_join_the_street(build):
    city = build(ROAD + "highway=service access=private 0,0 20,0 20,400", [(18, 390)])
    assert city.seconds((18, 290), (0, 300)) == 612
    assert (city.seconds(0, (0, 400)), city.seconds((18, 390), 0)) == (28, 0)


def test_a_map_of_private_ways_alone_is_usable(build):
    assert build("highway=service access=private 0,0 100,0 300,0", [(0, 0), (300, 0)]).seconds(0, 1) == 300

"""A street runs east, and another way crosses it without a junction. They meet 500 m to the north and west."""

import pytest

CROSSING = """
    highway=residential  0,500 -500,500 -500,0 500,0
    highway=footway {}   0,500 0,-500
"""
OFF_THE_GROUND = [
    "tunnel=yes",
    "location=underground",
    "level=-2;-1",
    "layer=-4",
    "layer=-1",
    "bridge=yes",
    "bridge=viaduct layer=2",
    "level=1 indoor=yes",
]


@pytest.mark.parametrize("tags", OFF_THE_GROUND)
def test_a_stop_or_coordinate_joins_the_ground_and_not_what_is_nearer_above_or_below(build, tags):
    city = build(CROSSING.format(tags), [(2, 10)])
    assert city.seconds(0, (102, 0)) == city.seconds((-2, -10), (98, 0)) == 110


@pytest.mark.parametrize("tags", ["", "tunnel=building_passage", "tunnel=no bridge=no layer=0", "level=-1;0"])
def test_a_way_on_the_ground_is_joined_when_it_is_nearest(build, tags):
    assert build(CROSSING.format(tags), [(2, 10)]).seconds(0, (0, 110)) == 102


@pytest.mark.parametrize(("tags", "north"), [("bridge=yes", 40), ("tunnel=yes", 150)])
def test_a_place_with_no_ground_near_joins_the_bridge_or_tunnel(build, tags, north):
    city = build(CROSSING.format(tags), [(2, north)])
    assert (city.seconds(0, (0, 300)), city.seconds((2, north), 0)) == (302 - north, 0)


@pytest.mark.parametrize(("mapped_stop", "on_bridge"), [("0,12", True), ("4,8 layer=1", True), ("4,8", False)])
def test_a_stop_right_above_a_street_joins_the_bridge_if_the_maps_own_stop_is_on_it(build, mapped_stop, on_bridge):
    ways = CROSSING.format("bridge=yes").replace("0,-500", "0,12 0,-500") + f"highway=bus_stop {mapped_stop}"
    city = build(ways, [(2, 10)])
    assert (city.seconds(0, (0, 110)), city.seconds((2, 10), 0)) == (102 if on_bridge else 1902, 0)

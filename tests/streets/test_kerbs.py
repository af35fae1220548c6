"""A pavement runs beside a road, and the map joins them only at their western end, 1 km from the stop."""

import pytest

from tests.support.feeds import write_feed
from tests.support.maps import place, positions
from tripod.gtfs.schedule import read_schedule
from tripod.streets.geometry import leg_polyline
from tripod.streets.routing.hierarchy import contract

STREET = """
    highway=primary {road}  0,0 1100,0
    highway=footway         0,0 0,{north}
    {pavement}              0,{north} 1100,{north}
"""
ON_THE_ROAD, ON_THE_PAVEMENT = (1100, 0), (1100, 10)


def street(pavement="highway=footway", road="", north=10):
    return STREET.format(pavement=pavement, road=road, north=north)


@pytest.mark.parametrize("pavement", ["highway=footway", "highway=pedestrian", "highway=platform", "highway=service"])
def test_a_bus_stop_on_the_pavement_is_reached_from_the_road_too(build, pavement):
    city = build(street(pavement), [(1000, 8)], by_bus=[0])
    assert city.seconds(0, ON_THE_ROAD) == city.seconds(ON_THE_ROAD, 0) == 108
    assert city.seconds(0, ON_THE_PAVEMENT) == city.seconds(ON_THE_PAVEMENT, 0) == 102
    assert city.seconds((1000, 8), 0) == 0


def test_the_step_onto_the_road_is_drawn(build):
    streets = build(street(), [(1000, 8)], by_bus=[0]).streets
    line = leg_polyline(streets, contract(streets.graph), place(streets, 0), place(streets, ON_THE_ROAD))
    assert positions(line) == [(1000, 8), (1000, 0), ON_THE_ROAD]


@pytest.mark.parametrize(
    ("ways", "north", "options"),
    [
        pytest.param(street(), 8, {"by_bus": []}, id="a railway platform may be fenced off"),
        pytest.param(street(), 8, {"mode": "wheelchair"}, id="a wheelchair does not get down the kerb"),
        pytest.param(street(road="tunnel=yes"), 8, {}, id="the road is below"),
        pytest.param(street(road="bridge=yes"), 8, {}, id="the road is above"),
        pytest.param(street(north=22), 20, {}, id="the road is too far to be the stop's own"),
        pytest.param(street("highway=residential"), 8, {}, id="the stop has a road of its own"),
        pytest.param(street(), 4, {}, id="the path is behind the stop, maybe behind a wall"),
    ],
)
def test_other_stops_join_one_way_alone(build, ways, north, options):
    graph = build(ways, [(1000, north)], **{"by_bus": [0]} | options).streets.graph
    assert graph.edge_source.tolist().count(0) == 1


def test_the_stops_at_a_kerb_are_those_of_buses(tmp_path):
    feed = write_feed(tmp_path / "town.zip", "bus 1  A 08:00  B 08:10\nrail 2  B 08:20  C 08:30")
    schedule = read_schedule([feed])
    assert set(schedule.locations.filter(schedule.footpaths.place_at_kerb)["id"]) == {"A", "B"}

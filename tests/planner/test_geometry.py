"""The paths of legs."""

from itertools import pairwise

import numpy as np
import pytest

import tripod
from tests.support.travel import random_points
from tripod.core.geo import meters_between
from tripod.planner.replying.geojson import to_geojson

LOOP = "bus 1  A 08:00  B 08:05/08:06  C 08:10  B 08:15  D 08:20"


def test_without_a_shape_a_ride_goes_from_stop_to_stop(scenario):
    [ride] = scenario(LOOP).reply("A", "C", depart="08:00", geometry=True).journeys[0].legs
    assert ride.geometry == [(0, 41), (1, 41), (2, 41)]
    assert [(call.stop, f"{call.arrival:%M} {call.departure:%M}") for call in ride.stops] == [("B", "05 06")]


def test_a_shape_is_cut_at_the_right_visit_of_a_loop(scenario):
    points = [(0, 41), (1, 41), (1.5, 41.25), (2, 41), (1.5, 40.75), (1, 41), (2, 40.5), (3, 41)]
    town = scenario(
        LOOP,
        trips="route_id,service_id,trip_id,shape_id\n1,daily,1-1,loop",
        shapes="shape_id,shape_pt_lon,shape_pt_lat,shape_pt_sequence\n"
        + "\n".join(f"loop,{lon},{lat},{number}" for number, (lon, lat) in enumerate(points)),
    )
    for origin, destination, depart, part in [
        ("B", "C", "08:00", points[1:4]),
        ("C", "B", "08:00", points[3:6]),
        ("B", "D", "08:10", points[5:]),
    ]:
        [ride] = town.reply(origin, destination, depart=depart, geometry=True).journeys[0].legs
        assert ride.geometry == part


def test_a_street_path_joins_its_ends_and_is_as_long_as_its_leg(town_planner):
    points = random_points(town_planner, 21, seed=3)
    replies = [town_planner.route(a, b, depart="2023-09-11T09:00", geometry=True) for a, b in pairwise(points)]
    legs = [leg for reply in replies for journey in reply.journeys for leg in journey.legs]
    assert len(legs) > 40
    for leg in legs:
        lon, lat = np.array(leg.geometry).T
        assert meters_between(lat[0], lon[0], leg.from_.lat, leg.from_.lon) < 50
        assert meters_between(lat[-1], lon[-1], leg.to.lat, leg.to.lon) < 50
        if isinstance(leg, tripod.StreetLeg) and not leg.estimated:
            length = meters_between(lat[:-1], lon[:-1], lat[1:], lon[1:]).sum()
            assert length == pytest.approx(leg.meters, rel=0.05, abs=80)


def test_geometry_is_left_out_unless_asked_for(scenario):
    [ride] = scenario(LOOP).reply("A", "C", depart="08:00").to_dict()["journeys"][0]["legs"]
    assert not {"geometry", "stops"} & set(ride)


def test_geojson_has_a_line_with_flat_properties_for_each_leg(scenario):
    reply = scenario(f"{LOOP}\nwalk D E 5m").reply("C", "E", depart="08:00", geometry=True)
    ride, walk = to_geojson(reply.to_dict())["features"][:2]
    assert ride["geometry"] == {"type": "LineString", "coordinates": [[2, 41], [1, 41], [3, 41]]}
    wanted = {"journey": 1, "leg": 2, "journey_trips": 1, "mode": "walk", "from_stop": "D", "to_name": "E"}
    assert wanted.items() <= walk["properties"].items()
    assert not any(isinstance(value, dict | list) for value in ride["properties"].values())

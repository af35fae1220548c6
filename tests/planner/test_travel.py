"""Every journey that is offered can be travelled."""

from datetime import datetime, timedelta

import pytest

import tripod
from tests.support.travel import Feeds, check_journey, random_points

KINDS = [
    ("depart", {}),
    ("depart", {"algorithm": "mctb"}),
    ("depart", {"algorithm": "tb"}),
    ("arrive", {}),
    ("arrive", {"algorithm": "mctb", "max_trips": 2}),
    ("depart", {"window_minutes": 30}),
    ("arrive", {"window_minutes": 30}),
]


def check_random_requests(planner, feeds, count):
    """Returns the journeys, from requests that are spread over the bundle's first day."""
    midnight = datetime.combine(planner.bundle.dates[0], datetime.min.time(), feeds.zone)
    points, journeys = random_points(planner, count + 1, seed=2), []
    for number in range(count):
        (when, options), time = KINDS[number % len(KINDS)], midnight + timedelta(days=number / count)
        time = time.replace(microsecond=0)
        reply = planner.route(points[number], points[number + 1], **{when: time}, **options)
        answered = reply.status in ("ok", "origin_not_on_network", "destination_not_on_network")
        assert answered or "horizon" in reply.message, reply.message
        order = [(journey.arrival, journey.trips) for journey in reply.journeys]
        assert order == sorted(order)
        for journey in reply.journeys:
            assert journey.departure >= time if when == "depart" else journey.arrival <= time
            check_journey(journey, feeds, points[number], points[number + 1])
        journeys += reply.journeys
    return journeys


def test_in_the_sample_town(town, town_planner):
    journeys = check_random_requests(town_planner, Feeds(town.gtfs), 300)
    assert {0, 1, 2, 3} <= {journey.trips for journey in journeys}


def test_in_a_real_city(shared_data, tmp_path):
    folder = shared_data / "data" / "cities" / "zheleznogorsk"
    tripod.build(folder / "gtfs.zip", folder / "streets.osm.pbf", date="2024-01-10", effort="quick", store=tmp_path)
    journeys = check_random_requests(tripod.Planner.open(tmp_path), Feeds(folder / "gtfs.zip"), 300)
    assert {0, 1, 2} <= {journey.trips for journey in journeys}


def test_the_check_notices_a_journey_that_cannot_be_travelled(town, town_planner):
    start, end, clock = town.showcase
    origin, destination, feeds = town.places[start], town.places[end], Feeds(town.gtfs)
    journeys = town_planner.route(origin, destination, depart=f"2023-09-11T{clock}").journeys
    journey = next(journey for journey in journeys if journey.trips)
    check_journey(journey, feeds, origin, destination)
    walk, ride, *rest = journey.legs
    early = ride.model_copy(update={"arrival": ride.arrival - timedelta(seconds=1)})
    with pytest.raises(AssertionError):
        check_journey(journey.model_copy(update={"legs": [walk, early, *rest]}), feeds, origin, destination)


def test_by_bike(town, town_planner, tmp_path):
    tripod.build(town.gtfs, town.osm, date="2023-09-11", effort="quick", mode="bike", speed=18, store=tmp_path)
    journeys = check_random_requests(tripod.Planner.open(tmp_path), Feeds(town.gtfs), 40)
    legs = [leg for journey in journeys for leg in journey.legs if isinstance(leg, tripod.StreetLeg)]
    assert {leg.mode for leg in legs} == {"bike"}
    assert all(leg.meters == 5 * (leg.arrival - leg.departure).total_seconds() for leg in legs)

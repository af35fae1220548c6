"""Journeys on real feeds with rules for routes and trips, and with blocks, against the feeds' own rows."""

import random
from itertools import pairwise

import pytest

import tripod
from tests.support.real_feeds import LARGE
from tests.support.travel import Feeds, check_journey, random_points

large = pytest.mark.skipif(not LARGE, reason="set TRIPOD_TEST_LARGE=1 to include the feeds that take longer")


@pytest.mark.parametrize(
    ("feed", "date"),
    [
        ("samples/live/bart-2024/gtfs.zip", "2024-01-04"),
        ("data/feeds/nyc-mta-2026-lirr.zip", "2026-09-23"),
        pytest.param("data/feeds/nyc-mta-2026-mnr.zip", "2026-09-23", marks=large),
        pytest.param("samples/rules/polregio-2025.zip", None, marks=large),
        pytest.param("samples/live/kingston-2026/gtfs.zip", "2026-01-15", marks=large),
    ],
)
def test_no_journey_breaks_a_rule(shared_data, tmp_path, feed, date):
    feeds, rng, particular = Feeds(shared_data / feed), random.Random(1), 0
    date = date or sorted(day for (_, day), kind in feeds.exceptions.items() if kind == "1")[len(feeds.exceptions) // 2]
    [date] = tripod.build(shared_data / feed, date=date, store=tmp_path, effort="quick").dates
    planner, count = tripod.Planner.open(tmp_path), 400 if LARGE else 120
    for origin, destination in pairwise(random_points(planner, count, seed=1)):
        when = {rng.choice(["depart", "arrive"]): f"{date}T{rng.randrange(9, 20):02}:{rng.randrange(60):02}"}
        for journey in planner.route(origin, destination, **when).journeys:
            check_journey(journey, feeds, origin, destination)
            for off, on in pairwise(leg for leg in journey.legs if isinstance(leg, tripod.VehicleLeg)):
                rule = feeds.rule_between(off, on)
                particular += on.stays_on_board or bool(rule.get("from_trip_id") or rule.get("from_route_id"))
    assert particular > 0

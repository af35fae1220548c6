import csv
import datetime as dt
import io
import zipfile
from collections import defaultdict
from itertools import pairwise, product

import numpy as np
import pytest

import tripod
from tests.support.real_feeds import LARGE, REFUSED, real_feeds
from tripod.core.errors import TripodError
from tripod.gtfs.schedule import read_schedule

SKIPPED = {"quirks/amazon-shuttle": 865, "quirks/flex-cobblinc": 144, "cities/helsinki-centre/gtfs": 90}
large = pytest.mark.skipif(not LARGE, reason="takes minutes: set TRIPOD_TEST_LARGE=1")


def planner_for(feed, store, osm=None):
    tripod.build(feed.path, osm, date=feed.busiest, effort="quick", store=store)
    return tripod.Planner.open(store)


def test_a_feed_with_nothing_to_route_is_refused_with_the_cause(shared_data, tmp_path):
    for name, cause in REFUSED.items():
        with pytest.raises(TripodError, match=cause):
            tripod.build(shared_data / f"data/{name}.zip", store=tmp_path)


def test_the_report_accounts_for_every_stop_event_of_every_other_feed(shared_data):
    for feed in real_feeds(shared_data):
        if feed.name not in REFUSED and (LARGE or "nyc" not in feed.name):
            day = read_schedule([feed.path]).day(feed.busiest)
            listed, *others = day.report
            skipped, added = (sum(e["count"] for e in others if e["kind"] == kind) for kind in ("skipped", "read"))
            assert (listed["count"], skipped) == (feed.events, SKIPPED.get(feed.name, 0)), feed.name
            assert len(day.trips.event_stop) == feed.events - skipped + added, feed.name


def test_each_feed_builds_and_no_ride_in_it_beats_the_answer(shared_data, tmp_path):
    for feed in real_feeds(shared_data):
        slow = feed.events > 20_000 or "bus_" in feed.name
        if feed.name in REFUSED or (slow and not LARGE):
            continue
        schedule, planner = read_schedule([feed.path]), planner_for(feed, tmp_path / feed.name)
        day, ids = schedule.day(feed.busiest, 0), schedule.locations["id"].to_list()
        first, stop, arrival, departure, can_board, can_alight = day.trips
        ends = [(start, (start + end) // 2) for start, end in pairwise(first) if departure[start] >= 0]
        rides = [(board, alight) for board, alight in ends if can_board[board] and can_alight[alight]]
        assert rides, feed.name
        for board, alight in rides[:: len(rides) // 5 + 1]:
            depart = dt.datetime.fromtimestamp(day.start + int(departure[board]), dt.UTC)
            reply = planner.route(f"stop:{ids[stop[board]]}", f"stop:{ids[stop[alight]]}", depart=depart)
            assert reply.status == "ok", (feed.name, reply.message)
            assert reply.journeys[0].arrival.timestamp() <= day.start + arrival[alight], feed.name


def listed_gaps(path):
    """transfers.txt read the slow and obvious way: the least seconds for each pair of stops, infinite if forbidden."""
    with zipfile.ZipFile(path) as archive:
        stops, transfers = (
            list(csv.DictReader(io.StringIO(archive.read(name).decode("utf-8-sig"))))
            for name in ("stops.txt", "transfers.txt")
        )
    platforms = defaultdict(list)
    for stop in stops:
        platforms[stop.get("parent_station")].append(stop["stop_id"])
    gaps = {}
    for row in sorted(transfers, key=lambda row: -sum(row[end] in platforms for end in ("from_stop_id", "to_stop_id"))):
        if row["transfer_type"] in ("2", "3"):
            for pair in product(*(platforms.get(row[end], [row[end]]) for end in ("from_stop_id", "to_stop_id"))):
                gaps[pair] = int(row["min_transfer_time"]) if row["transfer_type"] == "2" else np.inf
    return gaps


def tempting_requests(feed, pairs, count):
    """Journeys from a few stops before a pair's first stop to a few stops after its second."""
    schedule, random = read_schedule([feed.path]), np.random.default_rng(1)
    day = schedule.day(feed.busiest, 0)
    stops = schedule.locations["id"].to_numpy()[day.trips.event_stop]
    events = defaultdict(list)
    for event in np.flatnonzero(day.trips.event_departure[:-3] > 7 * 3600)[3:]:
        events[stops[event]].append(event)
    served = sorted(pair for pair in pairs if all(stop in events for stop in pair))
    for pair in random.choice(served, count):
        alight, board = (random.choice(events[stop]) for stop in pair)
        depart = dt.datetime.fromtimestamp(day.start + int(day.trips.event_departure[alight - 3]), dt.UTC)
        yield f"stop:{stops[alight - 3]}", f"stop:{stops[board + 3]}", depart


def changes(planner, requests):
    """The stops and the seconds between arrival and departure of each change in the answers."""
    for origin, destination, depart in requests:
        for journey in planner.route(origin, destination, depart=depart, algorithm="mctb").journeys:
            for off, on in pairwise(leg for leg in journey.legs if leg.mode != "walk"):
                if not on.stays_on_board:
                    yield (off.to.stop, on.from_.stop), (on.departure - off.arrival).total_seconds()


@pytest.mark.parametrize(
    ("name", "streets"),
    [
        ("feeds/swiss-zug-2021-cut", None),
        pytest.param("feeds/nyc-mta-2026-subway", None, marks=large),
        pytest.param("cities/porto/gtfs", "cities/porto/streets.osm.pbf", marks=large),
    ],
)
def test_no_change_is_forbidden_or_quicker_than_the_feed_allows(shared_data, tmp_path, name, streets):
    [feed] = [feed for feed in real_feeds(shared_data) if feed.name == name]
    gaps = listed_gaps(feed.path)
    planner = planner_for(feed, tmp_path, streets and shared_data / "data" / streets)
    made = list(changes(planner, tempting_requests(feed, gaps, 1000 if LARGE else 200)))
    sources = {source for source, _ in gaps}
    assert sum(source in sources for (source, _), _ in made) > 100
    assert [(pair, seconds) for pair, seconds in made if seconds < gaps.get(pair, 0)] == []

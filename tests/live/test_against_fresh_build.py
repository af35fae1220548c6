"""A live version answers as a fresh build of the changed timetable does, and as brute force over its rows."""

import copy
import os
import random
from datetime import timedelta

import pytest

import tripod
from tests.support.feed_oracle import FeedOracle, seats_of
from tests.support.random_feeds import DATE, LONGITUDE, Call, Trip, random_feed
from tests.support.snapshots import MIDNIGHT, snapshot, stop, trip, unix
from tripod.shortcuts.passes import ShortcutSearch

pytestmark = pytest.mark.kernels
SEEDS = int(os.environ.get("TRIPOD_TEST_SEEDS", "16"))
NINE = 9 * 3600


def disturb(feed, rng, now):
    """The feed as it runs, and the updates that say so. Its later trips are left alone."""
    changed, updates = copy.deepcopy(feed), []
    for one in list(changed.trips):
        if one.calls[0].departure > now + 900 or rng.random() < 0.4:
            continue
        if rng.random() < 0.15:
            changed.trips.remove(one)
            updates.append(trip(one.id, kind="CANCELED"))
            continue
        delay, stops = 60 * rng.randint(-2, 4), []
        for number, call in enumerate(one.calls, 1):
            delay += rng.choice([0, 0, 60])
            call.arrival, call.departure = call.arrival + delay, call.departure + delay
            if 1 < number < len(one.calls) and rng.random() < 0.15:
                call.picks_up = call.sets_down = False
            elif call.stop in "PQ" and rng.random() < 0.15:
                call.stop = "PQ".replace(call.stop, "")
            stops.append(
                stop(10 * number, delay=delay, stop_id=call.stop, skipped=not (call.picks_up or call.sets_down))
            )
        updates.append(trip(one.id, *stops))
    if rng.random() < 0.3:
        calls = [Call(name, now + 120 * n, now + 120 * n) for n, name in enumerate(rng.sample(list(LONGITUDE), 3), 1)]
        changed.trips.append(Trip("extra", "r1", calls))
        stops = [stop(call.stop, arrival={"time": unix(call.arrival)}) for call in calls]
        updates.append(trip("extra", *stops, kind="NEW", route_id="r1"))
    return changed, updates


def build(feed, folder, **options):
    files, options = feed.write(folder / "feed"), {"change_seconds": feed.change_seconds, "speed": 3} | options
    tripod.build(files, date=DATE, store=folder / "store", threads=1, **options)
    return folder / "store"


def values(planner, origin, destination, time):
    asked = {"depart": MIDNIGHT + timedelta(seconds=time), "algorithm": "mctb"}
    journeys = planner.route(f"stop:{origin}", f"stop:{destination}", **asked).journeys
    return [(journey.arrival, journey.trips, journey.street_seconds) for journey in journeys]


@pytest.mark.parametrize("seed", range(SEEDS))
def test_a_live_version_gives_the_changed_timetables_answers(seed, tmp_path):
    feed, rng = random_feed(seed, minutes=70), random.Random(seed)
    now = NINE + 60 * rng.randrange(15)
    changed, updates = disturb(feed, rng, now)
    store = build(feed, tmp_path / "schedule")
    live = tripod.Planner.open(store, tripod.update([snapshot(now, *updates)], store=store, threads=1).version)
    oracle = FeedOracle(changed, live, seats_of(feed))

    # A fresh build would read the blocks anew, so it is told which links the schedule had.
    links = [{"from_trip_id": one, "to_trip_id": other, "transfer_type": 4} for one, other in oracle.seats]
    changed = copy.copy(changed)
    changed.rules = [rule for rule in changed.rules if rule["transfer_type"] < 4] + links
    fresh = tripod.Planner.open(build(changed, tmp_path / "fresh", blocks=False, effort="quick"))
    for _ in range(25):
        (origin, destination), time = rng.sample(list(LONGITUDE), 2), now + 60 * rng.randrange(50)
        assert values(live, origin, destination, time) == values(fresh, origin, destination, time)
        oracle.check(origin, destination, time, arrive_by=False)
        if live.bundle.manifest.live.days:
            oracle.check(origin, destination, time + 1200, arrive_by=True, not_before=now)


def test_trips_that_start_after_the_last_change_keep_their_shortcuts(tmp_path, monkeypatch):
    feed, searched, first_trips = random_feed(3, minutes=120), [], ShortcutSearch.first_trips
    store, first = build(feed, tmp_path), min(feed.trips, key=lambda one: one.calls[0].departure)
    monkeypatch.setattr(
        ShortcutSearch, "first_trips", lambda self, counts: searched.append(counts) or first_trips(self, counts)
    )
    result = tripod.update([snapshot(NINE, trip(first.id, stop(10, delay=60)))], store=store)
    [day] = tripod.Planner.open(store, result.version).bundle.manifest.live.days
    assert 0 < searched[0].sum() < day.trips / 2

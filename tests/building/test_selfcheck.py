import pytest

from tests.support.bundles import MONDAY
from tests.support.feeds import write_feed
from tripod.building.build import build
from tripod.building.selfcheck import self_check
from tripod.building.travel import Journey, Ride, Traveller
from tripod.bundle.store import Store
from tripod.core.errors import TripodError

CHANGE = """
    bus 1   A 08:00  B 08:02
    tram 2  B 08:04  C 08:06  D 08:08
"""
BAN = "from_stop_id,to_stop_id,transfer_type\nB,B,3"
EIGHT = 8 * 3600


@pytest.fixture
def store(tmp_path):
    return Store(tmp_path / "store")


@pytest.fixture
def bundle_with(tmp_path, store):
    def bundle_with(change_seconds=60, **tables):
        feed = write_feed(tmp_path / "town.zip", CHANGE, **tables)
        return store.open(build(feed, date=MONDAY, store=store, change_seconds=change_seconds, horizon_hour=0).version)

    return bundle_with


def test_the_sample_town_passes(town_store):
    assert self_check(Store(town_store).open(), queries=40) is None


def test_a_journey_of_mcr_that_breaks_a_rule_is_not_demanded(bundle_with):
    assert self_check(bundle_with(transfers=BAN)) is None


@pytest.mark.parametrize(
    ("built", "claimed", "problem"),
    [
        ({"change_seconds": 600}, {}, "mctb misses a journey"),
        ({}, {"change_seconds": 600}, "changes vehicles against the rules"),
        ({}, {"transfers": BAN}, "changes vehicles against the rules"),
    ],
)
def test_shortcuts_for_other_rules_fail(bundle_with, store, built, claimed, problem):
    manifest, [day] = bundle_with(**claimed).manifest, bundle_with(**built).manifest.days
    manifest = manifest.model_copy(update={"days": [day.model_copy(update={"changes": manifest.days[0].changes})]})
    with pytest.raises(TripodError, match=problem) as caught:
        self_check(store.open(store.add(manifest)), queries=200)
    assert caught.value.status == "self_check_failed"


def test_a_journey_that_cannot_be_travelled_is_told_why(bundle_with):
    bundle = bundle_with()
    day, stop = bundle.day(bundle.dates[0]), bundle.locations["id"].to_list().index
    at = day.search.timetable.event_departure.tolist().index
    bus, tram = Ride(at(EIGHT), at(EIGHT + 120), 0), Ride(at(EIGHT + 240), at(EIGHT + 480), 0)
    journey = Journey(EIGHT, EIGHT + 480, 0, [bus, tram])

    def fault(origin="A", destination="D", time=EIGHT, **changes):
        return Traveller(bundle).fault(day, stop(origin), stop(destination), time, journey._replace(**changes))

    assert fault() is None
    assert fault(time=EIGHT + 1) == "leaves too early"
    assert fault(departure=EIGHT + 1) == "misses a vehicle"
    assert fault(rides=[bus._replace(alight_event=tram.alight_event)]) == "has a ride that no trip makes"
    assert fault(origin="C") == "reaches a stop faster than the streets allow"
    assert (
        fault(destination="C") == fault(arrival=EIGHT + 479) == "reaches its destination faster than the streets allow"
    )
    day.labels.event_pickup[tram.board_event] = 1
    assert fault() == "gets on or off where that is not allowed"

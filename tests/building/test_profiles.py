"""Builds for other riders, several of them in one store, labels, and feeds that cannot be used."""

import json

import polars as pl
import pytest

import tripod
from tests.support import cli
from tests.support.feeds import write_feed
from tests.support.imports import found
from tests.support.scenario import DATE, describe, write_scenario
from tripod.bundle.pruning import prune
from tripod.bundle.store import Store

LINES = """
    rail 1   A 08:00  B 08:10
    tram 2   A 08:00  B 08:20
    bus 3    A 08:00  C 08:15  B 08:30
"""
TRIPS = """
    route_id,service_id,trip_id,wheelchair_accessible,bikes_allowed
    1,daily,1-1,2,2
    2,daily,2-1,,2
    3,daily,3-1,1,1
"""


@pytest.fixture
def store(tmp_path):
    return tmp_path / "store"


@pytest.fixture
def build(tmp_path, store):
    def build(tables=None, **options):
        feed = write_scenario(tmp_path / "town", LINES, trips=TRIPS, **tables or {})
        return tripod.build(feed, date=DATE, store=store, threads=1, effort="quick", **options).version

    return build


def first_line(planner, **options):
    reply = planner.route("stop:A", "stop:B", depart=f"{DATE}T08:00", **options)
    return describe(reply.journeys[0]).split()[1] if reply.journeys else (reply.status, reply.message)


@pytest.mark.parametrize(
    ("options", "line"),
    [
        ({}, "1"),
        ({"mode": "wheelchair"}, "2"),
        ({"mode": "bike"}, "3"),
        ({"vehicles": "bus, Tram"}, "2"),
        ({"vehicles": ["bus"]}, "3"),
        ({"without_routes": ["1", "town:2"]}, "3"),
    ],
)
def test_a_build_keeps_the_trips_that_its_rider_can_take(build, store, options, line):
    build(**options)
    assert first_line(tripod.Planner.open(store)) == line


def test_a_wheelchair_rides_past_a_stop_that_it_cannot_use(build, store):
    stops = "stop_id,stop_lat,stop_lon,wheelchair_boarding\nA,41,0,1\nB,41,1,\nC,41,2,2"
    build({"stops": stops}, mode="wheelchair", vehicles=["bus"])
    planner = tripod.Planner.open(store)
    assert first_line(planner) == "3"
    assert not planner.route("stop:A", "stop:C", depart=f"{DATE}T08:00", max_street_seconds=3600).journeys
    report = planner.bundle.manifest.report
    assert found(report, "cannot get on")[2] == found(report, "whether they are accessible")[2] == 1


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"vehicles": ["zeppelin"]}, "choose from"),
        ({"vehicles": ["ferry"]}, "the feeds have bus, rail, tram"),
        ({"without_routes": ["9"]}, "which no feed has"),
        ({"profile": "../up"}, "Cannot name a profile"),
        ({"name": "0123456789abcdef"}, "Cannot label"),
    ],
)
def test_a_wrong_choice_is_refused(build, options, words):
    with pytest.raises(tripod.TripodError, match=words):
        build(**options)


def test_a_request_picks_its_profile(build, store):
    plain = build()
    build(vehicles=["bus"], profile="buses")
    planner = tripod.Planner.open(store)
    assert (planner.version, planner.profiles) == (plain, ["buses"])
    assert (first_line(planner), first_line(planner, profile="buses")) == ("1", "3")
    assert first_line(tripod.Planner.open(store, profile="buses")) == "3"
    assert first_line(planner, profile="boats") == (
        "unknown_profile",
        "There is no profile 'boats': choose one of buses, or leave it out.",
    )
    asked = pl.DataFrame({"id": list("abc"), "profile": ["buses", "boats", None]})
    asked = asked.with_columns(from_stop=pl.lit("A"), to_stop=pl.lit("B"), depart=pl.lit(f"{DATE}T08:00"))
    table = planner.route_many(asked).unique("id", keep="first", maintain_order=True)
    assert table["status", "routes"].rows() == [("ok", "3"), ("unknown_profile", None), ("ok", "1")]


def test_a_store_of_named_profiles_alone_wants_one_named(build, store):
    build(vehicles=["bus"], profile="buses")
    planner = tripod.Planner.open(store)
    assert first_line(planner, profile="buses") == "3"
    assert first_line(planner)[0] == "unknown_profile"


def test_each_profile_rolls_back_and_is_pruned_by_itself(build, store):
    plain, old = build(), build(vehicles=["bus"], profile="slow")
    new = build(vehicles=["tram"], profile="slow")
    Store(store).activate(old)
    assert (Store(store).current(), Store(store, "slow").current()) == (plain, old)
    assert prune(Store(store), keep=0).versions == [new]
    assert first_line(tripod.Planner.open(store), profile="slow") == "3"


def test_a_label_works_wherever_a_version_does(build, store, tmp_path):
    base = build()
    options = ["--without-route", "1", "--name", "no railway", "--no-activate", "--date", DATE, "--store", str(store)]
    assert "not current" in cli.tripod("build", "--gtfs", str(tmp_path / "town"), *options).out
    assert (Store(store).current(), first_line(tripod.Planner.open(store, "no railway"))) == (base, "2")
    listed = json.loads(cli.tripod("versions", "--json", "--store", str(store)).out)[0]
    assert (listed["labels"], listed["options"]["without_routes"]) == (["no railway"], ["1"])
    assert '"no railway"' in cli.tripod("versions", "--store", str(store)).out
    assert cli.tripod("activate", "no railway", "--store", str(store)).code == 0
    Store(store).activate(base)
    assert prune(Store(store), keep=0).versions == []
    assert prune(Store(store), keep=0, labelled=True).versions == [listed["version"]]


def test_every_unusable_feed_is_named_and_can_be_skipped(tmp_path, store):
    zones = {"first": "Nowhere", "good": "Europe/Lisbon", "last": ""}
    feeds = [write_feed(tmp_path / name, LINES, zone) for name, zone in zones.items()] + [tmp_path / "absent.zip"]
    with pytest.raises(tripod.TripodError, match=r"3 of 4 .*\(first\).*\(last\).*\(absent\).*--skip-unusable"):
        tripod.build(feeds, date=DATE, store=store)
    tripod.build(feeds, date=DATE, store=store, skip_unusable=True, effort="quick")
    manifest = Store(store).manifest()
    assert manifest.feeds == ["good"]
    assert {one["source"] for one in manifest.report if "cannot be used" in one["message"]} == {
        "first",
        "last",
        "absent",
    }

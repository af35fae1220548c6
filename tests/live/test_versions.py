"""Live versions in a store, and what replies say of them."""

import gzip
import random
import shutil
import time

import polars as pl
import pytest

import tripod
from tests.bundle.test_released_formats import FORMATS
from tests.live.test_reading import LINE, now
from tests.support.feeds import write_feed
from tests.support.snapshots import snapshot, stop, trip
from tripod.bundle.pruning import prune
from tripod.bundle.store import Store
from tripod.live.updater import VERSIONS_KEPT, Updater
from tripod.planner.messages.request import parse_request

LATE = now(trip("1-1", stop(1, delay=300)))
ASKED = {"origin": {"stop": "A"}, "destination": {"stop": "D"}}


def test_a_reply_shows_the_snapshot_and_the_scheduled_times(live_town):
    town = live_town(LINE).update(LATE)
    reply = town.reply("A", "D", depart="07:55").to_dict()
    assert reply["snapshot_time"] == reply["horizon"]["from"] == "2023-09-11T07:50:00+01:00"
    [leg] = reply["journeys"][0]["legs"]
    assert (leg["arrival"][11:16], leg["scheduled_arrival"][11:16]) == ("08:35", "08:30")
    assert town.reply("A", "D", depart="08:30").journeys[0].legs[0].scheduled_arrival is None

    asked = pl.DataFrame({"id": ["a", "b"], "live": [True, False]})
    asked = asked.with_columns(from_stop=pl.lit("A"), to_stop=pl.lit("D"), depart=pl.lit("2023-09-11T07:55"))
    assert town.planner.route_many(asked).filter(trips=1)["delay_seconds"].to_list() == [300, None]
    legs = town.planner.route_many(asked, legs=True).filter(trips=1)
    assert legs["scheduled_arrival"].dt.minute().to_list() == [30, None]


@pytest.mark.parametrize(
    "asked",
    [
        {"depart": "2023-09-11T07:55", "live": False},
        {"depart": "2023-09-11T07:49"},
        {"depart": "2023-09-12T07:55"},
        {"arrive": "2023-09-11T07:40"},
    ],
)
def test_the_schedule_answers_what_the_snapshot_does_not_cover(live_town, asked):
    town = live_town(LINE, days=2)
    schedule, live, request = town.planner, town.update(LATE).planner, parse_request(ASKED | asked)
    assert live.answer([request])[0].reply == schedule.answer([request])[0].reply
    assert live.cache_key(request) == schedule.cache_key(request)
    touched = parse_request(ASKED | {"depart": "2023-09-11T07:55"})
    assert live.cache_key(touched) != schedule.cache_key(touched) == live.without_live().cache_key(touched)


def test_who_had_to_leave_before_the_snapshot_is_answered_from_the_schedule(live_town):
    town = live_town(LINE).update(snapshot("08:45", trip("1-2", stop(1, delay=300))))
    early, late = (town.reply("A", "D", arrive=time) for time in ("09:00", "10:00"))
    assert (early.snapshot_time, f"{early.journeys[-1].arrival:%H:%M}" <= "09:00", early.status) == (None, True, "ok")
    assert [f"{journey.arrival:%H:%M}" for journey in late.journeys] == ["09:35"]


def test_old_delays_do_not_pass_for_live_ones(live_town, monkeypatch):
    town = live_town(LINE)
    schedule, live = town.planner.version, town.update(LATE).planner.version
    assert (Store(town.store).current(), tripod.Planner.open(town.store).version) == (schedule, live)
    later = time.time() + 301
    monkeypatch.setattr(time, "time", lambda: later)
    assert tripod.Planner.open(town.store).version == schedule
    assert tripod.Planner.open(town.store, live).version == live


def test_a_change_of_schedule_drops_its_live_versions(live_town):
    first = live_town(LINE).planner.version
    town = live_town(LINE, change_seconds=0)
    store, second, live = Store(town.store), town.planner.version, town.update(LATE).planner.version
    for version in (first, second, first):
        store.activate(version)
        assert store.served() == version
    with pytest.raises(tripod.TripodError, match="is a live one"):
        store.activate(live)
    prune(store)
    assert store.objects.list("live") == []


def test_an_updater_keeps_the_store_bounded(live_town):
    store = Store(live_town(LINE).store)
    updater, counts = Updater(store, threads=1), []
    for delay in range(1, 3 * VERSIONS_KEPT):
        updater.apply([now(trip("1-1", stop(1, delay=delay)))])
        updater.remove_old()
        counts.append(len(store.objects.list("live")))
    assert counts[-1] == counts[VERSIONS_KEPT]
    assert store.open(store.served()).load().manifest.live


def test_updates_go_to_the_feed_that_they_name(tmp_path):
    feeds = [write_feed(tmp_path / name, f"bus 1  {name}1 08:00  {name}2 08:05") for name in ("x", "y")]
    tripod.build(feeds, date="2023-09-11", store=tmp_path / "store", effort="quick")
    live = tripod.update({"y": LATE}, store=tmp_path / "store").version
    day = tripod.Planner.open(tmp_path / "store", live).bundle
    labels, predictions = (getattr(day.open_day(day.entries[-1]), name) for name in ("labels", "predictions"))
    assert labels.trip_row[predictions.trip_state > 0].tolist() == [1]
    with pytest.raises(tripod.TripodError, match="choose from x, y"):
        tripod.update({"z": LATE}, store=tmp_path / "store")


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"", "is empty"),
        (b"<!DOCTYPE html><title>502</title>", "HTML"),
        (b'{"header": {}}', "JSON"),
        (LATE[:-3], "cut short"),
        (snapshot("08:00", incrementality="DIFFERENTIAL"), "DIFFERENTIAL"),
        (gzip.compress(bytes(129 << 20), 1), "over the limit"),
        ("no-such-file.pb", "cannot be read"),
    ],
    ids=range(7),
)
def test_what_is_no_snapshot_leaves_the_last_one_served(live_town, data, words):
    town = live_town(LINE).update(gzip.compress(LATE))
    with pytest.raises(tripod.TripodError, match=words) as caught:
        tripod.update([data], store=town.store)
    assert (caught.value.status, Store(town.store).served()) == ("invalid_snapshot", town.planner.version)


def test_a_mangled_snapshot_is_applied_or_refused(live_town):
    named = {"trip_properties": {"trip_id": "copy", "start_date": "20230911", "start_time": "08:30:00"}}
    listed = [stop("D", at="08:00"), stop("A", at="08:15")]
    whole = now(
        trip("1-1", stop(1, delay=60), stop(2, skipped=True), stop("C", at="08:30"), start_date="20230911"),
        trip("1-1", kind="DUPLICATED", more=named),
        trip("1-2", *listed, kind="REPLACEMENT"),
        trip("x", *listed, kind="NEW", route_id="1", start_time="08:00:00"),
    )
    store, rng, applied = Store(live_town(LINE).store), random.Random(1), 0
    updater = Updater(store, threads=1)
    for _ in range(250):
        data = bytearray(whole)
        for _ in range(rng.randint(1, 2)):
            data[rng.randrange(len(data))] = rng.randrange(256)
        try:
            version = updater.apply([bytes(data)]).version
        except tripod.TripodError as error:
            assert error.status == "invalid_snapshot"  # noqa: PT017
        else:
            [answer] = tripod.Planner(store.open(version)).answer(
                [parse_request(ASKED | {"depart": "2023-09-11T07:55"})]
            )
            assert answer.reply["status"] in ("ok", "no_journey")
            applied += 1
    assert applied > 50


def test_a_bundle_of_format_1_asks_to_be_built_again(tmp_path):
    shutil.unpack_archive(FORMATS / "1.zip", tmp_path)
    with pytest.raises(tripod.TripodError, match="build again"):
        tripod.update([LATE], store=tmp_path)

"""`tripod live` with files and URLs, good and bad."""

import datetime as dt
import gzip
import os
import shutil
import time
from contextlib import ExitStack
from types import SimpleNamespace

import pytest

import tripod as library
from devstack.services import Service
from tests.support.cli import tripod
from tests.support.cluster import logged
from tests.support.live_line import build_line, served_delays, snapshot
from tests.support.town import TOWN_DATE
from tests.support.website import website
from tripod.bundle.store import Store
from tripod.core.limits import MAX_SNAPSHOT_BYTES
from tripod_services.sample.delays import soon_in_service, town_snapshot


def trickle():
    while True:
        time.sleep(0.05)
        yield b"\n"


BAD_ANSWERS = {
    "empty": (lambda: (200, {}, b""), "invalid_snapshot"),
    "cut short": (lambda: (200, {}, snapshot(5)[:-3]), "invalid_snapshot"),
    "a web page": (lambda: (200, {}, b"<!DOCTYPE html><html>Sign in</html>"), "invalid_snapshot"),
    "oversized": (
        lambda: (200, {"Content-Encoding": "gzip"}, gzip.compress(bytes(MAX_SNAPSHOT_BYTES + 1), 1)),
        "invalid_snapshot",
    ),
    "an error": (lambda: (503, {}, b"<html>Busy</html>"), "source_unavailable"),
    "endless": (lambda: (200, {}, trickle()), "source_unavailable"),
}


@pytest.fixture
def store(tmp_path):
    build_line(tmp_path / "store", tmp_path)
    return Store(tmp_path / "store")


@pytest.fixture
def agency():
    """Gives what `answer` does, to those who have the key."""
    made = SimpleNamespace(answer=lambda: (404, {}, b""))
    with website(lambda request: made.answer() if request.headers["Key"] == "hunter2" else (403, {}, b"")) as made.url:
        yield made


@pytest.fixture
def watch(store, tmp_path):
    with ExitStack() as stack:
        quick = {"store": store.name, "threads": 1, "update_seconds": 0.05, "header": "Key: hunter2"}
        yield lambda **settings: stack.enter_context(Service(tmp_path / "live", "live", **quick | settings))


def until_served(service, store, delays, profile=None):
    service.wait_until(lambda: served_delays(store.name, profile) == delays, f"publish {delays}")


def until_counted(service, *results):
    def count():
        return sum(service.metric("tripod_live_snapshots_total", result=result) for result in results)

    before = count()
    service.wait_until(lambda: count() > before + 1, f"count {results}")


def test_once_it_applies_a_snapshot_of_any_age_to_every_profile(store, tmp_path):
    build_line(store, tmp_path, profile="wheels", mode="wheelchair")
    (tmp_path / "old.pb").write_bytes(snapshot(60, at=int(time.time()) - 3600))
    result = tripod("live", "--updates", f"line={tmp_path / 'old.pb'}", "--store", store.name, "--threads=1")
    versions = [store.for_profile(name).served() for name in (None, "wheels")]
    assert result.out.splitlines()[0] == f"published {versions[0]}"
    assert f"published {versions[1]} wheels" in result.out.splitlines()
    assert [served_delays(store.name, name) for name in (None, "wheels")] == [[60, 60]] * 2


def test_once_it_says_when_the_snapshot_is_for_another_feed(store, tmp_path):
    (tmp_path / "other.pb").write_bytes(snapshot(60, trips=["x", "y", "1-1"]))
    result = tripod("live", "--updates", tmp_path / "other.pb", "--store", store.name, "--threads=1")
    assert "the static feed is probably another version" in result.err


@pytest.mark.parametrize("kind", BAD_ANSWERS)
def test_once_a_bad_answer_gets_one_sentence(store, agency, kind):
    agency.answer, status = BAD_ANSWERS[kind]
    patience = "--fetch-seconds=0.5" if kind == "endless" else "--fetch-seconds=600"
    result = tripod("live", "--updates", agency.url, "--header=Key: hunter2", "--store", store.name, patience)
    assert (result.code, agency.url in result.err, result.err.split()[-1]) == (1, True, f"[{status}]")
    assert store.live() is None


def test_once_a_wrong_source_gets_one_sentence(store, kafka_bootstrap, tmp_path):
    os.mkfifo(tmp_path / "pipe")
    for source, cause in {
        tmp_path / "absent.pb": "No such file",
        tmp_path / "pipe": "not a plain file",
        "ftp://127.0.0.1/feed": "give a file, an HTTP URL or kafka:TOPIC",
        "kafka:absent": "no topic absent",
    }.items():
        result = tripod("live", "--updates", source, "--store", store.name, "--kafka-bootstrap", kafka_bootstrap)
        assert (result.code, cause in result.err) == (1, True), result.err


def test_bad_stale_and_older_snapshots_leave_the_last_good_one(store, agency, watch):
    good = snapshot(60)
    agency.answer = lambda: (200, {}, good)
    service = watch(updates=agency.url, fetch_seconds=1, max_age_seconds=3600)
    until_served(service, store, [60, 60])
    state = store.live()
    for agency.answer, _ in BAD_ANSWERS.values():
        until_counted(service, "invalid", "unavailable")
    for offset, result in ((-7200, "stale"), (7200, "stale"), (-1800, "unchanged")):
        agency.answer = lambda offset=offset: (200, {}, snapshot(5, at=int(time.time()) + offset))
        until_counted(service, result)
    assert store.live() == state
    assert logged(service, "A source gave no usable snapshot")

    agency.answer = lambda: (200, {}, snapshot(90))
    until_served(service, store, [90, 90])
    assert service.stop() == 0
    assert "hunter2" not in service.log.read_text()


def test_it_passes_a_hanging_source_follows_the_schedule_and_bounds_the_store(store, agency, watch, tmp_path):
    def write(delay):
        (tmp_path / "unfinished").write_bytes(snapshot(delay))
        (tmp_path / "unfinished").replace(tmp_path / "updates.pb")

    agency.answer, _ = BAD_ANSWERS["endless"]
    service = watch(updates=f"{agency.url},{tmp_path / 'updates.pb'}", fetch_seconds=3600)
    for delay in range(1, 12):
        write(delay)
        until_served(service, store, [delay] * 2)
    service.wait_until(lambda: len(store.objects.list("live/versions")) < 6, "remove old versions")

    schedule = build_line(store, tmp_path, end="15:07")
    build_line(store, tmp_path, profile="later")
    until_served(service, store, [11, 11])
    until_served(service, store, [11, 11], "later")
    assert store.live().schedule == schedule


@pytest.mark.parametrize("clock", ["03:00", "08:00", "23:30"])
def test_the_sample_town_runs_late_at_any_time_of_day(town, town_store, tmp_path, clock):
    store = shutil.copytree(town_store, tmp_path / "store")
    now = int(dt.datetime.fromisoformat(f"{TOWN_DATE}T{clock}+01:00").timestamp())
    report = library.update([town_snapshot(town.gtfs, now)], store=store, threads=1).report
    assert [finding for finding in report if finding["kind"] != "read"] == []
    ends = (town.places[name] for name in town.showcase[:2])
    reply = library.Planner.open(store).route(*ends, depart=soon_in_service(now)).to_dict()
    rides = [leg for leg in reply["journeys"][0]["legs"] if "trip_id" in leg]
    assert rides
    assert all(ride["departure"] > ride["scheduled_departure"] for ride in rides)

"""When the preprocessor builds, and what it refuses to publish."""

import datetime as dt
import threading
from contextlib import ExitStack
from http.server import BaseHTTPRequestHandler, HTTPServer
from zoneinfo import ZoneInfo

import pytest

from tests.support.feeds import write_feed
from tripod.bundle.manifest import checksum
from tripod.bundle.store import Store
from tripod.core.errors import TripodError
from tripod_services.preprocessor import guards, publisher
from tripod_services.preprocessor.service import run_once
from tripod_services.preprocessor.settings import PreprocessorSettings
from tripod_services.preprocessor.sources import Source

FOUR_TRIPS = "\n".join(f"bus 1  A {hour}:00  B {hour}:05" for hour in range(10, 14))
CALENDAR = (
    "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date\ndaily,1,1,1,1,1,1,1"
)


@pytest.fixture
def store(tmp_path):
    return Store(tmp_path / "store")


@pytest.fixture
def feed(tmp_path):
    return write_feed(tmp_path / "feed", FOUR_TRIPS)


@pytest.fixture
def update(feed, store):
    """Each call is a new run, as a scheduled job would be."""

    def run(**options):
        defaults = {"gtfs": [str(feed)], "store": store.name, "date": "2023-09-11", "days": 2, "threads": 1}
        settings = PreprocessorSettings(**defaults | options)
        return " ".join(outcome.result for _, outcome in run_once(settings))

    return run


def test_it_builds_only_when_content_or_options_change(update, feed, store, monkeypatch):
    assert update() == "published"
    write_feed(feed, FOUR_TRIPS)
    with monkeypatch.context() as patched:
        patched.delattr(publisher, "build")
        assert update() == "unchanged"
    write_feed(feed, FOUR_TRIPS.replace(":05", ":06"))
    assert update() == "published"
    assert update(change_seconds=120) == "published"
    assert len(store.versions()) == 3


def test_it_builds_when_the_dates_are_running_out(update, store, monkeypatch):
    class Clock(dt.datetime):
        day_of_month = 11

        @classmethod
        def now(cls, zone):
            return cls(2023, 9, cls.day_of_month, 12, tzinfo=ZoneInfo("UTC")).astimezone(zone)

    monkeypatch.setattr(dt, "datetime", Clock)
    results = []
    for Clock.day_of_month in (11, 12, 13, 13):
        results.append(update(date=None, days=4, min_days_left=3))
    assert results == ["published", "unchanged", "published", "unchanged"]
    assert [day.date.day for day in store.manifest().days] == [13, 14, 15, 16]


@pytest.mark.parametrize(
    ("trips", "tables", "objection"),
    [
        ("bus 1  A 10:00  B 10:05", {}, "loses 75% of the trips"),
        (
            FOUR_TRIPS,
            {"calendar": f"{CALENDAR},20230101,20230911"},
            r"drops dates that are being served \(2023-09-12\)",
        ),
    ],
)
def test_a_loss_is_refused_until_it_is_forced(update, feed, store, trips, tables, objection):
    update()
    served = store.current()
    write_feed(feed, trips, **tables)
    for _ in range(2):
        with pytest.raises(TripodError, match=objection):
            update()
    assert store.current() == served
    assert update(force=True) == "published"
    assert update() == "unchanged"


def test_a_version_that_fails_its_self_check_is_refused_but_can_be_activated(update, store, monkeypatch):
    def fail(bundle):
        raise TripodError("self_check_failed", "A journey is missing.")

    monkeypatch.setattr(guards, "self_check", fail)
    with pytest.raises(TripodError, match="fails its self-check"):
        update()
    assert store.current() is None
    store.activate(store.versions()[0].name)
    assert update() == "unchanged"


def test_a_quick_version_can_go_before_the_full_one(update, store, monkeypatch):
    served_during_build, build = [], publisher.build

    def observed(**arguments):
        served_during_build.append(store.current() and store.manifest().options.effort)
        return build(**arguments)

    monkeypatch.setattr(publisher, "build", observed)
    assert update(quick_first=True) == "published"
    assert served_during_build == [None, "quick"]
    assert store.manifest().options.effort == "full"


def test_several_profiles_are_kept_current_each_by_its_own_options(update, feed, store):
    write_feed(feed, f"{FOUR_TRIPS}\ntram 2  A 10:00  B 10:02")
    profiles = ["-", "wheels mode=wheelchair no-blocks=true", "trams vehicles=tram"]
    assert update(profile=profiles) == "published published published"
    manifests = [store.for_profile(name).manifest() for name in (None, "wheels", "trams")]
    assert [(one.options.mode, one.options.blocks, one.options.vehicles) for one in manifests] == [
        ("walk", True, None),
        ("wheelchair", False, None),
        ("walk", True, ["tram"]),
    ]
    assert update(profile=[*profiles[:2], "trams vehicles=tram speed=6"]) == "unchanged unchanged published"


def test_one_profiles_refusal_holds_up_no_other(update, feed, store):
    update(profile=["first", "second"])
    write_feed(feed, "bus 1  A 10:00  B 10:05")
    with pytest.raises(TripodError, match=r"Profile first: .* loses 75%"):
        update(profile=["first", "third"])
    assert store.profiles() == ["first", "second", "third"]


@pytest.mark.parametrize(
    ("profile", "cause"),
    [("a colour=red", "no option colour"), ("a mode", "option=value"), ("a;a", "twice"), ("a mode=fly", "mode 'fly'")],
)
def test_a_wrong_profile_is_named(update, profile, cause):
    with pytest.raises((TripodError, ValueError), match=cause):
        update(profile=profile)


def test_a_damaged_current_version_is_rebuilt(update, store):
    update()
    store.objects.write(f"versions/{store.current()}", [b"garbage"])
    update()
    assert store.open().load()


@pytest.fixture
def website():
    """Serves `content` with an ETag at /feed.zip, and records the `statuses` of its responses."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            etag = f'"{checksum([server.content])}"'
            status = 304 if self.headers["If-None-Match"] == etag else 200
            server.statuses.append(status if self.path.startswith("/feed.zip") else 404)
            self.send_response_only(server.statuses[-1])
            self.send_header("ETag", etag)
            self.end_headers()
            self.wfile.write(server.content if status == 200 else b"")

    with HTTPServer(("127.0.0.1", 0), Handler) as server, ExitStack() as stack:
        server.content, server.statuses = b"", []
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        stack.callback(server.shutdown)
        yield server


def test_a_feed_on_the_web_is_downloaded_again_only_when_its_etag_changes(website, update, store, tmp_path):
    url = f"http://127.0.0.1:{website.server_port}/feed.zip?key=secret"
    source, website.content = Source(url, tmp_path / "downloads"), b"old"
    first = source.refresh()
    assert source.refresh() == first
    website.content = write_feed(tmp_path / "feed.zip", FOUR_TRIPS).read_bytes()
    assert source.refresh() != first
    assert website.statuses == [200, 304, 200]
    assert [update(gtfs=[url]), update(gtfs=[url])] == ["published", "unchanged"]
    assert store.manifest().feeds == ["feed"]


def test_a_missing_feed_is_named_without_its_credentials(website, update):
    with pytest.raises(TripodError, match=r"http://127\S+/gone.zip \(HTTP 404") as error:
        update(gtfs=[f"http://user:secret@127.0.0.1:{website.server_port}/gone.zip?key=secret"])
    assert "secret" not in error.value.message
    with pytest.raises(TripodError, match="No such file"):
        update(gtfs=["gone.zip"])


def test_a_feed_in_a_bucket_is_downloaded_again_only_when_it_changes(s3_store, tmp_path):
    bucket, source = Store(s3_store).objects, Source(f"{s3_store}/feed.zip", tmp_path)
    with pytest.raises(TripodError, match="Cannot fetch"):
        source.refresh()
    bucket.write("feed.zip", [b"old"])
    source.refresh()
    source.path.write_bytes(b"not downloaded again")
    source.refresh()
    assert source.path.read_bytes() == b"not downloaded again"
    bucket.write("feed.zip", [b"new"])
    source.refresh()
    assert source.path.read_bytes() == b"new"

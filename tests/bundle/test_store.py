import datetime as dt
import gc
import subprocess
import sys
import threading
import weakref
from concurrent.futures import ThreadPoolExecutor

import msgpack
import pytest

from tests.support.bundles import add_version, flip_a_bit
from tripod.bundle.dates import describe_dates
from tripod.bundle.pointer import move_pointer, read_pointer
from tripod.bundle.store import Store
from tripod.core.errors import TripodError


def status_of(call, *arguments):
    with pytest.raises(TripodError) as caught:
        call(*arguments)
    return caught.value.status


def test_a_version_is_current_only_once_it_is_activated(store, tmp_path):
    first, second = add_version(store, tmp_path, 1), add_version(store, tmp_path, 2)
    assert store.current() is None
    for version in (first, second, first):
        store.activate(version)
        assert store.open().version == version
    assert {one.name: one.current for one in store.versions()} == {first: True, second: False}


def test_looking_at_a_store_creates_nothing(tmp_path):
    store = Store(tmp_path / "mistyped")
    assert (store.current(), store.versions()) == (None, [])
    assert status_of(store.open) == "empty_store"
    assert status_of(store.activate, "0123") == "unknown_version"
    assert status_of(store.open, "../outside") == "unknown_version"
    assert not (tmp_path / "mistyped").exists()


def test_a_folder_may_be_named_by_a_file_url(tmp_path):
    version = add_version((tmp_path / "my store").as_uri(), tmp_path, activate=True)
    assert Store(tmp_path / "my store").current() == version


def test_of_racing_publishers_exactly_one_wins(store, tmp_path):
    versions = [add_version(store, tmp_path, minute) for minute in range(4)]
    start = threading.Barrier(len(versions))

    def publish(version):
        start.wait()
        try:
            store.publish(version, replacing=None)
        except TripodError as error:
            return error.status
        return version

    with ThreadPoolExecutor(len(versions)) as pool:
        outcomes = list(pool.map(publish, versions))
    assert sorted(outcomes) == [store.open().load().version, *["publish_conflict"] * 3]


def test_the_pointer_moves_once_from_where_it_was_seen(store):
    seen = read_pointer(store.objects)
    assert [move_pointer(store.objects, seen, version) for version in ("aa", "bb")] == [True, False]
    assert store.current() == "aa"


def test_the_pointer_keeps_a_short_log(tmp_path):
    objects = Store(tmp_path).objects
    for move in range(110):
        assert move_pointer(objects, read_pointer(objects), str(move))
    assert (read_pointer(objects).version, len(objects.list("current"))) == ("109", 100)


def test_a_version_that_lacks_a_part_cannot_be_activated(store, tmp_path):
    version = add_version(store, tmp_path)
    store.objects.delete(store.manifest(version).network.hierarchy.path)
    assert status_of(store.activate, version) == "corrupt_bundle"
    assert store.current() is None


def test_a_changed_manifest_is_refused(tmp_path):
    store = Store(tmp_path / "store")
    version = add_version(store, tmp_path)
    fields = msgpack.unpackb(store.objects.read(f"versions/{version}"))
    for packed in (msgpack.packb(fields | {"timezone": "UTC"}), b"", b"\xc1 not msgpack"):
        store.objects.write(f"versions/{version}", [packed])
        assert status_of(store.open, version) == "corrupt_bundle"


def test_a_newer_format_asks_for_an_upgrade(tmp_path):
    store = Store(tmp_path)
    store.objects.write("versions/abc", [msgpack.packb({"format": 3})])
    with pytest.raises(TripodError, match=r"has format 3.*upgrade Tripod"):
        store.open("abc")


def test_opening_is_lazy_and_loading_finds_damage_in_any_part(tmp_path):
    store = Store(tmp_path / "store")
    version = add_version(store, tmp_path, days=2)
    for part in store.manifest(version).parts():
        flip_a_bit(store, part.path)
        assert status_of(store.open(version).load) == "corrupt_bundle"
        flip_a_bit(store, part.path)
    store.open(version).load()


@pytest.mark.parametrize("field", ["labels", "search"])
def test_parts_that_do_not_belong_together_are_refused(tmp_path, field):
    store = Store(tmp_path / "store")
    own = store.manifest(add_version(store, tmp_path, horizon_hour=0))
    other = store.manifest(add_version(store, tmp_path, horizon_hour=24))
    day = own.days[0].model_copy(update={field: getattr(other.days[0], field)})
    mixed = store.add(own.model_copy(update={"days": [day]}))
    assert status_of(store.open(mixed).load) == "corrupt_bundle"


def test_dates_with_one_timetable_share_it_in_memory(tmp_path):
    bundle = Store(tmp_path / "store").open(add_version(tmp_path / "store", tmp_path, days=2))
    monday, tuesday = map(bundle.day, bundle.dates)
    assert monday.search is tuesday.search
    assert tuesday.start - monday.start == 86_400
    with pytest.raises(TripodError, match="2023-09-11 to 2023-09-12") as caught:
        bundle.day(dt.date(2023, 9, 13))
    assert caught.value.status == "outside_service_dates"


def test_an_old_version_leaves_disk_and_memory(s3_store, tmp_path, downloads):
    store = Store(s3_store)
    first, second = add_version(store, tmp_path, 1), add_version(store, tmp_path, 2)
    old, new = store.open(first).load(), store.open(second).load()
    assert {file.name for file in downloads.glob("*/*")} == {part.hash for part in new.manifest.parts()}
    departures = old.day(old.dates[0]).search.timetable.event_departure
    assert 10 * 3600 + 60 in departures
    mapped = weakref.ref(departures)
    gc.disable()  # workers freeze the collector
    try:
        del old, departures
        assert mapped() is None
    finally:
        gc.enable()


def test_a_store_that_refuses_access_is_named_without_the_secret(own_s3_store, monkeypatch):
    monkeypatch.setenv("AWS_SECRET_ACCESS_KEY", "wrong-secret")
    with pytest.raises(TripodError, match="check its URL, credentials and connection") as caught:
        Store(own_s3_store).current()
    assert caught.value.status == "store_unavailable"
    assert "wrong-secret" not in caught.value.message


def test_a_file_or_an_unknown_scheme_is_no_store(tmp_path):
    (tmp_path / "file").write_text("")
    assert status_of(add_version, tmp_path / "file", tmp_path) == "store_unavailable"
    assert status_of(Store("nonsense://store").current) == "store_unavailable"


def test_reading_a_store_imports_nothing_that_only_builds_need():
    program = "import sys, tripod.bundle.store; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True).stdout.split()
    assert not {"osmium", "scipy.spatial", "tripod.gtfs.schedule", "tripod.shortcuts.passes"} & set(loaded)


def test_dates_are_described_as_spans():
    dates = [dt.date(2023, 9, day) for day in (18, 11, 12, 13, 20, 21)]
    assert describe_dates(dates) == "2023-09-11 to 2023-09-13, 2023-09-18, 2023-09-20 to 2023-09-21"

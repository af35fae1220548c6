import datetime as dt
from contextlib import contextmanager
from zoneinfo import ZoneInfo

import pytest

from tests.support.bundles import MONDAY, TIMETABLE, flip_a_bit
from tests.support.feeds import write_feed
from tripod.building import passes
from tripod.building.build import build
from tripod.bundle.objects import Objects
from tripod.bundle.pruning import prune
from tripod.bundle.store import Store
from tripod.core.errors import TripodError

CALENDAR = "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date\n"
WEEKDAYS = CALENDAR + "daily,1,1,1,1,1,0,0,20230901,20231031"
ONE_TIMETABLE = {"pass 1 shards": 1, "quick shortcuts": 1, "pass 2 shards": 1, "full shortcuts": 1, "day": 1}


@pytest.fixture
def store(tmp_path):
    return Store(tmp_path / "store")


@pytest.fixture
def built(tmp_path, store):
    def built(timetable=TIMETABLE, tables=None, **options):
        feed = write_feed(tmp_path / "town.zip", timetable, **tables or {})
        return build(feed, **{"date": MONDAY, "store": store} | options)

    return built


def test_a_build_publishes_a_whole_version(built, store):
    result = built(change_seconds=30, speed=5)
    assert (result.computed, result.reused) == ({"streets": 1, "hierarchy": 1} | ONE_TIMETABLE, {})
    bundle = store.open().load()
    assert (bundle.version, bundle.dates, bundle.timezone) == (result.version, result.dates, "Europe/Lisbon")
    assert (bundle.rules.change_seconds, bundle.streets.meters_per_hour) == (30, 5000)
    assert [(source.kind, source.name) for source in bundle.manifest.inputs] == [("gtfs", "town.zip")]
    (day,) = bundle.manifest.days
    assert (day.trips, day.events) == (3, 9)
    assert day.shortcuts == bundle.day(day.date).search.shortcuts.size > 0


def test_unchanged_input_gives_the_same_version_and_writes_no_part(built, store, tmp_path):
    first, parts = built(threads=1), store.objects.list("parts")
    again = built()
    assert (again.version, again.computed) == (first.version, {})
    assert store.objects.list("parts") == parts
    assert built(store=tmp_path / "another", threads=3).version == first.version


def test_shortcuts_are_computed_once_for_each_distinct_timetable(built, store):
    # Mornings belong to the day before too, so Friday, which is followed by none, differs from the other weekdays.
    result = built(tables={"calendar": WEEKDAYS}, days=7, horizon_hour=9)
    assert store.open().covered_dates() == "2023-09-11 to 2023-09-15"
    assert result.computed["full shortcuts"] == 3  # and Sunday evening has Monday's morning
    assert len({day.search for day in store.manifest().days[:4]}) == 1


def test_rolling_dates_forward_computes_only_new_timetables(built):
    options = {"tables": {"calendar": WEEKDAYS}, "days": 3, "horizon_hour": 9}
    built(**options)
    assert built(date="2023-09-12", **options).computed == {}
    assert built(date="2023-09-13", **options).computed == ONE_TIMETABLE


def test_a_full_build_reuses_the_quick_pass_even_after_pruning(built, store, monkeypatch):
    built(effort="quick")
    monkeypatch.setattr("tripod.bundle.pruning.GRACE", dt.timedelta(0))
    assert prune(store).parts > 0
    full = built()
    assert full.reused["quick shortcuts"] == 1
    assert not {"pass 1 shards", "quick shortcuts"} & set(full.computed)


@pytest.mark.parametrize(
    ("change", "computed"),
    [
        ({"timetable": TIMETABLE.replace("08:25", "08:26")}, {"quick shortcuts"}),
        ({"timetable": TIMETABLE.replace("tram 2", "tram 9")}, set()),
        ({"change_seconds": 600}, {"quick shortcuts"}),
        ({"speed": 3}, {"streets", "hierarchy", "quick shortcuts"}),
    ],
    ids=["a time", "a name", "the change time", "the speed"],
)
def test_a_change_recomputes_what_depends_on_it(built, change, computed):
    before, after = built(), built(**change)
    assert after.version != before.version
    assert set(after.computed) & {"streets", "hierarchy", "quick shortcuts"} == computed


def test_building_again_repairs_damaged_parts(built, store):
    version = built().version
    for part in store.manifest().parts():
        flip_a_bit(store, part.path)
    assert built().version == version
    store.open().load()


class Killed(BaseException):
    pass


def test_a_build_that_dies_before_any_write_leaves_a_whole_version_and_resumes(built, tmp_path, monkeypatch):
    monkeypatch.setattr(passes, "EVENTS_FOR_EACH_SHARD", 5)
    old, write = built(change_seconds=600).version, Objects.write
    expected = built(TIMETABLE.replace("08:25", "08:26"), store=tmp_path / "undisturbed")
    store, written = Store(tmp_path / "store"), set()

    def die_at_each_new_object(objects, path, buffers):
        if not path.startswith("leases/") and path not in written:
            written.add(path)
            raise Killed
        write(objects, path, buffers)

    monkeypatch.setattr(Objects, "write", die_at_each_new_object)
    while True:
        try:
            result = built(TIMETABLE.replace("08:25", "08:26"))
            break
        except Killed:
            assert store.open().load().version == old
    assert len(written) > 10
    assert expected.computed["pass 1 shards"] == 2
    assert (result.version, result.computed) == (expected.version, {})


def test_pruning_in_the_middle_of_a_build_is_refused(built, store):
    built(change_seconds=600)
    refusals = []

    @contextmanager
    def prune_at_each_stage(stage, total=None):
        try:
            prune(store, keep=0)
        except TripodError as error:
            refusals.append(error.status)
        yield lambda done: None

    built(progress=prune_at_each_stage, threads=1)
    assert set(refusals) == {"store_busy"}
    store.open().load()


@pytest.mark.parametrize("zone", ["Pacific/Kiritimati", "Pacific/Pago_Pago"])
def test_the_default_date_is_today_in_the_feeds_zone(built, zone):
    tables = {"zone": zone, "calendar": CALENDAR + "daily,1,1,1,1,1,1,1,20230101,20991231"}
    before = dt.datetime.now(ZoneInfo(zone)).date()
    (date,) = built(tables=tables, date=None).dates
    assert date in (before, dt.datetime.now(ZoneInfo(zone)).date())


@pytest.mark.parametrize(
    ("options", "status", "words"),
    [
        ({"date": "2022-01-01", "days": 3}, "outside_service_dates", "2023-01-01"),
        ({"date": "03/04/2023"}, "invalid_option", "year-month-day"),
        ({"days": 0}, "invalid_option", "days 0"),
        ({"effort": "most"}, "invalid_option", "'quick' or 'full'"),
        ({"speed": float("nan")}, "invalid_option", "speed nan"),
        ({"threads": -1}, "invalid_option", "-1 threads"),
        ({"osm": "nowhere.osm.pbf"}, "map_not_found", "nowhere.osm.pbf"),
    ],
)
def test_a_mistake_is_named_before_the_store_is_touched(built, store, options, status, words):
    with pytest.raises(TripodError, match=words) as caught:
        built(**options)
    assert caught.value.status == status
    assert not store.objects.folder.exists()


def test_a_folder_is_identified_by_its_tables(tmp_path, store):
    feed = write_feed(tmp_path / "town", TIMETABLE)
    first = build(str(feed), date=MONDAY, store=store).version
    (feed / "notes.md").write_text("not a table")
    assert build([feed], date=dt.date(2023, 9, 11), store=store).version == first

import datetime as dt

from tests.support.feeds import write_feed, write_files
from tests.support.full_feed import DATE, FULL_FEED
from tests.support.imports import trips_on
from tripod.bundle.trees import encode_tree
from tripod.gtfs.merge import STOPS_PER_NEIGHBOURHOOD
from tripod.gtfs.model import NO_SHAPE
from tripod.gtfs.schedule import read_schedule


def test_colliding_ids_stay_apart(tmp_path):
    schedule = read_schedule([write_files(tmp_path / city / "gtfs", FULL_FEED) for city in ("north", "south")])
    assert schedule.feeds == ("gtfs", "gtfs-2")
    assert schedule.stop_count == 6
    assert schedule.locations.select("feed", "id", "parent").rows() == [
        *[("gtfs", "007", 8), ("gtfs", "B", None), ("gtfs", "C", None)],
        *[("gtfs-2", "007", 9), ("gtfs-2", "B", None), ("gtfs-2", "C", None)],
        *[("gtfs", "E", 8), ("gtfs-2", "E", 9), ("gtfs", "S", None), ("gtfs-2", "S", None)],
    ]
    assert schedule.trips["id", "line", "shape"].rows() == [
        ("t1", 0, 0),
        ("t2", 1, NO_SHAPE),
        ("t1", 2, 1),
        ("t2", 3, NO_SHAPE),
    ]
    assert schedule.shapes.shape_first_point.tolist() == [0, 3, 6]
    rules, paths = schedule.change_rules(60), schedule.footpaths
    assert list(zip(rules.rule_source, rules.rule_target, strict=True)) == [(0, 1), (2, 2), (3, 4), (5, 5)]
    assert list(zip(paths.path_source, paths.path_target, strict=True)) == [
        (0, 1),
        (0, 6),
        (3, 4),
        (3, 7),
        (6, 0),
        (7, 3),
    ]
    day = schedule.day(DATE)
    assert day.trips.event_stop[-2:].tolist() == [5, 3]
    assert day.labels.trip_row[-1] == 3


def test_other_zones_are_put_on_the_first_feeds_clock(tmp_path):
    schedule = read_schedule(
        [
            write_feed(tmp_path / "lisbon", "bus 1  A 08:00  B 08:10"),
            write_feed(tmp_path / "madrid", "rail 1  C 00:30  D 00:40\nrail 1  C 10:00  E 10:10", "Europe/Madrid"),
        ]
    )
    assert schedule.timezone == "Europe/Lisbon"
    assert trips_on(schedule) == ["A 08:00 B 08:10", "C 09:00 E 09:10", "C 23:30 D 23:40"]
    assert "".join(schedule.headsigns["text"].gather(schedule.day(DATE, 0).labels.event_headsign)) == "BBEEDD"


def test_zones_that_change_clocks_on_other_dates_drift_apart(tmp_path):
    zones = {"London": "Europe/London", "Boston": "America/New_York"}
    schedule = read_schedule([write_feed(tmp_path / c, f"bus 1  {c} 08:00  {c} 08:00", z) for c, z in zones.items()])
    assert trips_on(schedule, "2023-03-01")[1] == "Boston 13:00 Boston 13:00"
    assert trips_on(schedule, "2023-03-20")[1] == "Boston 12:00 Boston 12:00"


def test_a_date_needs_service_in_only_one_feed(tmp_path):
    schedule = read_schedule(
        [write_files(tmp_path / "a", FULL_FEED), write_feed(tmp_path / "b", "bus 1  A 8:00  B 9:00")]
    )
    assert trips_on(schedule, "2025-05-05") == ["A 08:00 B 09:00"]
    assert (schedule.first_date, schedule.last_date) == (dt.date(2023, 1, 1), dt.date(2030, 12, 31))


def test_the_schedule_is_the_same_on_any_number_of_threads(tmp_path):
    small = write_feed(tmp_path / "small", "bus 1  A 08:00  B 08:10")
    hollow = write_files(tmp_path / "hollow", {name: text for name, text in FULL_FEED.items() if "stops" not in name})
    feeds = [small, hollow, tmp_path / "absent", *(write_files(tmp_path / f"town{n}", FULL_FEED) for n in range(4))]
    one, many = (read_schedule(feeds, skip_unusable=True, threads=threads) for threads in (1, 4))
    assert one.feeds == many.feeds == ("small", "town0", "town1", "town2", "town3")
    assert one.report == many.report
    assert [found["source"] for found in many.report[-2:]] == ["hollow", "absent"]
    assert all(getattr(one, table).equals(getattr(many, table)) for table in ("locations", "trips", "headsigns"))
    assert encode_tree(one.day(DATE).labels) == encode_tree(many.day(DATE).labels)


def test_a_towns_stops_are_numbered_together_however_the_feed_lists_them(tmp_path):
    count = 2 * STOPS_PER_NEIGHBOURHOOD
    rows = [f"s{n},{'ab'[n % 2]},{41 + n / 1e4},{(-8, 2)[n % 2]}" for n in range(count)]
    stops = "\n".join(["stop_id,stop_name,stop_lat,stop_lon", *rows])
    schedule = read_schedule([write_feed(tmp_path / "feed", "bus 1  s0 08:00  s1 20:00", stops=stops)])
    assert schedule.locations["name"].rle_id().max() == 1
    assert schedule.locations["id"].gather(schedule.day(DATE).trips.event_stop[:2]).to_list() == ["s0", "s1"]

"""Each kind of update, as the GTFS-Realtime reference means it."""

import pytest

from tests.support.snapshots import snapshot, stop, trip, unix
from tests.timetable.test_rules import RULES
from tests.timetable.test_staying_seated import SEATED, THROUGH, block

LINE = """
    bus 1   A 08:00  B 08:10/08:12  C 08:20  D 08:30
    bus 1   A 09:00  B 09:10/09:12  C 09:20  D 09:30
"""
EVERY_TEN = "trip_id,start_time,end_time,headway_secs,exact_times\n1-1,8:00,9:00,600,"


def now(*trips):
    return snapshot("07:50", *trips)


@pytest.mark.parametrize(
    ("stops", "a_to_b", "c_to_d"),
    [
        ([stop(2, delay=300)], "08:00 08:15", "08:25 08:35"),  # forward, never back
        ([stop("B", delay=300)], "08:00 08:15", "08:25 08:35"),
        ([stop(3, delay=300), stop(2, delay=120)], "08:00 08:12", "08:25 08:35"),
        ([stop(1, delay=300), stop(3, delay=60)], "08:05 08:15", "08:21 08:31"),
        ([stop(4, delay=60, at="08:38")], "08:00 08:10", "08:20 08:38"),  # time beats delay
        ([stop(2, arrival={"delay": 180})], "08:00 08:13", "08:23 08:33"),
        ([stop(2, departure={"time": unix("08:15")})], "08:00 08:13", "08:23 08:33"),
        ([stop(1, delay=120), stop(3, schedule_relationship="NO_DATA")], "08:02 08:12", "08:20 08:30"),
        ([stop(2, stop_id="C", delay=240)], "08:00 08:10", "08:24 08:34"),  # the id is trusted
        ([stop(9, delay=600), stop("X", delay=600), stop(3, delay=10**9)], "08:00 08:10", "08:20 08:30"),
        ([stop(3, at="08:08")], "08:00 08:08", "08:08 08:18"),  # so early that the guesses before it move
        ([stop(2, delay=900), stop(3, delay=0)], "08:00 08:25", "08:27 08:30"),
        ([stop(2, arrival={"delay": 300}, departure={"delay": 0})], "08:00 08:15", "08:20 08:30"),
    ],
)
def test_times(live_town, stops, a_to_b, c_to_d):
    town = live_town(LINE).update(now(trip("1-1", *stops)))
    assert (town.times("A", "B"), town.times("C", "D")) == (a_to_b, c_to_d)


def test_a_trips_own_delay_holds_until_its_first_stop_update(live_town):
    town = live_town(LINE).update(now(trip("1-1", stop(3, delay=60), more={"delay": 180})))
    assert (town.times("A", "B"), town.times("C", "D")) == ("08:03 08:13", "08:21 08:31")


def test_a_skipped_stop_is_passed_and_its_time_orders_nothing(live_town):
    town = live_town(LINE).update(now(trip("1-1", stop(1, delay=60), stop(2, skipped=True), stop(3, at="08:05"))))
    assert [town.times(*ends) for ends in ("AB", "BC", "AC")] == ["09:00 09:10", "09:12 09:20", "08:01 08:05"]
    assert town.count("ran backwards") == 0


@pytest.mark.parametrize("kind", ["CANCELED", "DELETED"])
def test_a_cancelled_run_is_gone_for_its_day_alone(live_town, kind):
    town = live_town(LINE, days=2).update(now(trip("1-1", kind=kind)))
    assert (town.times("A", "D"), town.times("A", "D", "2023-09-12T07:55")) == ("09:00 09:30", "08:00 08:30")


def test_a_run_is_found_by_route_direction_and_start(live_town):
    trips = "route_id,service_id,trip_id,direction_id\n1,daily,1-1,0\n1,daily,1-2,1"
    town = live_town("bus 1  A 08:00  B 08:10\nbus 1  B 08:00  A 08:10", trips=trips)
    named = {"route_id": "1", "start_time": "08:00:00"}
    town.update(now(trip("", stop(1, delay=60), direction_id=1, **named), trip("", stop(1, delay=600), **named)))
    assert (town.times("A", "B"), town.times("B", "A"), town.count("several trips")) == (
        "08:00 08:10",
        "08:01 08:11",
        1,
    )


def test_a_run_of_a_frequency_is_named_by_its_start(live_town):
    town = live_town("bus 1  A 00:00  B 00:05", frequencies=EVERY_TEN + "1")
    town.update(now(trip("1-1", stop(1, delay=120), start_time="08:10:00"), trip("1-1", kind="CANCELED")))
    assert [town.times("A", "B", time) for time in ("07:55", "08:01", "08:13")] == [
        "08:00 08:05",
        "08:12 08:17",
        "08:20 08:25",
    ]
    assert town.count("without a start_time") == 1


def test_vehicles_that_keep_a_headway_start_when_they_say(live_town):
    town = live_town("bus 1  A 00:00  B 00:05", frequencies=EVERY_TEN + "0")
    town.update(now(*(trip("1-1", kind="UNSCHEDULED", start_time=time) for time in ("08:12:00", "08:14:00"))))
    assert [town.times("A", "B", time) for time in ("08:01", "08:13")] == ["08:12 08:17", "08:14 08:19"]


@pytest.mark.parametrize(
    ("update", "day"),
    [
        (trip("1-1", stop(1, delay=300)), 11),
        (trip("1-1", stop(1, at="32:05")), 12),
        (trip("1-1", stop(1, delay=300), start_date="20230912"), 12),
    ],
)
def test_the_service_day_is_the_stated_else_the_nearest(live_town, update, day):
    town = live_town(LINE, days=2).update(now(update))
    late = {date for date in (11, 12) if town.times("A", "B", f"2023-09-{date}T07:55") == "08:05 08:15"}
    assert late == {day}


@pytest.mark.parametrize("dated", [{}, {"start_date": "20230910"}, {"start_date": "20230911"}])
def test_after_midnight_it_is_yesterdays_run(live_town, dated):
    town = live_town("bus 1  A 24:20  B 24:40").update(snapshot("00:10", trip("1-1", stop(1, at="00:25"), **dated)))
    assert town.times("A", "B", "00:15") == "00:25 00:45"


def test_a_run_that_is_late_into_the_next_date_joins_its_timetable(live_town):
    town = live_town("bus 1  A 23:30  B 23:50", days=2).update(snapshot("23:40", trip("1-1", stop(1, delay=2400))))
    assert town.times("A", "B", "2023-09-12T00:05") == "00:10 00:30"


def test_a_loop_needs_the_sequence_or_a_time(live_town):
    town = live_town("bus 1  A 08:00  B 08:10  C 08:20  B 08:30  D 08:40")
    for which in (stop(4, stop_id="B", delay=120), stop("B", at="08:32")):
        assert [town.update(now(trip("1-1", which))).times(*ends) for ends in ("AC", "CD")] == [
            "08:00 08:20",
            "08:20 08:42",
        ]
    assert town.update(now(trip("1-1", stop("B", delay=120)))).count("no one call") == 1


def test_an_id_stands_for_both_rows_of_a_halt_that_is_listed_twice(live_town):
    halt = stop("B", arrival={"time": unix("08:13")}, departure={"time": unix("08:14")})
    town = live_town("rail 1  A 08:00  B 08:10  B 08:12  C 08:20").update(now(trip("1-1", halt)))
    assert (town.times("A", "B"), town.times("B", "C")) == ("08:00 08:13", "08:14 08:22")


@pytest.mark.parametrize("kind", ["NEW", "ADDED"])
def test_a_new_trip_runs(live_town, kind):
    stops = [stop("D", at="08:00"), stop("A", at="08:15")]
    town = live_town(LINE).update(now(trip("x", *stops, kind=kind, route_id="1"), trip("y", *stops, kind=kind)))
    [leg] = town.reply("D", "A", depart="07:55").journeys[0].legs
    assert (leg.trip_id, leg.route, leg.headsign, leg.added, leg.scheduled_arrival) == ("x", "1", "A", True, None)
    assert town.count("without a route") == 1


def test_a_duplicate_runs_beside_its_original(live_town):
    named = {"trip_properties": {"trip_id": "copy", "start_date": "20230911", "start_time": "08:30:00"}}
    town = live_town(LINE).update(
        now(trip("1-1", stop(2, delay=60), kind="DUPLICATED", more=named), trip("1-2", kind="DUPLICATED"))
    )
    assert (town.times("A", "D"), town.times("A", "D", "08:05")) == ("08:00 08:30", "08:30 09:01")
    assert town.count("without their own trip_id") == 1


def test_a_replacement_has_its_own_stops(live_town):
    town = live_town(LINE).update(now(trip("1-1", stop("A", at="08:02"), stop("D", at="08:20"), kind="REPLACEMENT")))
    assert (town.times("A", "D"), town.times("A", "B")) == ("08:02 08:20", "09:00 09:10")
    assert f"{town.reply('A', 'D', depart='07:55').journeys[0].legs[0].scheduled_arrival:%H:%M}" == "08:30"


@pytest.mark.parametrize(
    "moved", [stop(2, stop_time_properties={"assigned_stop_id": "Q"}), stop(2, stop_id="Q"), stop("Q")]
)
def test_a_train_moves_to_a_platform_that_the_schedule_never_serves(live_town, moved):
    town = live_town("rail 1  A 08:00  P 08:10\nwalk P Q 3m\nstation S P Q").update(now(trip("1-1", moved)))
    assert town.plan("A", "S", depart="07:55") == ["rail 1 A 08:00 Q 08:10"]


def test_an_overtaken_trip_loses_no_other(live_town):
    town = live_town(LINE).update(now(trip("1-1", stop(3, delay=5400))))
    assert [town.times(*asked) for asked in ("AB", "AD", ("C", "D", "09:30"))] == [
        "08:00 08:10",
        "09:00 09:30",
        "09:50 10:00",
    ]


def test_a_rule_that_decided_nothing_holds_once_it_does(live_town):
    lines = "bus 1  A 08:00  B 08:10\nbus 2  B 08:20  C 08:30\nbus 2  B 09:20  C 09:30"
    town = live_town(lines, transfers=RULES + "B,B,1,,,,1-1,2-1")
    assert town.update(now(trip("1-1", stop(1, delay=600)))).times("A", "C") == "08:20 08:30"
    assert town.update(now(trip("1-1", stop(1, delay=601)))).times("A", "C") == "09:20 09:30"


def test_one_stays_seated_as_far_as_the_times_allow(live_town):
    town, late = live_town(THROUGH, trips=block("1-1", "2-1", others=["2-2"])), stop(1, delay=300)
    both = town.update(now(trip("1-1", late), trip("2-1", late))).plan("A", "C", depart="08:00")
    assert both == ["bus 1 A 08:05 B 08:25, on as 2 B 08:25 C 08:45"]
    assert town.update(now(trip("1-1", late))).times("A", "C") == "09:00 09:20"
    assert town.update(now()).plan("A", "C", depart="08:00") == [SEATED]


def test_each_snapshot_starts_from_the_schedule(live_town):
    town = live_town(LINE).update(now(trip("1-1", kind="CANCELED"))).update(now(trip("1-2", stop(1, delay=60))))
    assert town.times("A", "B") == "08:00 08:10"


def test_ids_of_another_version_are_called_that(live_town):
    town = live_town(LINE).update(now(trip("x"), trip("y"), trip("1-1", stop(1, delay=60))))
    assert (town.count("probably another version"), town.times("A", "B")) == (1, "08:01 08:11")
    assert town.update(now(trip("x"), trip("1-1"))).count("probably another version") == 0

"""The span of a date's timetable, and what is said at its edge."""

# fmt: off

import polars as pl
import pytest

from tests.planner.test_dates import WEEKDAYS

SLEEPER = """
    bus 1    A 20:00  B 20:30
    rail 2   B 22:00  C 31:30
    bus 3    C 08:15  D 09:00
"""
WHOLE_WAY = "bus 1 A 20:00 B 20:30, rail 2 B 22:00 C 07:30, bus 3 C 08:15 D 09:00"
FREQUENCIES = "trip_id,start_time,end_time,headway_secs\n"


def test_a_night_train_has_its_feeder_and_its_connection(scenario):
    town = scenario(SLEEPER)
    assert town.plan("A", "D", depart="19:00") == [WHOLE_WAY]
    assert town.plan("A", "D", arrive="09:30") == town.plan("A", "D", arrive="17:00") == [WHOLE_WAY]


def test_a_late_bus_does_not_widen_a_citys_day(scenario):
    horizon = scenario("bus 1  A 23:30  B 26:30\nbus 2  A 26:30  B 28:00").reply("A", "B", depart="12:00").horizon
    assert (f"{horizon.from_:%d %H}", f"{horizon.to:%d %H}") == ("11 00", "12 08")


@pytest.mark.parametrize("first_date", ["2023-09-15", "2023-09-17"])
def test_the_evening_of_a_day_without_service_finds_the_next_morning(scenario, first_date):
    town = scenario("bus 1  A 09:10  B 09:40", date=first_date, days=3, calendar=WEEKDAYS)
    assert town.plan("A", "B", depart="2023-09-17T23:50") == ["bus 1 A 09:10 B 09:40"]
    assert town.reply("A", "B", depart="2023-09-17T09:00").status == "outside_service_dates"


def test_the_horizon_is_named_in_place_of_an_endless_walk(scenario):
    town = scenario("bus 1  A 09:00  B 09:30")
    reply = town.reply("A", "B", depart="20:00")
    assert (reply.status, reply.journeys) == ("no_journey", [])
    assert "past the timetable's horizon at 2023-09-12 08:00" in reply.message
    assert "before the timetable's horizon" in town.reply("A", "B", arrive="08:00").message
    assert [journey.trips for journey in town.reply("A", "B", depart="20:00", max_trips=0).journeys] == [0]
    assert town.reply("A", "B", depart="08:00").message is None


def test_a_ride_that_ends_past_the_horizon_is_offered_with_a_warning(scenario):
    town = scenario("bus 1  A 07:50  B 08:30")
    reply = town.reply("A", "B", depart="20:00")
    assert (reply.status, reply.journeys[0].trips) == ("ok", 1)
    assert "a better one may be missing" in reply.message
    asked = pl.DataFrame({"id": ["x"], "from_stop": ["A"], "to_stop": ["B"], "depart": ["2023-09-11T20:00"]})
    assert set(town.planner.route_many(asked)["message"]) == {reply.message}


@pytest.mark.parametrize("start", ["00:00:00", "06:00:00", "18:00:00"])
def test_a_frequency_that_ends_at_zero_runs_until_midnight(plan, start):
    period = f"{FREQUENCIES}1-1,{start},00:00:00,1800"
    assert plan("bus 1  A 00:00  B 00:10", "A", "B", depart="23:05", frequencies=period) == ["bus 1 A 23:30 B 23:40"]


def test_a_skipped_first_row_does_not_shift_a_frequency(plan):
    stops = "stop_id,stop_lat,stop_lon\nA,,\nB,41,1\nC,41,2"
    tables = {"stops": stops, "frequencies": FREQUENCIES + "1-1,9:00,10:00,3600"}
    assert plan("bus 1  A 00:00  B 00:10  C 00:30", "B", "C", depart="08:55", **tables) == ["bus 1 B 09:10 C 09:30"]

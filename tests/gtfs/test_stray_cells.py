"""Values and rows that do not fit their columns."""

import pytest

from tests.support.imports import found, trips_on
from tripod.core.errors import TripodError

TWO_STOPS = "bus 1  A 08:00  B 08:10"
CALENDAR = "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date\n"


def stop_b(read, row, more_columns=""):
    stops = f"stop_id,stop_name,stop_lat,stop_lon{more_columns}\nA,A,41.1,-8.6\n{row}\nC,C,41.3,-8.6"
    schedule = read("bus 1  A 08:00  B 08:10  C 08:20", stops=stops)
    return schedule.locations.filter(id="B").select("name", "lat", "lon").rows(), schedule.report


@pytest.mark.parametrize("name", ["Birch Square, 12", "Birch Square,12", "Km, 12.5", "Elm, North, 3", "Bay, 1"])
@pytest.mark.parametrize(
    ("columns", "cells"), [("", ""), (",zone_id", ","), (",location_type,parent_station", ",,"), (",stop_desc", ",")]
)
def test_an_unquoted_comma_in_a_name_does_not_move_the_stop(read, name, columns, cells):
    stop, report = stop_b(read, f"B,{name},41.2,-8.7{cells}", columns)
    assert stop == [(name, 41.2, -8.7)]
    assert found(report, "joined again") == ("repaired", "stops.txt", 1, 3)


@pytest.mark.parametrize(
    "row", ["41.2,-8.7,", "41.2,-8.7,,,", "41.2,-8.7,checked", "41.2000,-8.7000,12.5", "41,2,-8,7"]
)
def test_other_surplus_cells_leave_the_stop_in_its_place(read, row):
    assert stop_b(read, f"B,Birch,{row}")[0] == [("Birch", 41.2, -8.7)]


def test_a_position_that_has_two_readings_is_not_guessed(read):
    stop, report = stop_b(read, "B,Km,12.5,41.2,-8.7")
    assert stop == []
    assert found(report, "in doubt") == ("repaired", "stops.txt", 1, 3)


def test_an_unquoted_comma_in_a_headsign_or_a_routes_name_shifts_nothing(read):
    schedule = read(
        TWO_STOPS,
        trips="route_id,service_id,trip_id,trip_headsign,direction_id,block_id\n1,daily,1-1,Elm, North,0,",
        routes="route_id,route_long_name,route_type\n1,Ring,2,3",
    )
    assert "Elm, North" in schedule.headsigns["text"]
    assert schedule.lines["mode"].to_list() == [
        "rail"
    ]  # either number could be the type, so the report decides nothing
    assert found(schedule.report, "cut short") == ("repaired", "routes.txt", 1, 2)


def test_weekdays_may_be_true_and_false(read):
    schedule = read(TWO_STOPS, calendar=CALENDAR + "daily,TRUE,FALSE,true,no,Y,0,,20230911,20230917")
    assert trips_on(schedule, "2023-09-11") == ["A 08:00 B 08:10"]
    assert [schedule.runs_on(schedule.first_date.replace(day=day)) for day in range(11, 18)] == [1, 0, 1, 0, 1, 0, 0]
    assert found(schedule.report, "blank weekday") == ("repaired", "calendar.txt", 1, 2)


def test_a_date_removed_from_a_misspelt_service_is_reported(read):
    schedule = read(TWO_STOPS, calendar_dates="service_id,date,exception_type\nDaily,20230911,2")
    assert found(schedule.report, "unknown service") == ("skipped", "calendar_dates.txt", 1, 2)


def test_a_weekday_that_cannot_be_read_is_blamed_on_the_calendar(read):
    timetable = "\n".join([TWO_STOPS] * 3)
    with pytest.raises(TripodError, match=r"calendar\.txt has 1 rows with a weekday .*x 1 1 1 1 0 0"):
        read(timetable, calendar=CALENDAR + "daily,x,1,1,1,1,0,0,20230101,20231231")

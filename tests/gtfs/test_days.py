import datetime as dt

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.feeds import write_feed
from tests.support.full_feed import DATE
from tests.support.imports import found, trips_on
from tripod.core.errors import TripodError
from tripod.gtfs.schedule import read_schedule

WEEK = "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date\ndaily,"
FREQUENCIES = "trip_id,start_time,end_time,headway_secs,exact_times\n"


def only_on(*dates):
    rows = "".join(f"\ndaily,{date},1" for date in dates)
    return {"calendar": None, "calendar_dates": f"service_id,date,exception_type{rows}"}


def test_yesterdays_late_trips_serve_today(read):
    schedule = read("bus 1  A 23:00  B 23:59\nbus 1  A 23:50  B 24:00\nbus 1  A 25:10  B 25:20", **only_on(20230910))
    assert trips_on(schedule) == ["A -00:10 B 00:00", "A 01:10 B 01:20"]


def test_a_trip_of_several_days_is_in_each_days_timetable(read):
    schedule = read("rail 1  A 20:00  B 70:00  C 100:00", **only_on(20230908))
    assert trips_on(schedule) == ["A -52:00 B -02:00 C 28:00"]
    assert not schedule.runs_on(dt.date(2023, 9, 13))


def test_tomorrows_trips_count_if_they_start_before_the_horizon(read):
    schedule = read("bus 1  A 07:59  B 09:00\nbus 1  A 08:00  B 09:01")
    assert trips_on(schedule, horizon_hour=8) == ["A 07:59 B 09:00", "A 08:00 B 09:01", "A 31:59 B 33:00"]
    assert schedule.day(DATE).horizon == 32 * 3600


def test_a_days_report_adds_up_to_its_timetable(read):
    day = read("bus 1  A 07:00  B 08:00\nbus 1  A 40:00  B 41:00  C 42:00\nbus 1  A 09:00").day(DATE)
    counts = [(entry["kind"], entry["count"]) for entry in day.report]
    assert counts == [("read", 6), ("skipped", 1), ("skipped", 3), ("read", 5)]
    assert len(day.trips.event_stop) == 6 - 1 - 3 + 5


@pytest.mark.parametrize(("date", "noon", "hours"), [("2023-03-26", "11:00", 31), ("2023-10-29", "13:00", 33)])
def test_on_a_clock_change_day_times_count_from_noon_minus_twelve_hours(read, date, noon, hours):
    schedule = read("bus 1  A 12:00  B 12:00")
    assert trips_on(schedule, date) == [f"A {noon} B {noon}"]
    assert schedule.day(dt.date.fromisoformat(date)).horizon == hours * 3600


def test_the_night_of_a_clock_change_keeps_true_durations(read):
    schedule = read("bus 1  A 00:30  B 03:30\nbus 2  A 24:30  B 26:30", **only_on(20230325, 20230326))
    assert trips_on(schedule, "2023-03-26") == ["A -00:30 B 02:30", "A 00:30 B 02:30"]


def test_a_day_starts_at_one_where_midnight_is_skipped(read):
    day = read("bus 1  A 12:00  B 12:10", zone="America/Sao_Paulo", **only_on(20181104)).day(dt.date(2018, 11, 4))
    assert day.start == dt.datetime.fromisoformat("2018-11-04T01:00-02:00").timestamp()
    assert day.trips.event_departure[0] == 11 * 3600


def test_dates_with_the_same_service_have_identical_trips(read):
    schedule = read("bus 1  A 06:00  B 06:10\nbus 2  B 23:55  A 24:20", frequencies=FREQUENCIES + "1-1,0:00,26:00,900")
    winter, summer = (schedule.day(dt.date(2024, month, 9)) for month in (1, 7))
    for one, other in zip(winter.trips, summer.trips, strict=True):
        assert one.tobytes() == other.tobytes()


def test_arrays_are_as_kernels_need_them(read):
    schedule = read("bus 1  A 06:00  B 06:10", transfers="from_stop_id,to_stop_id,transfer_type\nA,B,3")
    day = schedule.day(DATE)
    for tree in (day.trips, day.labels, schedule.footpaths, schedule.shapes, schedule.change_rules(60)):
        for name, declared in type(tree).__annotations__.items():
            if isinstance(array := getattr(tree, name), np.ndarray):
                assert array.dtype == declared.__args__[1].__args__[0], name
                assert array.flags.c_contiguous & array.flags.writeable, name


def test_labels_follow_their_trips_into_another_order(read):
    schedule = read("bus 1  A 09:00  B 09:10\nbus 2  A 10:00  B 10:10  C 10:20")
    labels = schedule.day(DATE).labels.take(np.array([1, 0]))
    assert schedule.trips["id"].gather(labels.trip_row).to_list() == ["2-1", "1-1"]
    assert "".join(schedule.headsigns["text"].gather(labels.event_headsign)) == "CCCBB"


@pytest.mark.parametrize("date", ["2023-09-09", "2023-09-12", "2023-10-02", "0001-01-01", "9999-12-31"])
def test_a_date_without_service_names_the_dates_covered(read, date):
    exceptions = "service_id,date,exception_type\ndaily,20230912,2\ndaily,20230901,2"
    schedule = read(
        "bus 1  A 06:00  B 06:10", calendar=WEEK + "1,1,1,1,1,0,0,20230901,20230930", calendar_dates=exceptions
    )
    with pytest.raises(
        TripodError, match=f"Nothing runs on {date}; the feed covers 2023-09-04 to 2023-09-29"
    ) as refusal:
        schedule.day(dt.date.fromisoformat(date))
    assert refusal.value.status == "outside_service_dates"


def test_a_calendar_may_run_for_ever(read):
    schedule = read("bus 1  A 06:00  B 06:10", calendar=WEEK + "1,1,1,1,1,1,1,2023-01-01,99991231")
    assert trips_on(schedule, str(schedule.last_date)) == ["A 06:00 B 06:10"]


def test_trips_of_an_unknown_service_are_reported(read):
    schedule = read(
        "bus 1  A 06:00  B 06:10\nbus 1  A 07:00  B 07:10", trips="trip_id,service_id\n1-1,daily\n1-2,DAILY"
    )
    assert trips_on(schedule) == ["A 06:00 B 06:10"]
    assert found(schedule.report, "has no dates") == ("skipped", "trips.txt", 1, 3)


@settings(max_examples=20)
@given(
    weekdays=st.lists(st.booleans(), min_size=7, max_size=7),
    ends=st.lists(st.integers(1, 24), min_size=2, max_size=2).map(sorted),
    changes=st.dictionaries(st.integers(1, 29), st.booleans(), max_size=8).map(lambda some: {15: True} | some),
)
def test_both_calendars_together_give_the_days_that_counting_gives(tmp_path_factory, weekdays, ends, changes):
    def runs(day):
        return changes.get(day, ends[0] <= day <= ends[1] and weekdays[dt.date(2023, 9, day).weekday()])

    feed = write_feed(
        tmp_path_factory.mktemp("feed"),
        "bus 1  A 06:00  B 06:10",
        calendar=WEEK + ",".join([*(str(int(flag)) for flag in weekdays), *(f"202309{day:02}" for day in ends)]),
        calendar_dates="service_id,date,exception_type"
        + "".join(f"\ndaily,202309{day:02},{2 - added}" for day, added in changes.items()),
    )
    if not (expected := list(filter(runs, range(1, 31)))):
        with pytest.raises(TripodError, match="Feed"):
            read_schedule([feed])
        return
    schedule = read_schedule([feed])
    assert [day for day in range(1, 31) if schedule.runs_on(dt.date(2023, 9, day))] == expected
    assert (schedule.first_date.day, schedule.last_date.day) == (expected[0], expected[-1])


def test_frequencies_depart_until_before_their_end(read):
    rows = FREQUENCIES + "1-1,08:00:00,08:20:00,600,1\n1-1,08:20:00,08:35:01,900,"
    schedule = read("bus 1  A 04:59/05:00  B 05:07", frequencies=rows)
    assert trips_on(schedule) == [
        "A 07:59/08:00 B 08:07",
        "A 08:09/08:10 B 08:17",
        "A 08:19/08:20 B 08:27",
        "A 08:34/08:35 B 08:42",
    ]
    assert schedule.day(DATE, 0).labels.trip_approximate.tolist() == [False, False, True, True]


@pytest.mark.parametrize("end", ["25:00:00", "01:00:00"])
def test_frequencies_are_cut_at_both_ends_of_the_day(read, end):
    schedule = read("bus 1  A 00:00  B 00:40", frequencies=FREQUENCIES + f"1-1,23:00:00,{end},1800")
    assert [trip.split()[1] for trip in trips_on(schedule)] == ["-00:30", "00:00", "00:30", "23:00", "23:30"]


def test_a_trip_with_unusable_frequencies_does_not_run_at_its_pattern_times(read):
    schedule = read("bus 1  A 00:00  B 00:40\nbus 2  A 09:00  B 09:10", frequencies=FREQUENCIES + "1-1,8:00,9:00,0")
    assert trips_on(schedule) == ["A 09:00 B 09:10"]
    assert found(schedule.report, "positive headway") == ("skipped", "frequencies.txt", 1, 2)

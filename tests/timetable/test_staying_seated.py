"""A vehicle that runs on as another trip."""

# fmt: off

import polars as pl
import pytest

from tests.support.imports import found

THROUGH = """
    bus 1   A 08:00  B 08:20
    bus 2   B 08:20  C 08:40
    bus 2   B 09:00  C 09:20
"""
SEATED, CHANGED = "bus 1 A 08:00 B 08:20, on as 2 B 08:20 C 08:40", "bus 1 A 08:00 B 08:20, bus 2 B 09:00 C 09:20"
LINKS = "from_trip_id,to_trip_id,transfer_type,from_stop_id,to_stop_id\n"


def block(*trips, others=()):
    rows = [f"{trip.split('-')[0]},daily,{trip},{'b' * (trip in trips)}" for trip in (*trips, *others)]
    return "\n".join(["route_id,service_id,trip_id,block_id", *rows])


def test_the_next_trip_of_a_block_costs_no_trip_and_no_change_time(scenario):
    town = scenario(THROUGH, trips=block("1-1", "2-1", others=["2-2"]))
    assert town.plan("A", "C", depart="08:00") == town.plan("A", "C", arrive="08:45") == [SEATED]
    assert town.plan("A", "C", depart="08:00", max_trips=1) == [SEATED]
    assert town.plan("B", "C", depart="08:00") == ["bus 2 B 08:20 C 08:40"]
    assert town.plan("A", "B", depart="08:00") == ["bus 1 A 08:00 B 08:20"]


def test_tables_count_one_trip_and_no_wait(scenario):
    town = scenario("bus 1  A 08:00  B 08:20\nbus 2  B 08:25  C 08:40", trips=block("1-1", "2-1"))
    asked = pl.DataFrame({"id": ["x"], "from_stop": ["A"], "to_stop": ["C"], "depart": ["2023-09-11T08:00"]})
    legs = town.planner.route_many(asked, legs=True).filter(journey=1)
    assert legs["trips", "ride_seconds", "wait_seconds", "trip_id", "stays_on_board"].rows() == [
        (1, 2400, 0, "1-1", False), (1, 2400, 0, "2-1", True),
    ]
    first, second = town.reply("A", "C", depart="08:00", geometry=True).journeys[0].legs
    assert (first.headsign, second.headsign, first.geometry[-1]) == ("", "", second.geometry[0])


@pytest.mark.parametrize("tables", [{"transfers": LINKS + "1-1,2-1,5"}, {"build": {"blocks": False}}])
def test_a_block_can_be_overruled(plan, tables):
    assert plan(THROUGH, "A", "C", depart="08:00", trips=block("1-1", "2-1", others=["2-2"]), **tables) == [CHANGED]


def test_a_stated_link_holds_without_blocks(plan):
    assert plan(THROUGH, "A", "C", depart="08:00", transfers=LINKS + "1-1,2-1,4", build={"blocks": False}) == [SEATED]


@pytest.mark.parametrize(("second", "links"), [
    ("C 08:40  D 09:00", 1),
    ("C 08:41  D 09:00", 0),  # after too long a rest
    ("C 08:25  B 08:35  A 08:45", 0),  # back the way it came
    ("C 08:25  B 08:35  D 08:45", 1),  # and off it again
])
def test_a_block_links_only_what_soon_goes_on(scenario, second, links):
    lines = f"bus 1  A 08:00  B 08:10  C 08:20\nbus 2  {second}"
    town = scenario(lines, trips=block("1-1", "2-1"), build={"horizon_hour": 0})
    assert town.planner.bundle.manifest.days[0].through_links == links


def test_a_circle_line_is_ridden_past_its_end_and_stays_few_routes(scenario):
    laps = "\n".join(f"tram 1  A {h}:00  B {h}:15  C {h}:30  A {h}:50" for h in range(9, 22))
    town = scenario(laps, trips=block(*(f"1-{lap}" for lap in range(1, 14))))
    assert town.plan("C", "B", depart="12:00") == ["tram 1 C 12:30 A 12:50, on as 1 A 13:00 B 13:15"]
    assert len(town.planner.bundle.day(town.planner.bundle.dates[0]).search.timetable.route_first_trip) <= 3


def test_one_stays_on_over_several_trips(plan):
    lines = "\n".join(f"bus {n}  {a} 08:{n}0  {b} 08:{n}9" for n, (a, b) in enumerate(["AB", "BC", "CD", "DE"], 1))
    [journey] = plan(lines, "A", "E", depart="08:00", max_trips=1, trips=block("1-1", "2-1", "3-1", "4-1"))
    assert journey.count("on as") == 3


def test_trains_divide_and_join(scenario):
    town = scenario("""
        rail 1   A 08:00  C 08:20
        rail 2   B 08:05  C 08:22
        rail 3   C 08:25  D 08:40
        rail 4   D 08:40  E 09:00
        rail 5   D 08:45  F 09:10
    """, transfers=LINKS + "1-1,3-1,4\n2-1,3-1,4\n3-1,4-1,4\n3-1,5-1,4")
    for origin in "AB":
        for destination in "EF":
            assert town.reply(origin, destination, depart="07:30").journeys[0].trips == 1


def test_a_link_reaches_the_next_service_day(plan):
    lines = "rail 1  A 23:00  B 24:10\nrail 2  B 00:10  C 01:00"
    assert plan(lines, "A", "C", depart="22:00", transfers=LINKS + "1-1,2-1,4") == [
        "rail 1 A 23:00 B 00:10, on as 2 B 00:10 C 01:00"
    ]


def test_a_link_in_mid_trip_is_a_timed_change_and_a_distant_one_is_reported(scenario):
    lines = "rail 1  A 08:00  B 08:20  C 08:40\nrail 2  B 08:20  D 08:50\nrail 3  C 20:00  E 21:00"
    town = scenario(lines, transfers=LINKS + "1-1,2-1,4,B,B\n1-1,3-1,4\n1-1,,4")
    assert town.plan("A", "D", depart="08:00") == ["rail 1 A 08:00 B 08:20, rail 2 B 08:20 D 08:50"]
    report = town.planner.bundle.manifest.report
    assert [found(report, words)[3] for words in ("timed changes", "within 6 hours", "name two trips")] == [2, 3, 4]

"""Rules for particular routes and trips, and journeys that waste no time."""

# fmt: off

import pytest

HUB = """
    bus 1   A 08:00  B 08:20
    bus 2   B 08:20  C 08:40
    bus 2   B 08:25  C 08:45
    bus 3   B 08:45  C 09:00
"""
RULES = "from_stop_id,to_stop_id,transfer_type,min_transfer_time,from_route_id,to_route_id,from_trip_id,to_trip_id\n"


@pytest.mark.parametrize(("rows", "arrival"), [
    ("B,B,1,,1,2", "08:40"),
    ("B,B,3,,1,2", "09:00"),
    ("B,B,3,,2,1", "08:45"),
    ("B,B,2,1200,1,", "09:00"),
    ("B,B,,1200", "09:00"),
    ("B,B,0,1200", "09:00"),
    ("B,B,3\nB,B,0,,,2", "08:45"),
    ("B,B,3,,1,\nB,B,1,,1,2", "08:40"),
    ("B,B,3,,1,2\nB,B,1,,,,,2-1", "08:40"),
    ("B,B,1,,,,,2-1\nB,B,3,,1,,,2-1", "08:45"),
    ("B,B,3,,1,,,2-1\nB,B,1,,,,1-1,2-1", "08:40"),
    ("B,B,3,,unknown,\nB,B,3,,,,unknown", "08:45"),
])
def test_the_most_specific_row_holds(scenario, rows, arrival):
    town = scenario(HUB, transfers=RULES + rows)
    [journey] = town.plan("A", "C", depart="08:00")
    assert journey.endswith(f"C {arrival}")
    assert town.plan("A", "C", arrive="09:30") == [journey]


def test_rules_that_decide_nothing_split_no_route(scenario):
    lines = "\n".join(f"bus 1  A {h}:00  B {h}:20\nbus 2  B {h}:30  C {h}:50" for h in range(9, 20))
    town = scenario(lines, transfers=RULES + "\n".join(f"B,B,1,,,,1-{n},2-{n}" for n in range(1, 12)))
    bundle = town.planner.bundle
    assert len(bundle.day(bundle.dates[0]).search.timetable.route_first_trip) - 1 == 2


FEEDER = """
    bus 1    A 08:00  B 08:10
    bus 1    A 11:00  B 11:10
    bus 1    A 11:30  X 11:35  B 11:45
    rail 2   B 12:00  C 12:30
    bus 3    C 12:40  D 12:50
    bus 3    C 13:40  D 13:50
"""


def test_a_journey_leaves_as_late_as_it_can_even_on_another_pattern(plan):
    assert plan(FEEDER, "A", "C", depart="08:00") == ["bus 1 A 11:30 B 11:45, rail 2 B 12:00 C 12:30"]


def test_leaving_later_keeps_the_rules(plan):
    assert plan(FEEDER, "A", "C", depart="08:00", transfers=RULES + "B,B,3,,,,1-3,") == [
        "bus 1 A 11:00 B 11:10, rail 2 B 12:00 C 12:30"
    ]


def test_a_journey_arrives_as_early_as_it_can(plan):
    assert plan(FEEDER, "B", "D", arrive="15:00") == ["rail 2 B 12:00 C 12:30, bus 3 C 12:40 D 12:50"]

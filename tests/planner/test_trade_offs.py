"""Which journeys are offered."""

# fmt: off


def test_a_later_bus_that_saves_walking_is_offered(plan):
    journeys = plan("""
        bus 1   A 08:00  B 08:10
        bus 2   A 08:05  C 08:22
        walk    B C 9m
    """, "A", "C", depart="08:00")
    assert journeys == ["bus 1 A 08:00 B 08:10, walk 9m, C 08:19", "bus 2 A 08:05 C 08:22"]


def test_a_journey_that_is_worse_in_everything_is_not(plan):
    journeys = plan("""
        bus 1   A 08:00  C 08:20
        bus 2   A 08:05  B 08:15
        walk    B C 9m
    """, "A", "C", depart="08:00")
    assert journeys == ["bus 1 A 08:00 C 08:20"]


def test_a_change_that_saves_time_and_the_slow_direct_bus_are_both_offered(plan):
    journeys = plan("""
        bus 1    A 08:00  B 08:10  C 08:50
        rail 2   B 08:15  C 08:25
    """, "A", "C", depart="08:00")
    assert journeys == ["bus 1 A 08:00 B 08:10, rail 2 B 08:15 C 08:25", "bus 1 A 08:00 C 08:50"]


def test_a_long_walk_beats_waiting_hours_for_a_short_ride(plan):
    journeys = plan("""
        bus 1   A 14:00  B 14:10
        walk    A B 95m
    """, "A", "B", depart="08:00")
    assert journeys == ["A 08:00, walk 95m, B 09:35", "bus 1 A 14:00 B 14:10"]


def test_a_long_walk_between_two_termini_is_found(plan):
    journeys = plan("""
        rail 1   A 08:00  B 09:00
        rail 2   C 09:20  D 10:00
        walk     B C 15m
    """, "A", "D", depart="08:00")
    assert journeys == ["rail 1 A 08:00 B 09:00, walk 15m, rail 2 C 09:20 D 10:00"]


def test_little_walking_survives_although_it_wins_on_nothing_else(plan):
    journeys = plan("""
        rail 1   A 08:00  B 08:30
        bus 2    B 08:40  C 08:46
        walk     B C 12m
    """, "A", "C", depart="08:00")
    assert journeys == ["rail 1 A 08:00 B 08:30, walk 12m, C 08:42", "rail 1 A 08:00 B 08:30, bus 2 B 08:40 C 08:46"]


def test_the_first_walk_starts_just_in_time(plan):
    journeys = plan("""
        bus 1   B 08:30  C 08:40
        walk    A B 7m
    """, "A", "C", depart="08:00")
    assert journeys == ["A 08:23, walk 7m, bus 1 B 08:30 C 08:40"]


def test_a_place_is_no_way_from_itself(plan):
    assert plan("bus 1  A 08:00  B 08:10", "A", "A", depart="07:00") == ["A 07:00, walk 0m, A 07:00"]


def test_the_slacks_decide_how_much_slower_an_offer_may_be(scenario):
    town = scenario("""
        bus 1   A 08:00  B 08:10
        bus 2   A 08:05  C 08:30
        walk    B C 10m
    """)
    assert [journey.trips for journey in town.reply("A", "C", depart="08:00").journeys] == [1, 0]
    assert [journey.trips for journey in town.reply("A", "C", depart="08:00", arrival_slack=1.5).journeys] == [1, 1, 0]


def test_the_fastest_journey_is_found_though_it_has_more_trips_than_the_slower_ones_allow(scenario):
    town = scenario("""
        bus 1    A 08:00  F 09:00
        rail 2   A 08:00  B 08:05
        rail 3   B 08:07  C 08:12
        rail 4   C 08:14  D 08:19
        rail 5   D 08:21  E 08:26
        rail 6   E 08:28  F 08:33
        walk     A F 300m
    """)
    assert [journey.trips for journey in town.reply("A", "F", depart="08:00").journeys] == [5, 1, 0]
    assert [journey.trips for journey in town.reply("A", "F", depart="08:00", max_trips=4).journeys] == [1, 0]


def test_arrive_by_leaves_as_late_as_it_can(scenario):
    town = scenario("""
        bus 1   A 08:00  C 08:30
        bus 1   A 08:20  C 08:50
        bus 1   A 08:40  C 09:10
        bus 2   A 08:35  B 08:45
        walk    B C 9m
    """)
    assert town.plan("A", "C", arrive="09:00") == ["bus 1 A 08:20 C 08:50", "bus 2 A 08:35 B 08:45, walk 9m, C 08:54"]
    assert town.plan("B", "C", arrive="09:00") == ["B 08:51, walk 9m, C 09:00"]


def test_a_window_offers_each_journey_worth_taking_once(scenario):
    town = scenario("""
        bus 1    A 08:00  B 08:30
        bus 1    A 08:20  B 08:50
        rail 2   A 08:25  B 08:40
        bus 1    A 08:40  B 09:10
        bus 1    A 09:00  B 09:30
        walk     A B 60m
    """)
    assert town.plan("A", "B", depart="08:00", window_minutes=30) == [
        "bus 1 A 08:00 B 08:30", "rail 2 A 08:25 B 08:40", "A 08:00, walk 60m, B 09:00", "bus 1 A 08:40 B 09:10"
    ]
    rides = [line for line in town.plan("A", "B", arrive="09:15", window_minutes=30) if "walk" not in line]
    assert rides == ["rail 2 A 08:25 B 08:40", "bus 1 A 08:40 B 09:10"]


def test_limits_cut_the_answer(scenario):
    town = scenario("""
        rail 1   A 08:00  B 08:30
        bus 2    B 08:40  C 09:30
        walk     B C 12m
    """)
    assert town.plan("A", "C", depart="08:00", max_trips=1) == ["rail 1 A 08:00 B 08:30, walk 12m, C 08:42"]
    assert town.plan("A", "C", depart="08:00", max_street_seconds=719) == [
        "rail 1 A 08:00 B 08:30, bus 2 B 08:40 C 09:30"
    ]
    neither = town.reply("A", "C", depart="08:00", max_trips=1, max_street_seconds=719)
    assert (neither.status, neither.journeys) == ("no_journey", [])
    assert "higher limits" in neither.message

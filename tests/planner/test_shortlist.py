"""The shortlist's promises on random answers, and its rule on cases that a rider can judge."""

import random
from itertools import pairwise, permutations
from typing import NamedTuple

import numpy as np
import pytest

from tripod.planner.searching.shortlist import shortlisted
from tripod.search.queries import PHASES, Answers, Options

pytestmark = pytest.mark.kernels
NOON = 12 * 3600


class Way(NamedTuple):
    """Seconds from the requested time: after it, or for arrive-by before it."""

    start: int
    end: int
    trips: int
    street: int


def shortlists(answers, arrive_by=False, window=0):
    """Each answer's shortlist. A ride's columns hold its journey's number, to show that they stay together."""
    ways = [way for answer in answers for way in answer]
    start, end, trips, street = np.array(ways, np.int32).reshape(-1, 4).T
    times = (NOON - end, NOON - start) if arrive_by else (NOON + start, NOON + end)
    first_journey, first_ride = (np.cumsum([0, *sizes], dtype=np.int32) for sizes in (map(len, answers), trips))
    rides = np.repeat(np.arange(len(ways), dtype=np.int32), trips)
    phases = np.zeros((len(answers), len(PHASES)), np.int64)
    exact = Answers(first_journey, *times, street, first_ride, rides, rides + 1, rides + 2, phases)
    short = shortlisted(
        exact, np.full(len(answers), NOON, np.int32), Options(arrive_by=arrive_by, window_seconds=window)
    )

    assert [column.dtype for column in short] == [column.dtype for column in exact]
    left, came = short.journey_departure - NOON, short.journey_arrival - NOON
    columns = (*((-came, -left) if arrive_by else (left, came)), np.diff(short.journey_first_ride))
    kept = [Way(*row) for row in np.stack([*columns, short.journey_street_seconds], axis=1).tolist()]
    assert [ways[number] for number in short.ride_board_event] == [way for way in kept for _ in range(way.trips)]
    assert (short.ride_alight_event - 1 == short.ride_board_event).all()
    assert (short.ride_approach_seconds - 2 == short.ride_board_event).all()
    return [kept[first:end] for first, end in pairwise(short.query_first_journey)]


def random_answer(chance, window):
    """Journeys of which none beats another, on a grain that makes ties and near misses common."""
    grain, spread = chance.choice([1, 20, 60]), chance.choice([200, 900, 3600, 20_000])

    def seconds(most):
        return grain * chance.randint(0, most // grain)

    ways = set()
    for _ in range(chance.choice([0, 1, 4, 20, 60])):
        start, street = seconds(window or 600), seconds(spread)
        ways.add(Way(start, start + spread + seconds(spread // 4) - street // 2 + 900, chance.randint(1, 5), street))
    if ways and chance.random() < 0.7:
        walk = spread + seconds(spread)
        ways.add(Way(0, walk, 0, walk))
    values = {(-way.start if window else 0, *way[1:]): way for way in sorted(ways)}
    beaten = {b for a, b in permutations(values, 2) if all(x <= y for x, y in zip(a, b, strict=True))}
    return sorted((way for value, way in values.items() if value not in beaten), key=lambda way: way[1:])


def matches(one, other, window):
    in_time = one.end <= other.end + 60 and (not window or one.start >= other.start)
    return in_time and one.trips <= other.trips and one.street <= other.street + 60


def by_the_rule(answer, window):
    """The paragraph of docs/api.md, word for word."""

    def costs(way):
        return np.array([-way.start if window else 0, way.end, way.street, 240 * way.trips])

    def pays(way, other):
        if window and other.trips == 0:
            other = other._replace(start=way.start, end=way.start + other.street)
        saved = costs(other) - costs(way)
        gain, loss = saved[saved > 0].sum(), -saved[saved < 0].sum()
        return gain >= 180 and loss <= 4 * gain

    ranked, kept = sorted(answer, key=lambda way: (costs(way).sum(), way.end)), []
    for way in ranked:
        if all(pays(way, other) for other in kept):
            kept.append(way)
    first = min(way.end for way in answer)
    early = next((way for way in kept if way.end <= first + 120), None)
    if early is None:
        early = next(way for way in ranked if way.end <= first + 60)
        kept = [early, *(way for way in kept if (costs(early) > costs(way) + 60).any())]
    safe = {early, min([early, *kept], key=lambda way: way.street)}
    chosen = sorted(kept, key=lambda way: way not in safe)[:6]
    return [way for way in answer if way in chosen]


@pytest.mark.parametrize("arrive_by", [False, True])
@pytest.mark.parametrize("window", [0, 3600])
def test_the_promises_hold(arrive_by, window):
    chance = random.Random(window + arrive_by)
    answers = [random_answer(chance, window) for _ in range(1000)]
    lists = shortlists(answers, arrive_by, window)
    for answer, short in zip(answers, lists, strict=True):
        assert short == (by_the_rule(answer, window) if answer else [])
        assert short == [way for way in answer if way in short]
        assert not any(matches(one, other, window) for one, other in permutations(short, 2))
        if answer:
            assert min(way.end for way in short) <= min(way.end for way in answer) + 120
    assert {len(short) for short in lists} == set(range(7))


def minutes(*rows):
    return [Way(round(60 * start), round(60 * end), trips, round(60 * street)) for start, end, trips, street in rows]


@pytest.mark.parametrize(
    ("other", "stays"),
    [
        pytest.param((0, 30.5, 1, 9.5), False, id="a near twin"),
        pytest.param((0, 33, 2, 9.7), False, id="a vehicle to save seconds on foot"),
        pytest.param((0, 29, 2, 10), False, id="a vehicle to arrive a minute sooner"),
        pytest.param((0, 27, 2, 10), True, id="a vehicle to arrive three minutes sooner"),
        pytest.param((0, 40, 2, 4), True, id="a vehicle and a wait to save six minutes on foot"),
        pytest.param((0, 600, 1, 4), False, id="a night's wait to save the same"),
        pytest.param((0, 70, 0, 70), False, id="an hour on foot to save a vehicle"),
        pytest.param((0, 20, 0, 20), True, id="a walk that arrives first"),
    ],
)
def test_beside_a_bus_that_takes_thirty_minutes_with_ten_on_foot(other, stays):
    bus, other = minutes((0, 30, 1, 10), other)
    assert set(*shortlists([[bus, other]])) == ({bus, other} if stays else {bus})


def test_a_window_gives_each_good_departure_and_not_the_detours_between():
    buses = minutes((5, 25, 1, 4), (25, 45, 1, 4), (45, 65, 1, 4))
    detours = minutes((7, 44, 3, 9), (26, 64, 2, 12), (0, 80, 0, 80))
    assert shortlists([sorted(buses + detours)], window=3600) == [buses]


def test_a_windows_walk_stands_for_every_departure():
    walk, *rides = minutes((0, 8, 0, 8), (20, 29, 1, 7), (40, 49, 1, 7))
    assert shortlists([[walk, *rides]], window=3600) == [[walk]]


def test_no_queries_give_no_answers():
    assert shortlists([]) == []

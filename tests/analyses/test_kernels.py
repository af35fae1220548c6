"""Each minute's travel time is the brute-force one, on tiny random networks."""

import math
import os
from functools import cache
from itertools import product

import numpy as np
import pytest

from tests.support.oracle import Tiny
from tripod.core.arrays import NEVER
from tripod.core.network import Places
from tripod.search.queries import street_limit, trip_limit
from tripod.search.travel_times.search import WindowSearch
from tripod.search.travel_times.spread import Spread
from tripod.search.travel_times.window import NO_TIME_LIMIT, Window
from tripod_services.bench.network import Network
from tripod_services.bench.runs import Bench

pytestmark = pytest.mark.kernels

SEEDS = int(os.environ.get("TRIPOD_TEST_SEEDS", "120"))
UNIT = 30  # seconds in one step of a tiny network's clock, so that a window spans its timetable
MINUTES, ORIGINS = 11, 3  # more lanes than two vectors have


@cache
def case(seed):
    tiny = Tiny(seed, pair_rules=seed % 2)
    trips, graph, rules = tiny.arrays()
    network = Network(
        trips._replace(event_arrival=UNIT * trips.event_arrival, event_departure=UNIT * trips.event_departure),
        graph._replace(edge_seconds=UNIT * graph.edge_seconds),
        rules._replace(
            change_seconds=UNIT * rules.change_seconds,
            rule_seconds=np.maximum(UNIT * rules.rule_seconds, np.minimum(rules.rule_seconds, 0)),
        ),
        None,
    )
    origins = [tiny.draw.randrange(tiny.vertices) for _ in range(ORIGINS)]
    journeys = {pair: tiny.journeys(*pair) for pair in product(origins, range(tiny.vertices))}
    return tiny, Bench(network, "quick" if seed % 3 == 0 else "full", threads=1), origins, journeys


@pytest.mark.parametrize(
    ("board", "max_time", "max_trips", "max_street"),
    [
        *((0, None, trips, None) for trips in (None, 0, 1, 2, 3)),
        *((0, None, None, street) for street in (0, 3, 9)),
        (2, None, None, None),
        (0, 7, None, None),
        (1, 9, 2, None),
        (1, 9, 2, 4),
        (0, 5, None, 5),
    ],
)
def test_every_minute(board, max_time, max_trips, max_street):
    max_seconds = NO_TIME_LIMIT if max_time is None else UNIT * max_time
    for seed in range(SEEDS):
        tiny, bench, origins, journeys = case(seed)
        start = seed % 3 - 2
        street = street_limit(None if max_street is None else UNIT * max_street)
        window = Window(UNIT * start, MINUTES, UNIT * board, max_seconds, trip_limit(max_trips), street)
        spread = Spread.of(bench.hierarchy, Places.at_vertices(np.arange(tiny.vertices)), min(max_seconds, street))
        found = WindowSearch(bench.hierarchy, bench.day.forward, spread, window).times(
            Places.at_vertices(np.array(origins))
        )
        for (row, origin), destination, minute in product(enumerate(origins), range(tiny.vertices), range(MINUTES)):
            time = start + minute * 60 // UNIT
            walk = math.inf, time + tiny.street[origin][destination], 0, tiny.street[origin][destination]
            times = [
                arrival - time
                for departure, arrival, trips, walked in [walk, *journeys[origin, destination]]
                if departure >= time + board and trips <= window.max_trips and UNIT * walked < street
            ]
            seconds = UNIT * min(times, default=NEVER)
            assert found[row, destination, minute] == (seconds if seconds <= max_seconds else NEVER), seed

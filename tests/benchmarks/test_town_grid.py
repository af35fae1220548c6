"""The generated country."""

import numpy as np

from benchmarks.town_grid import DWELL_SECONDS, RAIL_SECONDS, ROAD_SECONDS, TownGrid
from tripod_services.bench.network import network_of
from tripod_services.bench.runs import Bench, answer_lists

# A bus goes from stop 0 to stop 1 and on to stop 0 again, which makes that the station. Vertex 2 lies by stop 1.
TOWN = {
    "stop_count": 2,
    "vertex_count": 3,
    "change_seconds": 0,
    "trip_first_event": [0, 3],
    "event_stop": [0, 1, 0],
    "event_arrival": [30_000, 30_060, 30_120],
    "event_departure": [30_000, 30_060, 30_120],
    "edge_source": [0, 1],
    "edge_target": [1, 2],
    "edge_seconds": [500, 20],
    "query_source": [0],
    "query_target": [2],
    "query_departure": [29_990],
}


def answers(side, **queries):
    arrays = TownGrid({name: np.array(value) for name, value in TOWN.items()}, side).arrays() | queries
    bench = Bench(network_of(arrays), "full", 1)
    return answer_lists(bench.search("mctb")(bench.network.queries))


def test_a_query_within_one_town_has_the_towns_own_answers():
    assert answers(3) == answers(1) == [[[1, 30_080, 20], [0, 30_510, 520]]]


def test_trains_and_roads_join_the_stations():
    [journeys] = answers(2, query_source=[0], query_target=[2], query_departure=[18_000])
    assert journeys == [[1, 18_000 + DWELL_SECONDS + RAIL_SECONDS, 0], [0, 18_000 + ROAD_SECONDS, ROAD_SECONDS]]

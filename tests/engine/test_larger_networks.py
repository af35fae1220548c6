"""Networks too large for brute force, where bags overflow, vectors wrap and working memory runs out."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra

from benchmarks.town_grid import TownGrid
from tripod.core.arrays import NEVER, offsets
from tripod.core.network import FORBIDDEN, ChangeRules, Places, StreetGraph, Trips
from tripod.search import landmarks
from tripod.search.queries import Options, Queries
from tripod.search.searcher import Searcher
from tripod.shortcuts.model import Shortcuts
from tripod.shortcuts.passes import ShortcutSearch, compute_shortcuts
from tripod.timetable.changes import Changes
from tripod_services.bench import network as plain
from tripod_services.bench.network import Network
from tripod_services.bench.runs import Bench, journey_values

pytestmark = pytest.mark.kernels

SIDE = 12


def network_of(lines, stop_count, edges, rules, asked):
    """`lines` are (stops, [times of each trip])."""
    stops = np.concatenate([np.tile(stops, len(times)) for stops, times in lines]).astype(np.int32)
    times = np.concatenate([np.ravel(times) for _, times in lines]).astype(np.int32)
    first = offsets(np.array([len(stops) for stops, times in lines for _ in times])).astype(np.int32)
    allowed = np.ones(len(stops), np.bool_)
    graph = StreetGraph(stop_count, stop_count, *np.array(edges, np.int32).reshape(-1, 3).T.copy())
    origins, destinations, departures = np.array(asked, np.int32).T.copy()
    direct = np.full(len(asked), NEVER, np.int32)
    queries = Queries(Places.at_vertices(origins), Places.at_vertices(destinations), direct, departures)
    return Network(Trips(first, stops, times, times, allowed, allowed), graph, rules, queries)


def grid_town(seed, pair_rules):
    """Lines that wander over a grid of streets, some of them through more than 64 stops."""
    draw, cells = np.random.default_rng(seed), np.arange(SIDE * SIDE).reshape(SIDE, SIDE)
    sides = np.hstack([[grid[:-1].ravel(), grid[1:].ravel()] for grid in (cells, cells.T)])
    edges = [(*pair, seconds) for a, b in sides.T for seconds in [draw.integers(1, 12)] for pair in ((a, b), (b, a))]
    lines = []
    for length in draw.choice([6, 15, 25, 80], 20):
        corners = (draw.integers(SIDE, size=2) + np.cumsum(draw.integers(-1, 2, (length, 2)), axis=0)) % SIDE
        hops = draw.integers(0, 3, length) + (draw.random((6, length)) < 0.1)
        lines.append((cells[tuple(corners.T)], draw.integers(150, size=(6, 1)) + np.cumsum(hops, axis=1)))
    ruled = sides[:, draw.permutation(sides.shape[1])[: 60 * pair_rules]].astype(np.int32)
    rules = ChangeRules(seed % 3, *ruled.copy(), draw.choice(np.array([FORBIDDEN, 0, 20], np.int32), ruled.shape[1]))
    asked = np.column_stack([draw.integers(cells.size, size=(150, 2)), draw.integers(120, size=150)])
    return network_of(lines, cells.size, edges, rules, asked)


def every_change(network, timetable):
    """From each stop event, a shortcut to the first trip that can be caught at each call of each route."""
    graph, rules = network.graph, network.rules
    street = dijkstra(coo_array((graph.edge_seconds, (graph.edge_source, graph.edge_target))))
    gap, ruled = street + rules.change_seconds, (rules.rule_source, rules.rule_target)
    gap[ruled] = np.where(rules.rule_seconds == FORBIDDEN, np.inf, np.maximum(street[ruled], rules.rule_seconds))
    targets = []
    for call in np.flatnonzero(timetable.call_can_board):
        events = timetable.call_first_event[call] + timetable.call_stride[call] * np.arange(
            timetable.call_trip_count[call]
        )
        ready = timetable.event_arrival + gap[timetable.event_stop, timetable.call_stop[call]]
        targets.append(np.append(events, -1)[np.searchsorted(timetable.event_departure[events], ready)])
    targets = np.transpose(targets)
    source, target = np.nonzero(targets >= 0)[0], targets[targets >= 0]
    seconds = street[timetable.event_stop[source], timetable.event_stop[target]]
    return Shortcuts.of(offsets(np.sum(targets >= 0, axis=1)), target.astype(np.uint32), seconds.astype(np.int32))


def values(answers):
    return [rows.tolist() for rows in np.split(journey_values(answers), answers.query_first_journey[1:-1])]


@pytest.mark.parametrize("effort", ["quick", "full"])
@pytest.mark.parametrize("seed", range(3))
def test_the_two_families_of_searches_agree(seed, effort):
    bench = Bench(grid_town(seed, pair_rules=False), effort, threads=1)
    found = {
        name: values(bench.search(name)(bench.network.queries))
        for name in ("mcr", "mcraptor", "mctb", "bm-raptor", "bm-tb")
    }
    assert found["mctb"] == found["mcraptor"] == found["mcr"]
    assert found["bm-tb"] == found["bm-raptor"] != found["mcr"]


@pytest.mark.parametrize("far", [False, True])
def test_they_agree_where_each_town_has_its_own_landmarks(far, monkeypatch):
    monkeypatch.setattr(landmarks, "TOWN_STOPS", SIDE * SIDE // 2)
    town, stretch = grid_town(1, pair_rules=False), 150  # stretched over the day, so that it meets the trains
    arrays = town.trips._asdict() | town.graph._asdict() | {"change_seconds": np.array(0)}
    arrays |= {"query_source": town.queries.origins.link_vertex, "query_target": town.queries.destinations.link_vertex}
    arrays["query_departure"] = town.queries.time
    for name in ("event_arrival", "event_departure", "query_departure"):
        arrays[name] = 5 * 3600 + stretch * arrays[name]
    arrays["edge_seconds"] = stretch * arrays["edge_seconds"]
    bench = Bench(plain.network_of(TownGrid(arrays, 2).arrays(far)), "full", threads=1)
    assert len(bench.day.forward.potentials) == 4 * landmarks.LANDMARKS
    found = {name: values(bench.search(name)(bench.network.queries)) for name in ("mcr", "mctb", "bm-raptor", "bm-tb")}
    assert found["mctb"] == found["mcr"]
    assert found["bm-tb"] == found["bm-raptor"] != found["mcr"]


@pytest.mark.parametrize("seed", range(3))
def test_under_pair_rules_shortcuts_do_as_well_as_every_change(seed):
    network = grid_town(seed, pair_rules=True)
    bench, unpruned = Bench(network, "full", threads=1), Bench(network, "full", threads=1)
    unpruned.shortcuts = every_change(network, bench.timetable)
    assert bench.shortcuts.size < unpruned.shortcuts.size / 50
    for arrive_by in (False, True):
        queries = network.queries._replace(time=network.queries.time + 80 * arrive_by)
        for algorithm in ("mctb", "bm-tb"):
            ours, theirs = (
                Searcher(b.hierarchy, b.day).search(queries, Options(algorithm, arrive_by)) for b in (bench, unpruned)
            )
            if arrive_by:  # the arrival is no criterion then
                ours, theirs = (
                    answers._replace(journey_arrival=answers.journey_departure) for answers in (ours, theirs)
                )
            assert list(map(sorted, values(ours))) == list(map(sorted, values(theirs)))


def test_shortcuts_do_not_depend_on_threads_or_shards():
    bench = Bench(grid_town(1, pair_rules=True), "full", threads=1)
    changes = Changes.between_stops(bench.timetable, bench.network.rules)
    search = ShortcutSearch(bench.timetable, bench.hierarchy, changes, threads=3)
    quick = search.merge_first_pass([search.first_pass(shard, 50) for shard in range(50)])
    full = search.merge_second_pass(quick, [search.second_pass(quick, shard, 4) for shard in range(4)])
    alone = compute_shortcuts(bench.timetable, bench.hierarchy, bench.network.rules, "quick", 1)
    assert all(map(np.array_equal, (*quick, *full), (*alone, *bench.shortcuts)))
    assert full.size < quick.size


def test_one_searcher_serves_many_threads():
    bench = Bench(grid_town(2, pair_rules=False), "quick", threads=1)
    search = bench.search("bm-tb")
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda _: values(search(bench.network.queries)), range(12)))
    assert found == [values(bench.search("bm-raptor")(bench.network.queries))] * 12


@pytest.mark.parametrize("algorithm", ["mctb", "bm-tb", "tb", "mcr", "mcraptor", "bm-raptor", "raptor"])
def test_a_journey_may_take_hundreds_of_trips(algorithm):
    lines = [([stop, stop + 1], [[10 * stop, 10 * stop + 5]]) for stop in range(300)]
    network = network_of(lines, 301, [], ChangeRules.uniform(5), [(0, 300, 0)] * 3)
    assert values(Bench(network, "full", 1).search(algorithm)(network.queries)) == [[[300, 2995, 0]]] * 3


@pytest.mark.parametrize("algorithm", ["mctb", "mcr"])
def test_an_answer_may_hold_hundreds_of_journeys(algorithm):
    """One slow line along the street to the destination: each stop trades time for walking."""
    count = 400
    edges = [(stop, stop + 1, 300) for stop in range(count - 1)]
    network = network_of(
        [(np.arange(count), [np.arange(count) * 400])], count, edges, ChangeRules.uniform(0), [(0, count - 1, 0)]
    )
    wanted = [[min(stop, 1), 400 * stop + 300 * (count - 1 - stop), 300 * (count - 1 - stop)] for stop in range(count)]
    assert values(Bench(network, "full", 1).search(algorithm)(network.queries)) == [wanted]


def test_a_line_may_have_more_trips_than_a_route_holds():
    shuttle = [([0, 1], np.arange(1200)[:, None] * 60 + [0, 30]), ([1, 2], np.arange(1200)[:, None] * 60 + [40, 50])]
    times = [0, 511 * 60, 511 * 60 + 1, 1199 * 60]
    network = network_of(shuttle, 3, [], ChangeRules.uniform(0), [(0, 2, time) for time in times])
    found = values(Bench(network, "full", 1).search("bm-tb")(network.queries))
    assert found == [[[2, -(-time // 60) * 60 + 50, 0]] for time in times]


def test_towns_that_span_many_patches_answer_as_mcr_does():
    """Each query finds the working memory as the one before left it, in other towns."""
    draw, towns, size = np.random.default_rng(1), 5, 600
    lines, edges = [], []
    for first in range(0, towns * size, size):
        edges += [
            (first + a, first + b, 20) for stop in range(size - 1) for a, b in ((stop, stop + 1), (stop + 1, stop))
        ]
        edges += [(a, b, 66_000) for a, b in ((first, first - size), (first - size, first)) if first]
        for length in draw.choice([10, 40, 300], 12):
            stops = first + (draw.integers(size) + np.cumsum(draw.integers(-3, 9, length))) % size
            lines.append((stops, draw.integers(90_000, size=(12, 1)) + 15 * np.arange(length)))
    hubs = size * np.arange(towns - 1)  # the last town is reached on foot
    lines += [(stops, 6000 * np.arange(14)[:, None] + 900 * np.arange(len(hubs))) for stops in (hubs, hubs[::-1])]
    origins = draw.integers(towns * size, size=80)
    destinations = np.where(draw.random(80) < 0.7, origins // size * size, 0) + draw.integers(size, size=80)
    asked = np.column_stack([origins, destinations, draw.integers(30_000, size=80)])
    bench = Bench(network_of(lines, towns * size, edges, ChangeRules.uniform(30), asked), "full", threads=2)
    assert len(bench.shortcuts.long_shortcut)
    for ours, theirs in (("mctb", "mcr"), ("bm-tb", "bm-raptor")):
        found, expected = (journey_values(bench.search(name)(bench.network.queries)) for name in (ours, theirs))
        assert np.array_equal(found, expected)

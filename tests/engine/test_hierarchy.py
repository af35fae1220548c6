"""The contraction hierarchy against plain Dijkstra searches."""

from itertools import pairwise

import numpy as np
import pytest
from scipy.sparse.csgraph import csgraph_from_dense, dijkstra

from tripod.bundle.manifest import checksum
from tripod.bundle.trees import encode_tree
from tripod.core.arrays import NEVER
from tripod.core.network import Places, StreetGraph
from tripod.shortcuts.footpaths import closure, short_walks
from tripod.shortcuts.walks import StopStreets, street_row
from tripod.streets.routing import cells
from tripod.streets.routing.hierarchy import check_hierarchy, contract
from tripod.streets.routing.paths import street_path
from tripod.streets.routing.upward import Climb

pytestmark = pytest.mark.kernels


@pytest.fixture(autouse=True, params=[cells.CELL_VERTICES, 20], ids=["one cell", "small cells"])
def cell_size(request, monkeypatch):
    monkeypatch.setattr(cells, "CELL_VERTICES", request.param)


def random_graph(seed, crowded=False):
    """With zero-second, parallel and one-way edges, loops and islands; and its shortest edge for each pair."""
    draw = np.random.default_rng(seed)
    count = 150 if crowded else int(draw.integers(1, 150))
    size = 120 * count if crowded else int(draw.integers(4 * count))
    tail, head = draw.integers(count, size=(2, size), dtype=np.int32)
    lengths = np.arange(10, 300) if crowded else np.array([0, 1, 2, 5, 40, 300])
    seconds = draw.choice(lengths.astype(np.int32), size)
    edges = np.full((count, count), np.inf)
    np.minimum.at(edges, (tail, head), seconds)
    return StreetGraph(int(draw.integers(1, count + 1)), count, tail, head, seconds), edges


def distances(edges):
    return dijkstra(csgraph_from_dense(edges, null_value=np.inf))


def place(vertex):
    return Places.at_vertices(np.array([vertex]))


@pytest.mark.parametrize(("seed", "crowded"), [*((seed, False) for seed in range(25)), (0, True), (1, True)])
def test_buckets_give_the_shortest_times_between_stops(seed, crowded):
    graph, edges = random_graph(seed, crowded)
    hierarchy, wanted = contract(graph), distances(edges)[: graph.stop_count, : graph.stop_count]
    check_hierarchy(hierarchy)
    streets, row = StopStreets.of(hierarchy), np.empty(graph.stop_count, np.int32)
    state = Climb.over(streets.ascent)
    for stop in range(graph.stop_count):
        for limit in (NEVER, 42):
            street_row(streets, state, stop, limit, row)
            assert row.tolist() == np.where(wanted[stop] < limit, wanted[stop], NEVER).tolist()


@pytest.mark.parametrize("seed", range(25))
def test_an_unpacked_path_follows_edges_and_is_shortest(seed):
    graph, edges = random_graph(seed)
    hierarchy, wanted = contract(graph), distances(edges)
    for origin, destination in np.random.default_rng(seed).integers(graph.vertex_count, size=(30, 2)):
        path = street_path(hierarchy, place(origin), place(destination)).tolist()
        if np.isinf(wanted[origin, destination]):
            assert path == []
        else:
            assert (path[0], path[-1]) == (origin, destination)
            assert sum(edges[step] for step in pairwise(path)) == wanted[origin, destination]


def test_a_grid_is_exact_and_the_same_on_any_number_of_threads():
    grid, draw = np.arange(400, dtype=np.int32).reshape(20, 20), np.random.default_rng(1)
    near, far = np.append(grid[:-1], grid[:, :-1]), np.append(grid[1:], grid[:, 1:])
    tail, head = np.append(near, far), np.append(far, near)
    graph = StreetGraph(400, 400, tail, head, draw.integers(4, size=len(tail), dtype=np.int32))
    hierarchies = [contract(graph, threads=threads) for threads in (1, 2, 5)]
    assert len({checksum(encode_tree(hierarchy)) for hierarchy in hierarchies}) == 1
    edges = np.full((400, 400), np.inf)
    edges[tail, head] = graph.edge_seconds
    streets, row = StopStreets.of(hierarchies[0]), np.empty(400, np.int32)
    for stop, wanted in enumerate(distances(edges)):
        street_row(streets, Climb.over(streets.ascent), stop, NEVER, row)
        assert row.tolist() == wanted.tolist()


def test_closed_footpaths_chain_short_walks_up_to_the_degree_allowed():
    tail, head, seconds = np.array([(0, 1, 60), (1, 2, 60), (2, 3, 300), (3, 4, 2000)], np.int32).T.copy()
    hierarchy = contract(StreetGraph(5, 5, tail, head, seconds))

    def walks(mean_degree):
        return sorted(zip(*closure(short_walks(hierarchy, mean_degree))[2:], strict=True))

    assert walks(3) == [(0, 1, 60), (0, 2, 120), (1, 2, 60)]
    assert walks(100) == [(0, 1, 60), (0, 2, 120), (0, 3, 420), (1, 2, 60), (1, 3, 360), (2, 3, 300)]


def test_a_hierarchy_that_points_outside_itself_is_refused():
    hierarchy = contract(random_graph(3)[0])
    hierarchy.to_stops.stop[0] = hierarchy.stop_count
    with pytest.raises(ValueError, match="buckets"):
        check_hierarchy(hierarchy)

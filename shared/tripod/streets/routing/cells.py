"""Contracting on several threads: first the unimportant vertices within each cell of the graph, then the rest.

A vertex with no edge out of its cell has both ends of every bypass in that cell, and witnesses are sought only there,
so cells do not affect one another. They follow from the graph alone, and so does the result.
"""

from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tripod.core.arrays import IndexArray, Int32Array, Int64Array, group_by, ranges
from tripod.core.jit import kernel
from tripod.core.network import StreetGraph
from tripod.core.progress import Advance
from tripod.core.threads import map_in_order
from tripod.streets.routing.contraction import (
    IN,
    NEXT_FREE,
    ORIGINAL,
    OUT,
    Contraction,
    Lists,
    Order,
    adjacency,
    by_rank,
    contract_graph,
    contract_in_order,
)

CELL_VERTICES = 16_000
# Above this priority, a cell's border would get in the way of a good order.
CELL_PRIORITY = 5000
UNREACHED = -1


class Cell(NamedTuple):
    """What became of a cell, in the whole graph's numbers."""

    members: IndexArray
    contracted: IndexArray
    level: Int32Array  # by member
    lists: Lists  # by member
    pool: NDArray[Any]


def contract_by_cells(graph: StreetGraph, advance: Advance, threads: int) -> Contraction:
    count, cell_count = graph.vertex_count, graph.vertex_count // CELL_VERTICES
    if cell_count < 2:
        return contract_graph(graph, advance)
    lists, pool = adjacency(graph)
    vertex_cell = _grow_cells(lists, pool, cell_count)
    first, members = group_by(vertex_cell, cell_count)
    work = partial(_contract_cell, lists, pool, vertex_cell)
    pools, contracted, level, filled = [], [], np.empty(count, np.int32), 0
    for cell in map_in_order(work, np.split(members, first[1:-1]), threads):
        # A cell reads only its own members' lists, so these may change while others are at work.
        lists.start[:, cell.members] = cell.lists.start + filled
        lists.size[:, cell.members] = lists.room[:, cell.members] = cell.lists.size
        level[cell.members] = cell.level
        pools.append(cell.pool)
        contracted.append(cell.contracted)
        filled += len(cell.pool)
        advance(len(cell.contracted))
    lists.counters[NEXT_FREE] = filled
    left = np.flatnonzero(np.bincount(np.concatenate(contracted), minlength=count) == 0)
    pool, last = contract_in_order(lists, np.concatenate(pools), Order.of(left, level), advance)
    return by_rank(lists, pool, np.concatenate([*contracted, last]))


def _contract_cell(lists: Lists, pool: NDArray[Any], vertex_cell: Int32Array, members: IndexArray) -> Cell:
    """Members ascend. While the cell is contracted, they are numbered from 0."""
    count = len(members)
    owner, arcs = _arcs_of(lists.start[:, members], lists.size[:, members], pool)
    within = vertex_cell[arcs["head"]] == vertex_cell[members[0]]
    own_lists, own_pool = Lists.packed(np.bincount(owner[within], minlength=2 * count)), arcs[within]
    own_pool["head"] = np.searchsorted(members, own_pool["head"])
    interior = np.flatnonzero(np.bincount(owner[~within] % count, minlength=count) == 0)
    order = Order.of(interior, np.zeros(count, np.int32))
    own_pool, contracted = contract_in_order(own_lists, own_pool, order, lambda done: None, last_priority=CELL_PRIORITY)

    new_owner, new_arcs = _arcs_of(own_lists.start, own_lists.size, own_pool)
    new_arcs["head"] = members[new_arcs["head"]]
    bypassing = new_arcs["via"] != ORIGINAL
    new_arcs["via"][bypassing] = members[new_arcs["via"][bypassing]]
    first, by_owner = group_by(np.concatenate([new_owner, owner[~within]]), 2 * count)
    arcs = np.concatenate([new_arcs, arcs[~within]]).take(by_owner)
    return Cell(members, members[contracted], order.level, Lists.packed(np.diff(first).astype(np.int64)), arcs)


def _arcs_of(start: IndexArray, size: IndexArray, pool: NDArray[Any]) -> tuple[Int64Array, NDArray[Any]]:
    """The arcs of these lists, and for each the number of its list."""
    return np.repeat(np.arange(size.size), size.ravel()), pool.take(ranges(start.ravel(), size.ravel()))


@kernel
def _grow_cells(lists: Lists, pool: NDArray[Any], cell_count: int) -> Int32Array:
    """Each vertex joins the seed that is fewest edges away. Seeds are spread evenly over the vertices' numbers."""
    count = lists.size.shape[1]
    cell, queue = np.full(count, UNREACHED, np.int32), np.empty(count, np.int64)
    for number in range(cell_count):
        queue[number] = (2 * number + 1) * count // (2 * cell_count)
        cell[queue[number]] = number
    done, queued = 0, cell_count
    while done < queued:
        vertex = queue[done]
        done += 1
        for direction in (OUT, IN):
            first = lists.start[direction, vertex]
            for arc in pool[first : first + lists.size[direction, vertex]]:
                if cell[arc.head] == UNREACHED:
                    cell[arc.head], queue[queued] = cell[vertex], arc.head
                    queued += 1
    for vertex in range(count):
        if cell[vertex] == UNREACHED:  # on an island without a seed
            cell[vertex] = vertex * cell_count // count
    return cell

"""Lengthening estimates until none offers a quicker way between two vertices on the map.

A stop is one vertex, so the lines that lead to a stop off the map also lead past it. From each vertex at which such
lines reach the map, the ways across them are compared with the known ways, and a line on each quicker one is made
just long enough. That never shortens another way, so one round suffices.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from tripod.core.arrays import NEVER, BoolArray, Int32Array, Int64Array, group_by
from tripod.core.heap import pop, push
from tripod.core.jit import kernel, step
from tripod.streets.edges import Edges

FIXED = -1  # the readiness of a line that is no estimate


class Graph(NamedTuple):
    """Arcs by their tails. The two arcs of a two-way line share its time."""

    vertex_first_arc: Int64Array
    arc_head: Int32Array
    arc_line: Int64Array
    line_seconds: Int32Array
    passable: BoolArray  # a way may end at any vertex, but lead on only from these

    @classmethod
    def of(
        cls, tail: Int32Array, head: Int32Array, line: Int64Array, seconds: Int32Array, passable: BoolArray
    ) -> "Graph":
        first, order = group_by(tail, len(passable))
        return cls(first.astype(np.int64), head[order], line[order], seconds, passable)


class Tree(NamedTuple):
    """One search's memory."""

    seconds: Int32Array
    parent: Int32Array
    line: Int32Array  # from the parent
    reached: Int32Array
    reached_count: Int64Array
    heap: Int64Array

    @classmethod
    def over(cls, graph: Graph) -> "Tree":
        count, heap = len(graph.passable), np.empty(len(graph.arc_head) + 2, np.int64)
        parent, line, reached = np.empty((3, count), np.int32)
        return cls(np.full(count, NEVER, np.int32), parent, line, reached, np.zeros(1, np.int64), heap)


@step
def _grow(graph: Graph, source: int, limit: int, wanted: BoolArray, wanted_count: int, tree: Tree) -> None:
    """Dijkstra's algorithm, up to `limit` seconds or until all wanted vertices are settled."""
    for vertex in tree.reached[: tree.reached_count[0]]:
        tree.seconds[vertex] = NEVER
    tree.seconds[source], tree.reached[0] = 0, source
    count, size = 1, push(tree.heap, 0, 0, source)
    while size > 0 and wanted_count > 0:
        seconds, vertex, size = pop(tree.heap, size)
        if seconds > tree.seconds[vertex]:
            continue
        wanted_count -= wanted[vertex]
        if vertex != source and not graph.passable[vertex]:
            continue
        for arc in range(graph.vertex_first_arc[vertex], graph.vertex_first_arc[vertex + 1]):
            head, total = graph.arc_head[arc], seconds + graph.line_seconds[graph.arc_line[arc]]
            if total < min(tree.seconds[head], limit):
                if tree.seconds[head] == NEVER:
                    tree.reached[count] = head
                    count += 1
                tree.seconds[head], tree.parent[head], tree.line[head] = total, vertex, graph.arc_line[arc]
                size = push(tree.heap, size, total, head)
    tree.reached_count[0] = count


@step
def _lengthen_way(across: Graph, readiness: Int64Array, tree: Tree, source: int, end: int, known_seconds: int) -> None:
    """Make the tree's way to `end` slower than the known one, unless another repair has done so."""
    seconds, readiest, vertex = 0, tree.line[end], end
    while vertex != source:
        line = tree.line[vertex]
        seconds, vertex = seconds + across.line_seconds[line], tree.parent[vertex]
        readiest = line if readiness[line] > readiness[readiest] else readiest
    if seconds < known_seconds:
        enough = across.line_seconds[readiest] + known_seconds + 1 - seconds
        across.line_seconds[readiest] = enough if known_seconds < NEVER else NEVER


@kernel
def _lengthen(
    known: Graph, across: Graph, readiness: Int64Array, first: Int64Array, shores: Int64Array, on_map: Tree, off: Tree
) -> None:
    wanted = np.zeros(len(known.passable), np.bool_)
    for area in range(len(first) - 1):
        shore = shores[first[area] : first[area + 1]]
        for end in shore:
            wanted[end] = True
        for source in shore:
            _grow(known, source, NEVER, wanted, len(shore), on_map)
            limit, too_quick = 0, True
            for end in shore:
                limit = max(limit, on_map.seconds[end])
            while too_quick:
                _grow(across, source, limit, wanted, len(shore), off)
                too_quick = False
                for end in shore:
                    if off.seconds[end] < on_map.seconds[end]:
                        _lengthen_way(across, readiness, off, source, end, on_map.seconds[end])
                        too_quick = True
        for end in shore:
            wanted[end] = False


def _shores(tail: Int32Array, head: Int32Array, off_map: BoolArray) -> tuple[Int64Array, Int64Array]:
    """For each connected area off the map, the vertices on the map that it touches, as offsets and vertices."""
    inner = off_map[tail] & off_map[head]
    graph = csr_array((np.ones(inner.sum(), np.bool_), (tail[inner], head[inner])), shape=(len(off_map),) * 2)
    area = connected_components(graph, directed=False)[1].astype(np.int64)
    inside, outside = (np.where(off_map[tail], one, other)[~inner] for one, other in ((tail, head), (head, tail)))
    touches = np.unique(area[inside] << 32 | outside)
    return np.flatnonzero(np.diff(touches >> 32, prepend=-1, append=-1)), touches & 0xFFFFFFFF


def lengthened(lines: Edges, readiness: Int64Array, known: Edges, off_map: BoolArray) -> Int32Array:
    """The new time of each two-way line, or NEVER. Of the lines on one way, the one with most `readiness` grows."""
    given, count = known.take(off_map[known.source] | off_map[known.target]), len(lines.source)
    tail = np.concatenate([lines.source, lines.target, given.source])
    head = np.concatenate([lines.target, lines.source, given.target])
    line = np.append(np.arange(count), np.arange(count + len(given.source)))
    across = Graph.of(tail, head, line, np.append(lines.seconds, given.seconds), off_map)
    streets = Graph.of(known.source, known.target, np.arange(len(known.source)), known.seconds, np.ones_like(off_map))
    readiness = np.append(readiness, np.full(len(given.source), FIXED))
    _lengthen(streets, across, readiness, *_shores(tail, head, off_map), Tree.over(streets), Tree.over(across))
    return across.line_seconds[:count]

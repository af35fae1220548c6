"""Contracting a graph's vertices one by one, least important first (Geisberger and others, 2012)."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tripod.core.arrays import NEVER, IndexArray, Int32Array, Int64Array, offsets, ranges
from tripod.core.heap import pop, push, smallest_key
from tripod.core.jit import kernel, signed, step
from tripod.core.network import StreetGraph
from tripod.core.progress import Advance
from tripod.core.scratch import with_room

OUT, IN = 0, 1
ORIGINAL = -1
# A witness search that gives up costs a spare arc, never a wrong distance.
WITNESS_LIMIT = 300
BATCH = 5_000
# Streets give a vertex up to some 40 arcs each way, but a feed's footpaths can give it hundreds. With more ways
# through it than this, its bypasses cost too much to find just for a priority: it goes last, by its number of arcs.
CROWDED = 64 * 64
LAST = 1 << 24

ARC = np.dtype([("head", np.uint32), ("seconds", np.int32), ("via", np.int32), ("hops", np.int32)])
BYPASS = np.dtype([("tail", np.uint32), ("head", np.uint32), ("seconds", np.int32), ("hops", np.int32)])
NEXT_FREE, QUEUED, CONTRACTED, ARCS_LEFT = range(4)


class Arcs(NamedTuple):
    """For each vertex, by rank, its arcs to or from the vertices that were left when it was contracted."""

    first: IndexArray
    head: IndexArray  # the rank of the other end
    seconds: Int32Array
    via: Int32Array  # the rank of the vertex that the arc bypasses, or ORIGINAL


class Contraction(NamedTuple):
    vertex_rank: IndexArray
    rank_vertex: IndexArray
    outgoing: Arcs
    incoming: Arcs
    core_size: int  # the highest ranks were not contracted, and keep all arcs between them


class Lists(NamedTuple):
    """Where the arcs of each [direction, vertex] lie in the pool of arcs."""

    start: IndexArray
    size: IndexArray
    room: IndexArray
    counters: Int64Array

    @classmethod
    def packed(cls, sizes: Int64Array) -> "Lists":
        """For a pool without gaps: every vertex's outgoing arcs, then every vertex's incoming ones."""
        first, size = offsets(sizes), sizes.astype(np.uint32).reshape(2, -1)
        return cls(first[:-1].reshape(2, -1), size, size.copy(), np.array([first[-1], 0, 0, first[-1] // 2], np.int64))


class Witnesses(NamedTuple):
    seconds: Int32Array
    wanted: Int32Array  # vertex -> the length of the bypass to it that is in question, else -1
    touched: IndexArray
    heap: Int64Array


class Order(NamedTuple):
    queue: Int64Array
    level: Int32Array  # vertex -> the height of the hierarchy below it
    contracted: IndexArray

    @classmethod
    def of(cls, candidates: Int64Array, level: Int32Array) -> "Order":
        """Candidates in ascending order are a heap in which all have priority 0, until each is first looked at."""
        return cls(candidates.astype(np.int64), level, np.empty(len(level), np.uint32))


def contract_graph(graph: StreetGraph, advance: Advance, core_degree: int | None = None) -> Contraction:
    """Contract every vertex, or with `core_degree` only non-stops, until the rest has that mean degree."""
    count = graph.vertex_count
    lists, pool = adjacency(graph)
    order = Order.of(np.arange(0 if core_degree is None else graph.stop_count, count), np.zeros(count, np.int32))
    pool, contracted = contract_in_order(lists, pool, order, advance, core_degree=core_degree or NEVER)
    return by_rank(lists, pool, contracted)


def contract_in_order(
    lists: Lists,
    pool: NDArray[Any],
    order: Order,
    advance: Advance,
    core_degree: int = NEVER,
    last_priority: int = NEVER,
) -> tuple[NDArray[Any], IndexArray]:
    """Stop at that mean degree or priority. Return the pool, which may have moved, and the vertices contracted."""
    count = len(order.level)
    lists.counters[QUEUED] = len(order.queue)
    heap = np.empty(64 * WITNESS_LIMIT, np.int64)
    witnesses = Witnesses(
        np.full(count, NEVER, np.int32), np.full(count, -1, np.int32), np.empty(count, np.uint32), heap
    )
    done = -1
    while done < lists.counters[CONTRACTED]:
        done = int(lists.counters[CONTRACTED])
        pool = _contract_batch(lists, pool, witnesses, order, core_degree, last_priority)
        advance(int(lists.counters[CONTRACTED]) - done)
    return pool, order.contracted[:done]


def by_rank(lists: Lists, pool: NDArray[Any], contracted: IndexArray) -> Contraction:
    """The vertices that are left over rank highest."""
    core = np.flatnonzero(np.bincount(contracted, minlength=lists.size.shape[1]) == 0)
    vertices = np.concatenate([contracted, core])
    rank = np.argsort(vertices).astype(np.uint32)

    def ranked(direction: int) -> Arcs:
        sizes = lists.size[direction, vertices]
        arcs = pool[ranges(lists.start[direction, vertices], sizes)]
        via = np.where(arcs["via"] == ORIGINAL, ORIGINAL, rank[arcs["via"]].astype(np.int32))
        return Arcs(offsets(sizes), rank[arcs["head"]], arcs["seconds"].copy(), via)

    return Contraction(rank, vertices.astype(np.uint32), ranked(OUT), ranked(IN), len(core))


def adjacency(graph: StreetGraph) -> tuple[Lists, NDArray[Any]]:
    """Both directions' lists, without loops and with the shortest of parallel edges."""
    count = graph.vertex_count
    shortest_first = np.argsort(graph.edge_seconds, kind="stable")
    source, target = graph.edge_source[shortest_first].astype(np.int64), graph.edge_target[shortest_first]
    _, edges = np.unique(source * count + target, return_index=True)
    edges = edges[source[edges] != target[edges]]
    source, target, seconds = source[edges], target[edges], graph.edge_seconds[shortest_first][edges]
    owner = np.concatenate([source, count + target])
    by_owner = np.argsort(owner, kind="stable")
    pool = np.empty(len(owner), ARC)
    pool["head"], pool["seconds"] = np.concatenate([target, source])[by_owner], np.tile(seconds, 2)[by_owner]
    pool["via"], pool["hops"] = ORIGINAL, 1
    return Lists.packed(np.bincount(owner, minlength=2 * count)), pool


@kernel
def _contract_batch(
    lists: Lists, pool: NDArray[Any], witnesses: Witnesses, order: Order, core_degree: int, last_priority: int
) -> NDArray[Any]:
    counters = lists.counters
    bypasses = np.empty(0, BYPASS)
    goal = counters[CONTRACTED] + BATCH
    while counters[QUEUED] > 0 and counters[CONTRACTED] < goal and smallest_key(order.queue) <= last_priority:
        if counters[ARCS_LEFT] > core_degree * (len(order.level) - counters[CONTRACTED]):
            break
        _, vertex, counters[QUEUED] = pop(order.queue, counters[QUEUED])
        arcs_in, arcs_out = signed(lists.size[IN, vertex]), signed(lists.size[OUT, vertex])
        crowded = arcs_in * arcs_out > CROWDED
        if crowded and _defer(order.queue, counters, vertex, LAST + arcs_in + arcs_out):
            continue
        bypasses = with_room(bypasses, arcs_in * arcs_out)
        needed = bypasses[: _find_bypasses(lists, pool, witnesses, vertex, bypasses)]
        if not crowded:
            priority = _priority(lists, pool, vertex, order.level[vertex], needed)
            if _defer(order.queue, counters, vertex, priority):
                continue
        _detach(lists, pool, vertex, order.level)
        for bypass in needed:
            growth = 2 * (lists.size[OUT, bypass.tail] + lists.size[IN, bypass.head] + 2)
            pool = with_room(pool, counters[NEXT_FREE] + signed(growth))
            _link(lists, pool, OUT, bypass.tail, bypass.head, bypass, vertex)
            counters[ARCS_LEFT] += _link(lists, pool, IN, bypass.head, bypass.tail, bypass, vertex)
        order.contracted[counters[CONTRACTED]] = vertex
        counters[CONTRACTED] += 1
    return pool


@step
def _defer(queue: Int64Array, counters: Int64Array, vertex: int, priority: int) -> bool:
    """Priorities are refreshed lazily: put a vertex back if it has grown more important than the next."""
    if counters[QUEUED] == 0 or priority <= smallest_key(queue):
        return False
    counters[QUEUED] = push(queue, counters[QUEUED], priority, vertex)
    return True


@step
def _span(lists: Lists, direction: int, vertex: int) -> tuple[int, int]:
    start = lists.start[direction, vertex]
    return start, start + lists.size[direction, vertex]


@step
def _find_bypasses(lists: Lists, pool: NDArray[Any], witnesses: Witnesses, vertex: int, found: NDArray[Any]) -> int:
    """List the ways through the vertex that may be the only shortest ones."""
    count = 0
    first_out, last_out = _span(lists, OUT, vertex)
    first_in, last_in = _span(lists, IN, vertex)
    for arc_in in pool[first_in:last_in]:
        longest = 0
        for arc_out in pool[first_out:last_out]:
            witnesses.wanted[arc_out.head] = arc_in.seconds + arc_out.seconds
            longest = max(longest, arc_in.seconds + arc_out.seconds)
        _search_witnesses(lists, pool, witnesses, arc_in.head, vertex, longest)
        for arc_out in pool[first_out:last_out]:
            if witnesses.wanted[arc_out.head] >= 0:
                bypass = found[count]
                bypass.tail, bypass.head = arc_in.head, arc_out.head
                bypass.seconds, bypass.hops = witnesses.wanted[arc_out.head], arc_in.hops + arc_out.hops
                witnesses.wanted[arc_out.head] = -1
                count += 1
    return count


@step
def _search_witnesses(
    lists: Lists, pool: NDArray[Any], witnesses: Witnesses, source: int, avoided: int, longest: int
) -> None:
    """Strike from `wanted` each vertex that is reached as quickly without the avoided one."""
    seconds, wanted, touched, heap = witnesses
    unanswered = signed(lists.size[OUT, avoided]) - (wanted[source] >= 0)
    wanted[source], seconds[source], touched[0] = -1, 0, source
    reached, size = 1, push(heap, 0, 0, source)
    for _ in range(WITNESS_LIMIT):
        if size == 0 or unanswered == 0:
            break
        distance, vertex, size = pop(heap, size)
        if distance > seconds[vertex]:
            continue
        first, last = _span(lists, OUT, vertex)
        for arc in pool[first:last]:
            head, total = arc.head, distance + arc.seconds
            if total <= longest and total < seconds[head] and head != avoided and size < len(heap):
                if seconds[head] == NEVER:
                    touched[reached] = head
                    reached += 1
                seconds[head] = total
                size = push(heap, size, total, head)
                if total <= wanted[head]:
                    wanted[head] = -1
                    unanswered -= 1
    for vertex in touched[:reached]:
        seconds[vertex] = NEVER


@step
def _priority(lists: Lists, pool: NDArray[Any], vertex: int, level: int, bypasses: NDArray[Any]) -> int:
    """Low for a vertex that is low in the hierarchy and whose removal adds few and short arcs."""
    removed, removed_hops, added_hops = 1, 1, 0
    for direction in (OUT, IN):
        first, last = _span(lists, direction, vertex)
        for arc in pool[first:last]:
            removed += 1
            removed_hops += arc.hops
    for bypass in bypasses:
        added_hops += bypass.hops
    return 1 + 250 * level + 1000 * len(bypasses) // removed + 1000 * added_hops // removed_hops


@step
def _detach(lists: Lists, pool: NDArray[Any], vertex: int, level: Int32Array) -> None:
    """Take the vertex out of its neighbours' lists. Its own lists stay, as its part of the result."""
    for direction in (OUT, IN):
        first, last = _span(lists, direction, vertex)
        lists.counters[ARCS_LEFT] -= signed(last - first)
        for arc in pool[first:last]:
            level[arc.head] = max(level[arc.head], level[vertex] + 1)
            back, end = _span(lists, 1 - direction, arc.head)
            for index in range(back, end):
                if pool[index].head == vertex:
                    pool[index] = pool[signed(end) - 1]
                    break
            lists.size[1 - direction, arc.head] -= 1


@step
def _link(lists: Lists, pool: NDArray[Any], direction: int, owner: int, head: int, bypass: Any, via: int) -> bool:
    """Put a bypass in one list, in place of a longer arc if there is one. Tell whether the list grew."""
    first, size = signed(lists.start[direction, owner]), signed(lists.size[direction, owner])
    place = 0
    while place < size and pool[first + place].head != head:
        place += 1
    if place < size and pool[first + place].seconds <= bypass.seconds:
        return False
    if place == lists.room[direction, owner]:
        moved = lists.counters[NEXT_FREE]
        for index in range(size):
            pool[moved + index] = pool[first + index]
        first = lists.start[direction, owner] = moved
        lists.room[direction, owner] = 2 * size + 2
        lists.counters[NEXT_FREE] += 2 * size + 2
    arc = pool[first + place]
    arc.head, arc.seconds, arc.via, arc.hops = head, bypass.seconds, via, bypass.hops
    lists.size[direction, owner] = max(size, place + 1)
    return bool(place == size)

"""The search that climbs a contraction hierarchy from one place."""

from typing import NamedTuple, Self

import numpy as np

from tripod.core.arrays import NEVER, IndexArray, Int32Array, Int64Array, offsets
from tripod.core.heap import pop, push
from tripod.core.jit import kernel, step
from tripod.core.network import Places
from tripod.core.scratch import with_room
from tripod.streets.routing.contraction import Arcs


class Ascent(NamedTuple):
    """The hierarchy in one direction: away from a place, or towards it."""

    vertex_rank: IndexArray
    up: Arcs
    down: Arcs  # arcs that arrive from above, which may prove a vertex to be on no shortest way


class Climb(NamedTuple):
    """One search's memory. Its hubs are the vertices at which a shortest way may turn downwards."""

    seconds: Int32Array  # rank -> street time, NEVER if not reached
    hubs: IndexArray
    reached: IndexArray
    heap: Int64Array
    reached_count: Int64Array

    @classmethod
    def over(cls, ascent: Ascent) -> Self:
        count = len(ascent.vertex_rank)
        heap = np.empty(count + len(ascent.up.head) + len(ascent.down.head), np.int64)
        hubs, reached = np.empty((2, count), np.uint32)
        return cls(np.full(count, NEVER, np.int32), hubs, reached, heap, np.zeros(1, np.int64))


class Hubs(NamedTuple):
    """The hubs of many places."""

    place_first: IndexArray
    rank: IndexArray
    seconds: Int32Array


@step
def climb(ascent: Ascent, places: Places, place: int, state: Climb) -> int:
    """Run Dijkstra's algorithm upwards with stall-on-demand, and return the number of hubs."""
    seconds, hubs, reached, heap, reached_count = state
    for vertex in reached[: reached_count[0]]:
        seconds[vertex] = NEVER
    count = size = hub_count = 0
    for link in range(places.place_first_link[place], places.place_first_link[place + 1]):
        count = _reach(state, count, ascent.vertex_rank[places.link_vertex[link]], places.link_seconds[link])
    for vertex in reached[:count]:
        size = push(heap, size, seconds[vertex], vertex)
    up = ascent.up
    while size > 0:
        distance, vertex, size = pop(heap, size)
        if distance > seconds[vertex] or _is_stalled(ascent.down, seconds, vertex):
            continue
        hubs[hub_count] = vertex
        hub_count += 1
        for arc in range(up.first[vertex], up.first[vertex + 1]):
            head, total = up.head[arc], distance + up.seconds[arc]
            if total < seconds[head]:
                count = _reach(state, count, head, total)
                size = push(heap, size, total, head)
    reached_count[0] = count
    return hub_count


@step
def _reach(state: Climb, count: int, vertex: int, total: int) -> int:
    if total < state.seconds[vertex] == NEVER:
        state.reached[count] = vertex
        count += 1
    state.seconds[vertex] = min(state.seconds[vertex], total)
    return count


@step
def _is_stalled(down: Arcs, seconds: Int32Array, vertex: int) -> bool:
    from_above = NEVER
    for arc in range(down.first[vertex], down.first[vertex + 1]):
        from_above = min(from_above, seconds[down.head[arc]] + down.seconds[arc])
    return from_above < seconds[vertex]


def hubs_of(ascent: Ascent, places: Places) -> Hubs:
    """Climb from every place."""
    counts, rank, seconds = _climb_all(ascent, places, Climb.over(ascent))
    return Hubs(offsets(counts), rank, seconds)


@kernel
def _climb_all(ascent: Ascent, places: Places, state: Climb) -> tuple[IndexArray, IndexArray, Int32Array]:
    counts = np.empty(len(places.place_first_link) - 1, np.uint32)
    rank, seconds = np.empty(0, np.uint32), np.empty(0, np.int32)
    total = 0
    for place in range(len(counts)):
        counts[place] = count = climb(ascent, places, place, state)
        rank, seconds = with_room(rank, total + count), with_room(seconds, total + count)
        for hub in state.hubs[:count]:
            rank[total], seconds[total] = hub, state.seconds[hub]
            total += 1
    return counts, rank[:total], seconds[:total]

"""Journeys from each origin to many destinations.

One McTB search without a destination finds every way to alight. Those climb the street hierarchy together, and
each destination collects them from its own hubs.
"""

from functools import partial
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from tripod.core.arrays import NEVER, Int16Array, Int32Array, offsets, ranges
from tripod.core.jit import lean_kernel, signed, step
from tripod.core.network import Places
from tripod.search.day import Direction
from tripod.search.ends import Goal, Side, Sides, Walks
from tripod.search.journeys import Output
from tripod.search.mctb import Memory, mctb, no_limits
from tripod.search.pareto_lists import VALUE, Filter, ParetoLists, add_value, clear_lists, members, merge
from tripod.search.queries import MOST_TRIPS, Cells, street_limit, trip_limit
from tripod.search.room import Workspaces
from tripod.streets.routing.buckets import scan_buckets
from tripod.streets.routing.hierarchy import Hierarchy
from tripod.streets.routing.upward import Ascent, Hubs, climb, hubs_of
from tripod.timetable.model import Timetable


class Row(NamedTuple):
    origin: int
    departure: int
    max_trips: int
    street_limit: int
    fastest_only: bool


class Workspace(NamedTuple):
    side: Side
    walks: Walks
    limits: Int16Array
    memory: Memory
    lists: ParetoLists  # one for each rank, then one for each destination

    @classmethod
    def over(cls, hierarchy: Hierarchy, timetable: Timetable, destinations: int, room: int) -> Self:
        walks = Walks.over(timetable)
        walks.last[:] = NEVER
        owners = hierarchy.vertex_count + destinations
        lists = ParetoLists.with_room(owners, 256 * room * (hierarchy.stop_count + destinations + 1), MOST_TRIPS)
        return cls(Sides.over(hierarchy).origin, walks, no_limits(timetable), Memory.over(timetable, room), lists)


class MatrixSearch:
    """The rows of one matrix, from any number of threads."""

    def __init__(self, hierarchy: Hierarchy, forward: Direction, destinations: Places) -> None:
        self._forward = forward
        self._hubs = hubs_of(hierarchy.arriving, destinations)
        self._count = len(destinations.place_first_link) - 1
        self._workspaces = Workspaces(partial(Workspace.over, hierarchy, forward.timetable, self._count))

    def rows(
        self,
        origins: Places,
        direct_seconds: Int32Array,
        departure: int,
        *,
        pareto: bool,
        max_trips: int | None = None,
        max_street_seconds: int | None = None,
    ) -> Cells:
        """Each cell's Pareto set, or its fastest journey: then the fewest trips, then the least street time."""
        # Under a street limit, the fastest way to a stop may leave too little for the last walk.
        fastest_only = not pareto and max_street_seconds is None
        rules = (int(departure), trip_limit(max_trips), street_limit(max_street_seconds), fastest_only)

        def cells(origin: int, workspace: Workspace, _: Output) -> tuple[NDArray[Any], NDArray[Any]]:
            direct = np.ascontiguousarray(direct_seconds[origin], np.int32)
            _search_row(self._forward, self._hubs, workspace, origins, direct, Row(origin, *rules))
            lists, first = workspace.lists, len(workspace.lists.size) - self._count
            sizes = lists.size[first:].copy() if pareto else np.minimum(lists.size[first:], 1)
            return sizes, lists.values[ranges(lists.start[first:], sizes)]

        rows = [self._workspaces.run(partial(cells, origin)) for origin in range(len(direct_seconds))]
        sizes, values = map(np.concatenate, zip((np.empty(0, np.uint32), np.empty(0, VALUE)), *rows, strict=True))
        return Cells(
            offsets(sizes).view(np.int32), *(values[name].copy() for name in ("arrival", "trips", "street_seconds"))
        )


@lean_kernel
def _search_row(
    forward: Direction, hubs: Hubs, workspace: Workspace, origins: Places, direct_seconds: Int32Array, row: Row
) -> None:
    side, walks, limits, memory, lists = workspace
    hub_count = climb(side.ascent, origins, row.origin, side.state)
    scan_buckets(side.buckets, side.state, hub_count, row.street_limit, walks.first)
    goal = Goal(row.departure, NEVER, row.street_limit, 0, row.max_trips)
    _, count = mctb(forward.timetable, forward.shortcuts, walks, goal, limits, memory)
    rules = Filter(signed(memory.segments[count - 1].trips) if count else 0, row.street_limit, row.fastest_only)
    clear_lists(lists)
    _alight_everywhere(forward.timetable, side.ascent, memory.segments[:count], lists, rules)
    _sweep_upwards(side.ascent, lists, rules)
    for hub in side.state.hubs[:hub_count]:
        add_value(lists, rules, hub, row.departure + side.state.seconds[hub], 0, side.state.seconds[hub])
    for destination in range(len(direct_seconds)):
        owner, direct = len(side.ascent.vertex_rank) + destination, direct_seconds[destination]
        add_value(lists, rules, owner, row.departure + direct, 0, direct)
        for entry in range(hubs.place_first[destination], hubs.place_first[destination + 1]):
            first, end = members(lists, hubs.rank[entry])
            if first < end:
                merge(lists, rules, owner, first, end, hubs.seconds[entry])


@step
def _alight_everywhere(
    timetable: Timetable, ascent: Ascent, segments: NDArray[Any], lists: ParetoLists, rules: Filter
) -> None:
    for segment in segments:
        for hop in range(1, segment.hops + 1):
            if timetable.call_can_alight[segment.call + hop]:
                rank = ascent.vertex_rank[timetable.call_stop[segment.call + hop]]
                arrival = timetable.event_arrival[segment.event + hop]
                add_value(lists, rules, rank, arrival, segment.trips, segment.street_seconds)


@step
def _sweep_upwards(ascent: Ascent, lists: ParetoLists, rules: Filter) -> None:
    up = ascent.up
    for rank in range(len(ascent.vertex_rank)):
        if lists.size[rank] > 0:
            first, end = members(lists, rank)
            for arc in range(up.first[rank], up.first[rank + 1]):
                merge(lists, rules, up.head[arc], first, end, up.seconds[arc])

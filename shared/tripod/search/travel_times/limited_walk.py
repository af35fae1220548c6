"""Travel times by vehicle under a limit on the whole journey's street time.

The earliest way to a stop may leave too little for the last walk, so McTB searches each minute, and lists of arrival
and street time walk to the destinations. Only those go that no later departure has matched, which are few.
"""

from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from tripod.core.arrays import NEVER, Int16Array, Int32Array
from tripod.core.jit import lean_kernel, step
from tripod.core.network import Places
from tripod.core.scratch import fill
from tripod.search.day import Direction
from tripod.search.ends import Goal, Side, Walks
from tripod.search.mctb import Memory, mctb, no_limits
from tripod.search.pareto_lists import Filter, ParetoLists, add_value, clear_lists, members, merge
from tripod.search.travel_times.spread import Spread
from tripod.search.travel_times.window import Window, deadline_for, within
from tripod.streets.routing.buckets import scan_buckets
from tripod.streets.routing.upward import climb
from tripod.timetable.model import Timetable, earliest_trip


class Workspace(NamedTuple):
    walks: Walks
    in_time: Int16Array  # one row of McTB's limits
    memory: Memory
    known: ParetoLists  # for each stop, from all minutes so far
    fresh: ParetoLists  # for each node, from this minute
    arrival: Int32Array  # for each destination

    @classmethod
    def over(cls, timetable: Timetable, spread: Spread, room: int) -> Self:
        stops = len(spread.stop_node)
        walks = Walks.over(timetable)
        walks.last[:] = NEVER
        known = ParetoLists.with_room(stops, 256 * room * (stops + 1), 0)
        fresh = ParetoLists.with_room(spread.node_count, 8 * room * (spread.node_count + 1), 0)
        arrival = np.empty(spread.node_count - spread.first_destination, np.int32)
        return cls(walks, no_limits(timetable), Memory.over(timetable, room), known, fresh, arrival)


@lean_kernel
def times_with_limited_walk(
    forward: Direction,
    spread: Spread,
    window: Window,
    origins: Places,
    side: Side,
    workspace: Workspace,
    cells: Int32Array,
) -> None:
    """Fill the cells, which are [origin, destination, minute]."""
    timetable, (walks, in_time, memory, known, fresh, arrival) = forward.timetable, workspace
    rules = Filter(0, window.street_limit, False)  # McTB keeps to the limit on trips, so the lists need not count them
    deadline = deadline_for(window, window.first_departure + 60 * (window.minutes - 1))
    for call in range(len(timetable.call_stop)):
        in_time[0, call] = earliest_trip(timetable, call, deadline + 1, timetable.call_trip_count[call])
    for origin in range(len(cells)):
        hub_count = climb(side.ascent, origins, origin, side.state)
        scan_buckets(side.buckets, side.state, hub_count, window.street_limit, walks.first)
        clear_lists(known)
        fill(arrival, NEVER)
        for minute in range(window.minutes - 1, -1, -1):
            departure = window.first_departure + 60 * minute
            goal = Goal(departure + window.board_seconds, NEVER, window.street_limit, 0, window.max_trips)
            _, count = mctb(timetable, forward.shortcuts, walks, goal, in_time, memory)
            clear_lists(fresh)
            _alight_anew(timetable, spread, memory.segments[:count], rules, known, fresh)
            _walk_to_destinations(spread, rules, fresh, arrival)
            for destination in range(len(arrival)):
                cells[origin, destination, minute] = within(window, arrival[destination] - departure)


@step
def _alight_anew(
    timetable: Timetable, spread: Spread, segments: NDArray[Any], rules: Filter, known: ParetoLists, fresh: ParetoLists
) -> None:
    for segment in segments:
        for hop in range(1, segment.hops + 1):
            stop, arrival = timetable.call_stop[segment.call + hop], timetable.event_arrival[segment.event + hop]
            if timetable.call_can_alight[segment.call + hop] and _is_new(known, stop, arrival, segment.street_seconds):
                add_value(known, rules, stop, arrival, 0, segment.street_seconds)
                add_value(fresh, rules, spread.stop_node[stop], arrival, 0, segment.street_seconds)


@step
def _is_new(known: ParetoLists, stop: int, arrival: int, street_seconds: int) -> bool:
    first, end = members(known, stop)
    for other in known.values[first:end]:
        if other.street_seconds <= street_seconds:  # street times fall as arrivals rise
            return other.arrival > arrival
    return True


@step
def _walk_to_destinations(spread: Spread, rules: Filter, fresh: ParetoLists, arrival: Int32Array) -> None:
    for arc in spread.arcs:
        if fresh.size[arc.tail] > 0:
            first, end = members(fresh, arc.tail)
            if fresh.values[end - 1].street_seconds + arc.seconds < rules.street_limit:
                merge(fresh, rules, arc.head, first, end, arc.seconds)
    for destination in range(len(arrival)):
        first, end = members(fresh, spread.first_destination + destination)
        if first < end:
            arrival[destination] = min(arrival[destination], fresh.values[first].arrival)

"""McRAPTOR: RAPTOR with bags, for arrival, trips and street time.

Over shortcuts or closed footpaths a transfer is one edge. MCR instead runs a multicriteria Dijkstra search on the
core of the street graph.
"""

from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from tripod.core.arrays import NEVER, Int32Array, Int64Array
from tripod.core.heap import pop, push
from tripod.core.jit import step
from tripod.core.scratch import fill
from tripod.search.baselines.bags import Bags, empty_bags, insert, is_dominated
from tripod.search.baselines.rounds import (
    NO_LABEL,
    Journal,
    Marks,
    Network,
    calls_to_scan,
    collect_routes,
    new_label,
    walked_label,
)
from tripod.search.ends import Goal, Walks
from tripod.search.front import Front, add_journey, clear_front, collect_finishes, time_to_beat
from tripod.timetable.model import earliest_trip, event_at

RIDER = np.dtype([("rank", np.int32), ("street_seconds", np.int32), ("label", np.int32), ("board", np.uint32)])


class Memory(NamedTuple):
    bags: Bags  # one for each vertex, then one for each stop's arrivals by vehicle
    front: Front
    heap: Int64Array
    riders: NDArray[Any]  # the route bag
    first_waiting: Int32Array  # stop -> a label of the round before
    next_waiting: Int32Array  # label -> another at its stop

    @classmethod
    def over(cls, network: Network, labels: int, room: int) -> Self:
        stops = len(network.timetable.stop_first_call) - 1
        bags = Bags.with_room(len(network.transfers.first) - 1 + stops, labels)
        riders = np.empty(int(network.timetable.call_trip_count.max(initial=0)), RIDER)
        waiting = np.empty(stops, np.int32), np.empty(labels, np.int32)
        return cls(bags, Front.with_room(4 * room), np.empty(labels, np.int64), riders, *waiting)


class McRaptor(NamedTuple):
    network: Network
    journal: Journal
    marks: Marks
    memory: Memory
    on_core: bool  # MCR


@step
def mcraptor(search: McRaptor, walks: Walks, goal: Goal, latest: Int32Array, finishes: NDArray[Any]) -> int:
    """Return the number of finishes. Row `n` of `latest`, or its only row, is the last useful time after `n` trips."""
    timetable, journal, memory = search.network.timetable, search.journal, search.memory
    journal.size[0] = first = count = 0
    empty_bags(memory.bags)
    fill(search.marks.stop_is_marked, False)
    clear_front(memory.front, goal.street_limit)
    for stop in range(len(walks.first)):
        arrival = goal.departure + walks.first[stop]
        if walks.first[stop] < NEVER and arrival <= latest[0, stop]:
            insert(memory.bags, stop, journal, new_label(journal, stop, arrival, walks.first[stop], NO_LABEL, 0, 0))
    for trips in range(1, goal.max_trips + 1):
        _line_up(search, first)
        if not collect_routes(timetable, search.marks):
            break
        first, ceiling = journal.size[0], latest[min(trips, len(latest) - 1)]
        for route in range(len(timetable.route_first_call) - 1):
            _scan_route(search, route, search.network.change_seconds if trips > 1 else 0, ceiling)
        _finish(search, first, walks.last)
        count = collect_finishes(memory.front, first, finishes, count)
        if search.on_core:
            _search_core(search, first, ceiling)
        else:
            _follow_shortcuts(search, first, ceiling)
    return count


@step
def _line_up(search: McRaptor, first: int) -> None:
    """List at each stop the labels that the last round left there."""
    memory = search.memory
    fill(memory.first_waiting, NO_LABEL)
    for index in range(first, search.journal.size[0]):
        label = search.journal.labels[index]
        if not label.is_dominated and label.vertex < len(memory.first_waiting):
            memory.next_waiting[index], memory.first_waiting[label.vertex] = memory.first_waiting[label.vertex], index
            search.marks.stop_is_marked[label.vertex] = True


@step
def _scan_route(search: McRaptor, route: int, change_seconds: int, ceiling: Int32Array) -> None:
    timetable, journal, memory = search.network.timetable, search.journal, search.memory
    aboard = 0
    for call in calls_to_scan(timetable, search.marks, route):
        stop = timetable.call_stop[call]
        # Only a vehicle's arrivals follow shortcuts, so one on foot must not dominate them. On the core all walk on.
        bag = stop if search.on_core else len(search.network.transfers.first) - 1 + stop
        for rider in memory.riders[: aboard if timetable.call_can_alight[call] else 0]:
            event = event_at(timetable, call, rider.rank)
            arrival = timetable.event_arrival[event]
            if arrival <= ceiling[stop] and _is_useful(memory, bag, arrival, rider.street_seconds):
                label = new_label(journal, stop, arrival, rider.street_seconds, rider.label, rider.board, event)
                insert(memory.bags, bag, journal, label)
        waiting = memory.first_waiting[stop] if timetable.call_can_board[call] else NO_LABEL
        while waiting != NO_LABEL:
            aboard = _board(search, aboard, call, waiting, change_seconds)
            waiting = memory.next_waiting[waiting]


@step
def _board(search: McRaptor, aboard: int, call: int, index: int, change_seconds: int) -> int:
    """Put a label on its earliest trip unless a rider dominates it, and return the number of riders."""
    timetable, label, riders = search.network.timetable, search.journal.labels[index], search.memory.riders
    to_beat, ready = timetable.call_trip_count[call], label.arrival + change_seconds
    for rider in riders[:aboard]:
        if rider.street_seconds <= label.street_seconds:
            to_beat = min(to_beat, rider.rank)
    if to_beat == 0 or timetable.event_departure[event_at(timetable, call, to_beat - 1)] < ready:
        return aboard
    rank, kept = earliest_trip(timetable, call, ready, to_beat - 1), 0
    for rider in riders[:aboard]:
        if rider.rank < rank or rider.street_seconds < label.street_seconds:
            riders[kept] = rider
            kept += 1
    rider = riders[kept]
    rider.rank, rider.street_seconds = rank, label.street_seconds
    rider.label, rider.board = index, event_at(timetable, call, rank)
    return kept + 1


@step
def _is_useful(memory: Memory, bag: int, arrival: int, street: int) -> bool:
    return not is_dominated(memory.bags, bag, arrival, street) and arrival < time_to_beat(memory.front, street)


@step
def _finish(search: McRaptor, first: int, last_walk: Int32Array) -> None:
    for index in range(first, search.journal.size[0]):
        label = search.journal.labels[index]
        arrival, street = label.arrival + last_walk[label.vertex], label.street_seconds + last_walk[label.vertex]
        if not label.is_dominated and arrival < time_to_beat(search.memory.front, street):
            add_journey(search.memory.front, street, arrival, index, label.alight)


@step
def _walk(search: McRaptor, label: Any, vertex: int, seconds: int, ceiling: Int32Array) -> int:
    """The label after an edge, or NO_LABEL if it is of no use."""
    arrival, street = label.arrival + seconds, label.street_seconds + seconds
    if arrival > ceiling[vertex] or not _is_useful(search.memory, vertex, arrival, street):
        return NO_LABEL
    index = walked_label(search.journal, label, vertex, seconds)
    insert(search.memory.bags, vertex, search.journal, index)
    return index


@step
def _follow_shortcuts(search: McRaptor, first: int, ceiling: Int32Array) -> None:
    transfers = search.network.transfers
    for label in search.journal.labels[first : search.journal.size[0]]:
        if not label.is_dominated and label.arrival < time_to_beat(search.memory.front, label.street_seconds):
            _walk(search, label, label.vertex, 0, ceiling)
            for edge in range(transfers.first[label.vertex], transfers.first[label.vertex + 1]):
                _walk(search, label, transfers.head[edge], transfers.seconds[edge], ceiling)
        label.is_dominated = True  # its copy on foot boards in its place


@step
def _search_core(search: McRaptor, first: int, ceiling: Int32Array) -> None:
    """Settle labels by the sum of their criteria, an order in which none dominates an earlier one."""
    transfers, labels, heap = search.network.transfers, search.journal.labels, search.memory.heap
    size = 0
    for index in range(first, search.journal.size[0]):
        if not labels[index].is_dominated:
            size = push(heap, size, labels[index].arrival + labels[index].street_seconds, index)
    while size > 0:
        _, index, size = pop(heap, size)
        label = labels[index]
        if not label.is_dominated:
            for edge in range(transfers.first[label.vertex], transfers.first[label.vertex + 1]):
                index = _walk(search, label, transfers.head[edge], transfers.seconds[edge], ceiling)
                if index != NO_LABEL:
                    size = push(heap, size, labels[index].arrival + labels[index].street_seconds, index)

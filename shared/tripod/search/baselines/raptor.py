"""Two-criteria RAPTOR over shortcuts: ULTRA-RAPTOR, and its variant pRAPTOR for pruning (section 5.1).

A stop that a shortcut reached first may still owe its own shortcuts to a later arrival by vehicle. ULTRA-RAPTOR
follows them from every earliest arrival by vehicle. pRAPTOR follows them from the earlier arrival, a round later.
"""

from typing import NamedTuple, Self

import numpy as np

from tripod.core.arrays import NEVER, BoolArray, Int32Array
from tripod.core.jit import step
from tripod.core.scratch import copy, fill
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
from tripod.timetable.model import Timetable, earliest_trip, event_at


class Earliest(NamedTuple):
    """For each stop."""

    arrival: Int32Array
    label: Int32Array
    arrival_before: Int32Array  # as the round began
    label_before: Int32Array
    arrival_by_vehicle: Int32Array
    ceiling: Int32Array  # later arrivals are of no use
    was_walked_to: BoolArray  # since the last transfer phase began

    @classmethod
    def over(cls, timetable: Timetable) -> Self:
        stops = len(timetable.stop_first_call) - 1
        return cls._make([*np.empty((6, stops), np.int32), np.empty(stops, np.bool_)])


class Raptor(NamedTuple):
    network: Network
    journal: Journal
    marks: Marks
    earliest: Earliest
    pruning: bool  # pRAPTOR


@step
def start(search: Raptor) -> None:
    search.journal.size[0] = 0
    fill(search.marks.stop_is_marked, False)
    fill(search.earliest.was_walked_to, False)
    for times in (search.earliest.arrival, search.earliest.arrival_by_vehicle, search.earliest.ceiling):
        fill(times, NEVER)


@step
def walk_to_stops(search: Raptor, time: int, walks: Int32Array) -> None:
    for stop in range(len(walks)):
        if walks[stop] < NEVER and _improves(search.earliest, stop, time + walks[stop]):
            _walk_to(search, stop, new_label(search.journal, stop, time + walks[stop], walks[stop], NO_LABEL, 0, 0))


@step
def play_round(search: Raptor, change_seconds: int, deadline: int) -> int:
    """Scan routes, then relax transfers. Return the end of the labels that arrived by vehicle."""
    timetable, earliest, journal = search.network.timetable, search.earliest, search.journal
    first = journal.size[0]
    if not collect_routes(timetable, search.marks):
        return first
    copy(earliest.arrival_before, earliest.arrival)
    copy(earliest.label_before, earliest.label)
    for route in range(len(timetable.route_first_call) - 1):
        _scan_route(search, route, change_seconds, deadline)
    end = journal.size[0]
    if search.pruning:
        for stop in range(len(earliest.was_walked_to)):
            if earliest.was_walked_to[stop] and earliest.label[stop] == earliest.label_before[stop]:
                earliest.was_walked_to[stop] = False
                _relax(search, earliest.label[stop], deadline)
    for index in range(first, end):
        if journal.labels[index].arrival == earliest.arrival_by_vehicle[journal.labels[index].vertex]:
            _relax(search, index, deadline)
    return end


@step
def _scan_route(search: Raptor, route: int, change_seconds: int, deadline: int) -> None:
    timetable, earliest = search.network.timetable, search.earliest
    rank, board, parent = timetable.call_trip_count[timetable.route_first_call[route]], 0, NO_LABEL
    to_beat = earliest.arrival if search.pruning else earliest.arrival_by_vehicle
    for call in calls_to_scan(timetable, search.marks, route):
        stop = timetable.call_stop[call]
        if parent != NO_LABEL and timetable.call_can_alight[call]:
            event = event_at(timetable, call, rank)
            arrival = timetable.event_arrival[event]
            if arrival < to_beat[stop] and arrival <= min(deadline, earliest.ceiling[stop]):
                street = search.journal.labels[parent].street_seconds
                label = new_label(search.journal, stop, arrival, street, parent, board, event)
                earliest.arrival_by_vehicle[stop] = arrival
                if arrival < earliest.arrival[stop]:
                    _reach(search, stop, label)
        ready = earliest.arrival_before[stop] + change_seconds
        can_board = rank > 0 and timetable.call_can_board[call]
        if can_board and timetable.event_departure[event_at(timetable, call, rank - 1)] >= ready:
            rank = earliest_trip(timetable, call, ready, rank)
            board, parent = event_at(timetable, call, rank), earliest.label_before[stop]


@step
def _relax(search: Raptor, index: int, deadline: int) -> None:
    transfers, label = search.network.transfers, search.journal.labels[index]
    for edge in range(transfers.first[label.vertex], transfers.first[label.vertex + 1]):
        stop, arrival = transfers.head[edge], label.arrival + transfers.seconds[edge]
        if arrival <= deadline and _improves(search.earliest, stop, arrival):
            _walk_to(search, stop, walked_label(search.journal, label, stop, transfers.seconds[edge]))


@step
def _improves(earliest: Earliest, stop: int, arrival: int) -> bool:
    return arrival < earliest.arrival[stop] and arrival <= earliest.ceiling[stop]


@step
def _walk_to(search: Raptor, stop: int, label: int) -> None:
    _reach(search, stop, label)
    search.earliest.was_walked_to[stop] = True


@step
def _reach(search: Raptor, stop: int, label: int) -> None:
    search.earliest.arrival[stop], search.earliest.label[stop] = search.journal.labels[label].arrival, label
    search.marks.stop_is_marked[stop] = True


@step
def best_finish(journal: Journal, first: int, end: int, last_walk: Int32Array, to_beat: int) -> tuple[int, int]:
    """The label among these whose last walk arrives first, and when. NO_LABEL if none beats the given time."""
    best = NO_LABEL
    for index in range(first, end):
        label = journal.labels[index]
        if last_walk[label.vertex] < NEVER and label.arrival + last_walk[label.vertex] < to_beat:
            best, to_beat = index, label.arrival + last_walk[label.vertex]
    return best, to_beat

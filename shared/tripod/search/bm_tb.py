"""The pruning searches of ULTRA-BM-TB (section 5.2), which confine McTB to journeys within the slacks.

The paper searches backwards once for each anchor. An anchor with fewer trips allows a later arrival, so here
one search runs from the last round to the first, and each anchor's deadline joins it in its own round.
"""

from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from tripod.core.arrays import NEVER, BoolArray, Int16Array, Int32Array, Int64Array
from tripod.core.jit import step
from tripod.core.patches import all_patches, copy_touched, reset, touch, touched_range, touched_span
from tripod.core.scratch import OutOfRoomError, copy, fill
from tripod.search.day import Direction
from tripod.search.ends import Goal, Walks
from tripod.search.slack import Slack, latest_arrival, most_trips, set_deadlines
from tripod.search.tb import Ranks, alight, board_first_trips, change, clear, restore, ride
from tripod.timetable.model import Timetable, earliest_trip


class Pruning(NamedTuple):
    ahead: Ranks
    behind: Ranks
    scout: Ranks  # a copy of `ahead` that looks for another anchor
    scout_in_time: Int16Array
    # [n, call]: a journey's nth trip must have a lower rank. The forward search writes them for the backward
    # search, which replaces them with those for the main search.
    limits: Int16Array
    earliest: Int32Array  # trips -> the earliest arrival with at most as many
    deadlines: Int32Array  # trips -> the latest arrival that is of interest
    arrival_via: Int32Array  # stop -> the earliest arrival with a last walk from there
    last_patches: BoolArray  # where the last query wrote that
    rows_used: Int64Array  # how many rows of limits it left behind

    @classmethod
    def over(cls, ahead: Timetable, behind: Timetable, rounds: int) -> Self:
        ranks = Ranks.over(ahead)
        limits = np.zeros((rounds, len(ranks.none)), np.int16)
        arrival_via = np.empty(len(ahead.stop_first_call) - 1, np.int32)
        earliest, deadlines = np.empty((2, rounds), np.int32)
        patches, rows_used = all_patches(len(arrival_via)), np.zeros(1, np.int64)
        scout = Ranks.over(ahead), ranks.none.copy()
        return cls(ranks, Ranks.over(behind), *scout, limits, earliest, deadlines, arrival_via, patches, rows_used)


@step
def search_forward(ahead: Direction, walks: Walks, goal: Goal, slack: Slack, pruning: Pruning) -> int:
    """Find the anchors, and what can be reached in time with each number of trips. Return the most trips allowed."""
    timetable, ranks, earliest, limits = ahead.timetable, pruning.ahead, pruning.earliest, pruning.limits
    earliest[0] = goal.departure + goal.direct_seconds if goal.direct_seconds < NEVER else NEVER
    deadline = latest_arrival(slack, goal.departure, earliest[0])
    in_time = limits[0]
    _forget(pruning, len(timetable.call_stop), walks)
    board_first_trips(timetable, walks, goal.departure, deadline, ranks)
    trips, allowed = 0, most_trips(slack, 0)
    while trips < goal.max_trips:
        spans = ranks.spans[: ride(timetable, walks.remaining, deadline, in_time, ranks)]
        if len(spans) == 0 and trips >= allowed:
            break
        trips += 1
        if trips == len(limits):
            raise OutOfRoomError
        earliest[trips] = min(earliest[trips - 1], alight(timetable, walks, spans, pruning.arrival_via))
        _mirror(ranks, len(timetable.call_stop), limits[trips])
        if earliest[trips] < earliest[trips - 1]:
            deadline, allowed = latest_arrival(slack, goal.departure, earliest[trips]), most_trips(slack, trips)
        elif trips >= allowed and earliest[trips] < earliest[0]:
            more, arrival = _next_anchor(ahead, walks, spans, earliest[trips], goal.max_trips - trips, pruning)
            if more == 0:
                break
            deadline, allowed = latest_arrival(slack, goal.departure, arrival), most_trips(slack, trips + more)
        change(timetable, ahead.reach, walks.remaining, deadline, spans, ranks)
    rounds = pruning.rows_used[0] = min(allowed, goal.max_trips)
    for unused in range(rounds + 1, trips + 1):
        _unmirror(ranks, len(timetable.call_stop), limits[unused])
    return rounds


@step
def _next_anchor(
    ahead: Direction, walks: Walks, spans: NDArray[Any], arrival: int, most: int, pruning: Pruning
) -> tuple[int, int]:
    """How many more trips it takes to beat the arrival, or 0, and the new arrival.

    Usually no journey does, and a search without slack finds that out much sooner.
    """
    timetable, ranks, in_time = ahead.timetable, pruning.scout, pruning.scout_in_time
    restore(ranks, in_time)
    clear(ranks)
    copy(ranks.patches, pruning.ahead.patches)
    copy_touched(ranks.boarded, pruning.ahead.boarded, ranks.patches)
    copy_touched(ranks.ridden, pruning.ahead.ridden, ranks.patches)
    for more in range(1, most + 1):
        change(timetable, ahead.reach, walks.remaining, arrival - 1, spans, ranks)
        spans = ranks.spans[: ride(timetable, walks.remaining, arrival - 1, in_time, ranks)]
        if len(spans) == 0:
            break
        earlier = alight(timetable, walks, spans, pruning.arrival_via)
        if earlier < arrival:
            return more, earlier
    return 0, arrival


@step
def search_backward(behind: Direction, walks: Walks, goal: Goal, slack: Slack, rounds: int, pruning: Pruning) -> None:
    """Narrow each round's limits to the trips from which the destination can be reached within the slacks."""
    timetable, ranks, deadlines = behind.timetable, pruning.behind, pruning.deadlines
    set_deadlines(pruning.earliest[: rounds + 1], goal.departure, slack, deadlines)
    for trips in range(rounds, 0, -1):
        limit = pruning.limits[trips]
        if trips == rounds or deadlines[trips] > deadlines[trips + 1]:
            _board_last_trips(timetable, walks, pruning.arrival_via, deadlines[trips], limit, ranks)
        spans = ranks.spans[: ride(timetable, walks.remaining, NEVER, limit, ranks)]
        _unmirror(pruning.ahead, len(timetable.call_stop), limit)
        _mirror(ranks, len(timetable.call_stop), limit)
        if trips > 1:
            change(timetable, behind.reach, walks.remaining, NEVER, spans, ranks)


@step
def _forget(pruning: Pruning, calls: int, walks: Walks) -> None:
    """Undo what the last query wrote, and nothing more."""
    restore(pruning.ahead, pruning.limits[0])
    for trips in range(1, pruning.rows_used[0] + 1):
        _unmirror(pruning.behind, calls, pruning.limits[trips])
    clear(pruning.ahead)
    clear(pruning.behind)
    reset(pruning.arrival_via, pruning.last_patches, NEVER)
    copy(pruning.last_patches, walks.last_patches)


@step
def _board_last_trips(
    behind: Timetable, walks: Walks, arrival_via: Int32Array, deadline: int, limit: Int16Array, ranks: Ranks
) -> None:
    boarded = ranks.boarded
    for patch in touched_range(walks.last_patches):
        first, end = touched_span(walks.last_patches, patch, len(arrival_via))
        for stop in range(first, end):
            if arrival_via[stop] > deadline:
                continue
            for call in behind.stop_call[behind.stop_first_call[stop] : behind.stop_first_call[stop + 1]]:
                if behind.call_can_board[call]:
                    below = min(limit[call], boarded[call])
                    boarded[call] = min(boarded[call], earliest_trip(behind, call, walks.last[stop] - deadline, below))
                    touch(ranks.patches, call)


@step
def _mirror(ranks: Ranks, calls: int, limit: Int16Array) -> None:
    """Turn the trips ridden in one direction of time into limits, zero so far, for a search in the other."""
    for patch in touched_range(ranks.patches):
        first, end = touched_span(ranks.patches, patch, calls - 1)
        for call in range(first, end):
            limit[np.uint64(calls - 2 - call)] = ranks.none[np.uint64(call)] - ranks.ridden[np.uint64(call)]


@step
def _unmirror(ranks: Ranks, calls: int, limit: Int16Array) -> None:
    for patch in touched_range(ranks.patches):
        first, end = touched_span(ranks.patches, patch, calls - 1)
        if first < end:
            fill(limit[calls - 1 - end : calls - 1 - first], 0)

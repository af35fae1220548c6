"""The pruning searches of ULTRA-BM-RAPTOR (section 5.1), which confine McRAPTOR to journeys within the slacks."""

from typing import NamedTuple, Self

import numpy as np

from tripod.core.arrays import NEVER, Int32Array
from tripod.core.jit import step
from tripod.core.scratch import OutOfRoomError, copy
from tripod.search.baselines.raptor import Raptor, best_finish, play_round, start, walk_to_stops
from tripod.search.ends import Goal, Walks
from tripod.search.slack import Slack, latest_arrival, most_trips, set_deadlines


class Bounds(NamedTuple):
    # [trips, stop]: after the forward search the earliest time at the stop, after the backward search the latest
    times: Int32Array
    earliest: Int32Array  # trips -> the earliest arrival with at most as many
    deadlines: Int32Array

    @classmethod
    def over(cls, stop_count: int, rounds: int) -> Self:
        return cls(np.empty((rounds, stop_count), np.int32), np.empty(rounds, np.int32), np.empty(rounds, np.int32))


@step
def search_forward(search: Raptor, walks: Walks, goal: Goal, slack: Slack, bounds: Bounds) -> int:
    """Find the anchors and the earliest times, and return the most trips allowed."""
    times, earliest, _ = bounds
    start(search)
    walk_to_stops(search, goal.departure, walks.first)
    earliest[0] = goal.departure + goal.direct_seconds if goal.direct_seconds < NEVER else NEVER
    trips, allowed = 0, most_trips(slack, 0)
    while True:
        copy(times[trips], search.earliest.arrival)
        first = search.journal.size[0]
        change_seconds = search.network.change_seconds if trips > 0 else 0
        end = play_round(search, change_seconds, latest_arrival(slack, goal.departure, earliest[trips]))
        if search.journal.size[0] == first and trips >= allowed:
            return allowed
        trips += 1
        if trips == len(times):
            raise OutOfRoomError
        _, earliest[trips] = best_finish(search.journal, first, end, walks.last, earliest[trips - 1])
        if earliest[trips] < earliest[trips - 1]:
            allowed = most_trips(slack, trips)


@step
def search_backward(search: Raptor, walks: Walks, goal: Goal, slack: Slack, rounds: int, bounds: Bounds) -> None:
    """From the last round to the first, on the reversed network. Leaving out the change time only loosens bounds."""
    times, earliest, deadlines = bounds
    set_deadlines(earliest[: rounds + 1], goal.departure, slack, deadlines)
    start(search)
    for trips in range(rounds, -1, -1):
        _negate(search.earliest.ceiling, times[trips])
        play_round(search, 0, NEVER)
        if trips > 0:
            walk_to_stops(search, -deadlines[trips], walks.last)
        _negate(times[trips], search.earliest.arrival)


@step
def _negate(target: Int32Array, source: Int32Array) -> None:
    for index in range(len(source)):
        target[index] = -source[index]

"""The kernel that answers queries one after another: street search, pruning searches, McTB, unpacking."""

from typing import Any, NamedTuple, Self

from numpy.typing import NDArray

from tripod.core.arrays import IndexArray, Int16Array, Int64Array
from tripod.core.intrinsics import nanoseconds
from tripod.core.jit import lean_kernel, signed, step
from tripod.search.bm_tb import Pruning, search_backward, search_forward
from tripod.search.day import Direction
from tripod.search.ends import Goal, Sides, Walks, search_streets
from tripod.search.journeys import Output, lap, set_departure, write_journey
from tripod.search.mctb import NO_SEGMENT, Memory, mctb, no_limits
from tripod.search.queries import BACKWARD, FORWARD, MAIN, STREET, UNPACK, Queries
from tripod.search.slack import Slack
from tripod.search.vicinity import Vicinity, bound_remaining_time, mark_near_routes
from tripod.timetable.model import Timetable


class Workspace(NamedTuple):
    sides: Sides
    walks: Walks
    vicinity: Vicinity
    pruning: Pruning
    no_limits: Int16Array
    memory: Memory

    @classmethod
    def over(cls, sides: Sides, ahead: Direction, behind: Timetable, room: int) -> Self:
        timetable = ahead.timetable
        pruning, memory = Pruning.over(timetable, behind, 16 * room), Memory.over(timetable, room)
        return cls(sides, Walks.over(timetable), Vicinity.over(ahead), pruning, no_limits(timetable), memory)


@lean_kernel
def answer_queries(
    ahead: Direction,
    behind: Direction,
    plans: NDArray[Any],
    queries: Queries,
    workspace: Workspace,
    first: int,
    end: int,
    output: Output,
    phase_nanoseconds: Int64Array,
) -> None:
    """Write each query's Pareto set. If bounded, it is complete and right within the slacks only."""
    sides, walks, vicinity, pruning, _, memory = workspace
    for query in range(first, end):
        phases, clock, departure = phase_nanoseconds[query], nanoseconds(), signed(queries.time[query])
        plan = plans[query]
        slack = Slack(plan.arrival_slack, plan.trip_slack)
        direct = search_streets(sides, queries, query, plan.street_limit, walks)
        mark_near_routes(vicinity, walks)
        shortest_last_walk = bound_remaining_time(ahead.potentials, vicinity, walks)
        street_limit, rounds = min(direct, plan.street_limit), signed(plan.max_trips)
        goal = Goal(departure, direct, street_limit, shortest_last_walk, rounds)
        clock = lap(phases, STREET, clock)
        limits = workspace.no_limits
        if plan.bounded:
            rounds = search_forward(ahead, walks, goal, slack, pruning)
            clock = lap(phases, FORWARD, clock)
            search_backward(behind, walks, goal, slack, rounds, pruning)
            clock = lap(phases, BACKWARD, clock)
            goal, limits = Goal(departure, direct, street_limit, shortest_last_walk, rounds), pruning.limits
        finishes, _ = mctb(ahead.timetable, ahead.shortcuts, walks, goal, limits, memory)
        clock = lap(phases, MAIN, clock)
        if direct < plan.street_limit:
            write_journey(output, query, departure, departure + direct, 0, direct)
        for finish in memory.finishes[:finishes]:
            _unpack(ahead.timetable, ahead.shortcuts.event_first, memory.segments, finish, query, output)
        lap(phases, UNPACK, clock)


@step
def _unpack(
    timetable: Timetable, event_first: IndexArray, segments: NDArray[Any], finish: Any, query: int, output: Output
) -> None:
    """Follow a journey's segments back from its finish, and write its rides."""
    segment, alight = segments[finish.source], signed(finish.event)
    first_ride = write_journey(output, query, 0, finish.arrival, segment.trips, finish.street_seconds)
    street_after = finish.street_seconds - segment.street_seconds
    while True:
        ride = output.rides[first_ride + segment.trips - 1]
        ride.board, ride.alight, ride.street_after = segment.event, alight, street_after
        if segment.parent == NO_SEGMENT:
            break
        parent = segments[segment.parent]
        ride.street_before = street_after = segment.street_seconds - parent.street_seconds
        alight = parent.event + 1
        while event_first[alight + 1] <= segment.shortcut:
            alight += 1
        segment = parent
    ride.street_before = segment.street_seconds
    set_departure(output, timetable)

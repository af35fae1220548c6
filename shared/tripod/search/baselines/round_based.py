"""The way into the round-based searches, and the kernel that answers their queries."""

from functools import partial
from typing import Any, Literal, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from tripod.core.arrays import NEVER, Int32Array, Int64Array
from tripod.core.intrinsics import nanoseconds
from tripod.core.jit import lean_kernel, signed, step
from tripod.core.network import StreetGraph
from tripod.search.baselines.bm_raptor import Bounds, search_backward, search_forward
from tripod.search.baselines.mcraptor import McRaptor, Memory, mcraptor
from tripod.search.baselines.raptor import Earliest, Raptor, best_finish, play_round, start, walk_to_stops
from tripod.search.baselines.rounds import NO_LABEL, Journal, Marks, Network, Transfers
from tripod.search.ends import Goal, Sides, Walks, search_streets
from tripod.search.front import FINISH, add_finish
from tripod.search.journeys import Output, as_answers, lap, set_departure, wanted_journeys, write_journey
from tripod.search.plans import plans_for
from tripod.search.queries import BACKWARD, FORWARD, MAIN, MOST_TRIPS, STREET, UNPACK, Answers, Options, Queries
from tripod.search.room import Workspaces
from tripod.search.slack import Slack
from tripod.streets.routing.hierarchy import Hierarchy
from tripod.timetable.grouping import reversed_timetable
from tripod.timetable.model import Timetable

Variant = Literal["raptor", "mcraptor", "bm-raptor"]
DEFAULT_SLACK = Slack(1.25, 1.25)


class Plan(NamedTuple):
    two_criteria: bool
    bounded: bool
    on_core: bool
    slack: Slack


class Workspace(NamedTuple):
    sides: Sides
    walks: Walks
    journal: Journal
    marks: Marks
    earliest: Earliest
    bounds: Bounds
    no_bounds: Int32Array
    memory: Memory
    finishes: NDArray[Any]

    @classmethod
    def over(cls, hierarchy: Hierarchy, network: Network, room: int) -> Self:
        timetable, stops, vertices = network.timetable, hierarchy.stop_count, len(network.transfers.first) - 1
        labels = 128 * room * (vertices + 1)
        return cls(
            Sides.over(hierarchy),
            Walks.over(timetable),
            Journal.with_room(labels),
            Marks.over(timetable),
            Earliest.over(timetable),
            Bounds.over(stops, 16 * room),
            np.full((1, vertices), NEVER, np.int32),
            Memory.over(network, labels, room),
            np.empty(64 * room, FINISH),
        )


class RoundBased:
    """Searches that take the first and last walks from a hierarchy, and all others from a transfer graph.

    With stop-to-stop shortcuts these are the ULTRA variants; with closed footpaths, the plain algorithms.
    """

    def __init__(
        self,
        hierarchy: Hierarchy,
        timetable: Timetable,
        transfers: StreetGraph,
        change_seconds: int,
        on_core: bool = False,
    ) -> None:
        self._ahead = Network(timetable, Transfers.along(transfers), change_seconds)
        self._behind = Network(reversed_timetable(timetable), Transfers.along(transfers, backward=True), change_seconds)
        self._on_core = on_core
        self._workspaces = Workspaces(partial(Workspace.over, hierarchy, self._ahead))

    def search(self, queries: Queries, variant: Variant = "mcraptor", slack: Slack = DEFAULT_SLACK) -> Answers:
        plan = Plan(variant == "raptor", variant == "bm-raptor", self._on_core, slack)
        found = self._workspaces.find(len(queries.time), partial(_answer, self._ahead, self._behind, plan, queries))
        if plan.bounded:
            plans = plans_for([Options("bm-tb", False, *slack)] * len(queries.time))
            found = found.where(wanted_journeys(found.journeys, queries.time.astype(np.int64), plans))
        return as_answers(found)


@lean_kernel
def _answer(
    ahead: Network,
    behind: Network,
    plan: Plan,
    queries: Queries,
    workspace: Workspace,
    first: int,
    end: int,
    output: Output,
    phase_nanoseconds: Int64Array,
) -> None:
    sides, walks, journal, marks, earliest, bounds, latest, memory, finishes = workspace
    for query in range(first, end):
        phases, clock, departure = phase_nanoseconds[query], nanoseconds(), signed(queries.time[query])
        direct = search_streets(sides, queries, query, NEVER, walks)
        goal = Goal(departure, direct, direct, 0, MOST_TRIPS)
        clock = lap(phases, STREET, clock)
        if plan.bounded:
            rounds = search_forward(Raptor(ahead, journal, marks, earliest, True), walks, goal, plan.slack, bounds)
            clock = lap(phases, FORWARD, clock)
            search_backward(Raptor(behind, journal, marks, earliest, True), walks, goal, plan.slack, rounds, bounds)
            clock = lap(phases, BACKWARD, clock)
            goal, latest = Goal(departure, direct, direct, 0, rounds), bounds.times
        if plan.two_criteria:
            count = _earliest_arrivals(Raptor(ahead, journal, marks, earliest, False), walks, goal, finishes)
        else:
            count = mcraptor(McRaptor(ahead, journal, marks, memory, plan.on_core), walks, goal, latest, finishes)
        clock = lap(phases, MAIN, clock)
        if direct < NEVER:
            write_journey(output, query, departure, departure + direct, 0, direct)
        for finish in finishes[:count]:
            _unpack(ahead.timetable, journal.labels, finish, query, output)
        lap(phases, UNPACK, clock)


@step
def _earliest_arrivals(search: Raptor, walks: Walks, goal: Goal, finishes: NDArray[Any]) -> int:
    """ULTRA-RAPTOR. Return the number of finishes."""
    journal, count, change_seconds = search.journal, 0, 0
    arrival = goal.departure + goal.direct_seconds if goal.direct_seconds < NEVER else NEVER
    start(search)
    walk_to_stops(search, goal.departure, walks.first)
    while True:
        first = journal.size[0]
        end = play_round(search, change_seconds, arrival - 1)
        if end == first:
            return count
        label, arrival = best_finish(journal, first, end, walks.last, arrival)
        if label != NO_LABEL:
            street_seconds = journal.labels[label].street_seconds + arrival - journal.labels[label].arrival
            count = add_finish(finishes, count, arrival, street_seconds, label, journal.labels[label].alight)
        change_seconds = search.network.change_seconds


@step
def _unpack(timetable: Timetable, labels: NDArray[Any], finish: Any, query: int, output: Output) -> None:
    label = labels[finish.source]
    first_ride = write_journey(output, query, 0, finish.arrival, label.trips, finish.street_seconds)
    street_after = finish.street_seconds - label.street_seconds
    while label.trips > 0:
        ride, boarding = output.rides[first_ride + label.trips - 1], labels[label.parent]
        on_trip_before = labels[boarding.parent].street_seconds if boarding.trips > 0 else 0
        ride.board, ride.alight, ride.street_after = label.board, label.alight, street_after
        ride.street_before = street_after = boarding.street_seconds - on_trip_before
        label = boarding
    set_departure(output, timetable)

"""The way into the trip-based searches."""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tripod.core.arrays import BoolArray, Int64Array
from tripod.core.network import Places
from tripod.search.day import Day
from tripod.search.ends import Sides
from tripod.search.journeys import Found, as_answers, mirrored, within_slack
from tripod.search.matrix import MatrixSearch
from tripod.search.queries import Answers, Options, Queries, street_limit, trip_limit
from tripod.search.room import Workspaces
from tripod.search.slack import Slack
from tripod.search.trip_based import Plan, Workspace, answer_queries
from tripod.search.windows import search_window
from tripod.streets.routing.hierarchy import Hierarchy

# Pruning takes a row of limits for each trip allowed, and beyond this slack it saves nothing for them.
WIDEST_PRUNED_TRIP_SLACK = 4


class Searcher:
    """Answers queries on one day's timetable, from any number of threads."""

    def __init__(self, hierarchy: Hierarchy, day: Day) -> None:
        self._hierarchy, self._day = hierarchy, day
        self._workspaces = [Workspaces(partial(_workspace, hierarchy, day, backward)) for backward in (False, True)]

    def search(self, queries: Queries, options: Options) -> Answers:
        if options.arrive_by:
            queries = Queries(queries.destinations, queries.origins, queries.direct_seconds, -queries.time)
        slacks = (1, 1) if options.algorithm == "tb" else (options.arrival_slack, options.trip_slack)
        slack = Slack(*map(float, slacks))
        # The pruning searches know no street time, and serve one departure. Otherwise the full answer is filtered.
        can_prune = options.max_street_seconds is None and not options.window_seconds
        bounded = options.algorithm != "mctb" and can_prune and slack.trips <= WIDEST_PRUNED_TRIP_SLACK
        plan = Plan(bounded, slack, trip_limit(options.max_trips), street_limit(options.max_street_seconds))
        search = partial(self._find, options.arrive_by, plan)

        def select(journeys: NDArray[Any], departures: Int64Array) -> BoolArray:
            if options.algorithm == "mctb":
                return np.ones(len(journeys), np.bool_)
            return within_slack(journeys, departures, slack, options.algorithm == "tb")

        if options.window_seconds:
            found = search_window(search, select, queries, options.window_seconds)
        else:
            found = search(queries)
            found = found.where(select(found.journeys, queries.time.astype(np.int64)))
        return as_answers(mirrored(found, len(self._day.timetable.event_stop)) if options.arrive_by else found)

    def matrix(self, destinations: Places) -> MatrixSearch:
        return MatrixSearch(self._hierarchy, self._day.forward, destinations)

    def _find(self, backward: bool, plan: Plan, queries: Queries) -> Found:
        ahead, behind = reversed(self._day) if backward else self._day
        return self._workspaces[backward].find(len(queries.time), partial(answer_queries, ahead, behind, plan, queries))


def _workspace(hierarchy: Hierarchy, day: Day, backward: bool, room: int) -> Workspace:
    ahead, behind = reversed(day) if backward else day
    return Workspace.over(Sides.over(hierarchy, backward), ahead.timetable, behind.timetable, room)

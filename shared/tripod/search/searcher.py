"""The way into the trip-based searches."""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tripod.core.network import Places
from tripod.search.day import Day
from tripod.search.ends import Sides
from tripod.search.journeys import Found, as_answers, mirrored, wanted_journeys
from tripod.search.matrix import MatrixSearch
from tripod.search.plans import plans_for
from tripod.search.postponing import Network, postpone
from tripod.search.queries import Answers, Options, Queries
from tripod.search.room import Workspaces
from tripod.search.trip_based import Workspace, answer_queries
from tripod.search.windows import search_window
from tripod.streets.routing.hierarchy import Hierarchy
from tripod.timetable.changes import Changes


class Searcher:
    """Answers queries on one day's timetable, from any number of threads.

    With its `changes`, journeys also leave no earlier than they must, or arrive no later.
    """

    def __init__(self, hierarchy: Hierarchy, day: Day, changes: Changes | None = None) -> None:
        self._hierarchy, self._day, self._changes = hierarchy, day, changes
        self._workspaces = [Workspaces(partial(_workspace, hierarchy, day, backward)) for backward in (False, True)]

    def search(self, queries: Queries, options: Options | list[Options]) -> Answers:
        """Options in a list are one for each query. All must have the same direction, and all or none a window."""
        shared = options[0] if isinstance(options, list) else options
        plans = plans_for(options) if isinstance(options, list) else plans_for([options]).repeat(len(queries.time))
        backward = shared.arrive_by
        if backward:
            queries = Queries(queries.destinations, queries.origins, queries.direct_seconds, -queries.time)
        if shared.window_seconds:
            found = search_window(partial(self._find, backward), plans, queries)
        else:
            found = self._find(backward, plans, queries)
            found = found.where(wanted_journeys(found.journeys, queries.time.astype(np.int64), plans))
        if self._changes is not None:
            postpone(Network(self._day[backward].timetable, self._changes, backward), found.journeys, found.rides)
        return as_answers(mirrored(found, len(self._day.timetable.event_stop)) if backward else found)

    def matrix(self, destinations: Places) -> MatrixSearch:
        return MatrixSearch(self._hierarchy, self._day.forward, destinations)

    def _find(self, backward: bool, plans: NDArray[Any], queries: Queries) -> Found:
        ahead, behind = reversed(self._day) if backward else self._day
        return self._workspaces[backward].find(
            len(queries.time), partial(answer_queries, ahead, behind, plans, queries)
        )


def _workspace(hierarchy: Hierarchy, day: Day, backward: bool, room: int) -> Workspace:
    ahead, behind = reversed(day) if backward else day
    return Workspace.over(Sides.over(hierarchy, backward), ahead, behind.timetable, room)

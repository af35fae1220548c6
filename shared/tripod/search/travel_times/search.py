"""The way into the travel-time kernels."""

from functools import partial

import numpy as np

from tripod.core.arrays import NEVER, Int32Array
from tripod.core.network import Places
from tripod.core.threads import Pool
from tripod.search.day import Direction
from tripod.search.ends import Side
from tripod.search.journeys import Output
from tripod.search.room import Workspaces
from tripod.search.travel_times.any_walk import Lanes, Rides, times_with_any_walk
from tripod.search.travel_times.limited_walk import Workspace, times_with_limited_walk
from tripod.search.travel_times.spread import Spread
from tripod.search.travel_times.window import Window
from tripod.streets.routing.hierarchy import Hierarchy
from tripod.streets.routing.upward import Climb


class WindowSearch:
    """Travel times to the destinations of one spread, from any number of threads."""

    def __init__(self, hierarchy: Hierarchy, forward: Direction, spread: Spread, window: Window) -> None:
        self._forward, self._spread, self._window = forward, spread, window

        def scratch() -> tuple[Side, Rides, Lanes]:
            side = Side(hierarchy.leaving, hierarchy.to_stops, Climb.over(hierarchy.leaving))
            return side, Rides.over(forward.timetable, window.max_trips), Lanes.over(spread)

        self._scratch = Pool(scratch)
        self._workspaces = Workspaces(partial(Workspace.over, forward.timetable, spread))

    def times(self, origins: Places) -> Int32Array:
        """Seconds for [origin, destination, minute]; NEVER where no journey keeps to the limits."""
        forward, spread, window = self._forward, self._spread, self._window
        pairs = len(origins.place_first_link) - 1, spread.node_count - spread.first_destination
        cells = np.empty((*pairs, window.minutes), np.int32)
        with self._scratch.borrow() as (side, rides, lanes):
            if window.street_limit > window.max_seconds:
                times_with_any_walk(forward, spread, window, origins, side, rides, lanes, cells.reshape(-1))
                return cells

            def by_vehicle(workspace: Workspace, _: Output) -> None:
                times_with_limited_walk(forward, spread, window, origins, side, workspace, cells)

            self._workspaces.run(by_vehicle)
            on_foot = window._replace(minutes=1, max_trips=0, max_seconds=window.street_limit - 1, street_limit=NEVER)
            walks = np.empty((*pairs, 1), np.int32)
            times_with_any_walk(forward, spread, on_foot, origins, side, rides, lanes, walks.reshape(-1))
        return np.minimum(cells, walks, out=cells)

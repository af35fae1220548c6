"""Percentiles of the travel time over a window, from any origins to fixed destinations."""

from datetime import datetime

import numpy as np

from tripod.bundle.bundle import BundleDay
from tripod.core.arrays import NEVER, Int32Array
from tripod.core.intrinsics import WIDE_LANES
from tripod.planner.analyses.options import TimeOptions
from tripod.planner.searching.dispatch import Dispatcher
from tripod.search.queries import street_limit, trip_limit
from tripod.search.travel_times.search import WindowSearch
from tripod.search.travel_times.spread import Spread
from tripod.search.travel_times.window import NO_TIME_LIMIT, Window
from tripod.streets.joining.direct import direct_matrix
from tripod.streets.joining.snapping import Snapped
from tripod.tables.times import parse_time

BLOCK_CELLS = 1 << 21  # origins x destinations x minutes that are held at once
BLOCK_ORIGINS = 64

Departures = list[tuple[BundleDay, int, int]]  # a timetable, the first departure on its clock, and how many minutes


def departures(dispatcher: Dispatcher, depart: str | datetime, options: TimeOptions) -> Departures:
    """A window that passes midnight goes on in the next date's timetable, as single requests would."""
    first, window = parse_time(depart, dispatcher.bundle.timezone), Departures()
    for time in range(first, first + 60 * options.window_minutes, 60):
        day = dispatcher.days.departing(time, options.live)
        _, start, minutes = window.pop() if window and window[-1][0] is day else (day, time - day.start, 0)
        window.append((day, start, minutes + 1))
    return window


class Percentiles:
    """Thread-safe."""

    def __init__(self, dispatcher: Dispatcher, window: Departures, options: TimeOptions, destinations: Snapped) -> None:
        self._streets, self._destinations = dispatcher.bundle.streets, destinations
        # Percentile p of W sorted times is number ceil(p * W / 100), counted from 1.
        self._ranks = [-(-percentile * options.window_minutes // 100) - 1 for percentile in options.percentiles]
        max_seconds = NO_TIME_LIMIT if options.max_minutes is None else int(round(60 * options.max_minutes, 6))
        limits = max_seconds, trip_limit(options.max_trips), street_limit(options.max_street_seconds)
        self._longest_walk = min(max_seconds, limits[2] - 1)
        hierarchy = dispatcher.bundle.hierarchy
        spread = Spread.of(hierarchy, destinations.incoming, self._longest_walk)
        self._searches = [
            WindowSearch(hierarchy, day.search.forward, spread, Window(first, minutes, options.board_seconds, *limits))
            for day, first, minutes in window
        ]
        fitting = min(BLOCK_ORIGINS, BLOCK_CELLS // (max(1, len(destinations.found)) * options.window_minutes))
        self.block_origins = fitting - fitting % WIDE_LANES or max(1, fitting)  # how many to ask for at once

    def seconds(self, origins: Snapped) -> Int32Array:
        """[origin, percentile, destination]; NEVER where the percentile is unreachable."""
        parts = [search.times(origins.outgoing) for search in self._searches]
        times = parts[0] if len(parts) == 1 else np.concatenate(parts, axis=2)
        if times.shape[2] > 1:
            times.sort(axis=2)
        # A direct way takes as long in every minute, so it can join after the sorting.
        direct = direct_matrix(self._streets, origins, self._destinations)
        direct[direct > self._longest_walk] = NEVER
        return np.stack([np.minimum(times[:, :, rank], direct) for rank in self._ranks], axis=1)

"""The stops to which one can walk from a route before their last departure, and the street times to them."""

import functools
from typing import NamedTuple

import numpy as np

from tripod.core.arrays import NEVER, BoolArray, IndexArray, Int32Array
from tripod.core.jit import kernel
from tripod.core.network import Places
from tripod.core.patches import patch_span, touched_range
from tripod.shortcuts.walks import Row, StopStreets, nearby_row
from tripod.streets.routing.hierarchy import Hierarchy
from tripod.streets.routing.sweep import Sweep, street_rows
from tripod.streets.routing.upward import Climb
from tripod.timetable.model import Timetable

AREA_BITS = 10  # stops are taken in long runs, so that the routes of a town share one sweep
SWEEPS_KEPT = 16


class Columns(NamedTuple):
    """Some stops, numbered anew. Column 0 stands for all the others, and cannot be reached."""

    stop: IndexArray
    of_stop: IndexArray


class Surroundings:
    def __init__(self, timetable: Timetable, hierarchy: Hierarchy, streets: StopStreets) -> None:
        self._timetable, self._streets, self._twin_stop = timetable, streets, streets.stops.link_vertex
        last_event = timetable.call_first_event + (timetable.call_trip_count - 1) * timetable.call_stride
        self._last_departure = np.full(len(self._twin_stop), -NEVER, np.int32)
        boarded = timetable.call_can_board
        np.maximum.at(
            self._last_departure, timetable.call_stop[boarded], timetable.event_departure[last_event[boarded]]
        )
        self._latest = int(self._last_departure.max(initial=-NEVER))
        self._within = functools.lru_cache(SWEEPS_KEPT)(
            functools.partial(_part_of, Sweep.of(hierarchy), self._twin_stop)
        )

    def of_route(self, route: int, climb: Climb, row: Row) -> tuple[Columns, Int32Array]:
        """The columns, and [position, column] the street times."""
        timetable = self._timetable
        calls = slice(*timetable.route_first_call[route : route + 2])
        stops = self._twin_stop[timetable.call_stop[calls]]
        earliest = timetable.event_arrival[timetable.call_first_event[calls]]
        start = int(earliest[0])
        route_as_place = Places(np.array([0, len(stops)], np.int32), stops, earliest - earliest[0])
        nearby_row(self._streets, climb, route_as_place, 0, min(self._latest - start + 1, NEVER), row)
        columns, sweep = self._within(_areas_in_time(row, start, self._last_departure).tobytes())
        street = street_rows(sweep, self._streets.ascent, climb, Places.at_vertices(stops))
        street[:, 0] = NEVER
        return columns, street


def _part_of(sweep: Sweep, twin_stop: Int32Array, areas: bytes) -> tuple[Columns, Sweep]:
    chosen = np.flatnonzero(np.frombuffer(areas, np.bool_).repeat(1 << AREA_BITS)[: len(twin_stop)])
    stops, of_stop = np.append(chosen[:1].sum(), chosen).astype(np.uint32), np.zeros(len(twin_stop), np.uint32)
    of_stop[chosen] = np.arange(1, len(stops))
    return Columns(stops, of_stop), sweep.towards(twin_stop[stops])


@kernel
def _areas_in_time(row: Row, start: int, last_departure: Int32Array) -> BoolArray:
    areas = np.zeros((len(last_departure) >> AREA_BITS) + 1, np.bool_)
    for patch in touched_range(row.patches):
        if row.patches[patch]:
            first, end = patch_span(patch, len(last_departure))
            for stop in range(first, end):
                areas[first >> AREA_BITS] |= start + row.seconds[stop] <= last_departure[stop]
    return areas

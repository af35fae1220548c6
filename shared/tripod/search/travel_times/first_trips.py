"""The first vehicles of a passenger who leaves earlier and earlier.

Each call remembers when one must leave to catch the trip before, so a minute looks only at the calls where it gains.
"""

from typing import NamedTuple, Self

import numpy as np

from tripod.core.arrays import NEVER, Int16Array, Int32Array
from tripod.core.intrinsics import LANES, at_least, lowest_bit
from tripod.core.jit import signed, step, unsigned
from tripod.timetable.model import Timetable, earliest_trip, earliest_trip_near, event_at


class FirstTrips(NamedTuple):
    """For each call."""

    rank: Int16Array  # the earliest trip caught so far
    leave_by: Int32Array  # to catch an earlier one; with room for a vector after the last

    @classmethod
    def over(cls, timetable: Timetable) -> Self:
        calls = len(timetable.call_stop)
        return cls(np.zeros(calls, np.int16), np.full(calls + LANES, -NEVER, np.int32))


@step
def catch_first(timetable: Timetable, walk: Int32Array, departure: int, first: FirstTrips, boarded: Int16Array) -> None:
    """Board the earliest trip at every call, for the latest departure."""
    for route in range(len(timetable.route_first_call) - 1):
        rank = -1
        for call in range(timetable.route_first_call[route], timetable.route_first_call[route + 1]):
            seconds = walk[timetable.call_stop[call]]
            if seconds == NEVER or not timetable.call_can_board[call]:
                first.leave_by[call] = -NEVER
                continue
            if rank < 0:
                rank = earliest_trip(timetable, call, departure + seconds, timetable.call_trip_count[call])
            else:
                rank = earliest_trip_near(timetable, call, departure + seconds, rank)
            _catch(timetable, call, rank, seconds, first, boarded)


@step
def catch_earlier(
    timetable: Timetable, walk: Int32Array, departure: int, first: FirstTrips, boarded: Int16Array
) -> None:
    """Board what this departure catches and the later ones missed."""
    for block in range(0, len(timetable.call_stop), LANES):
        gains = at_least(first.leave_by, block, departure)
        while gains:
            call = unsigned(block + lowest_bit(gains))
            seconds = walk[timetable.call_stop[call]]
            rank = earliest_trip_near(timetable, call, departure + seconds, signed(first.rank[call]) - 1)
            _catch(timetable, call, rank, seconds, first, boarded)
            gains &= gains - 1


@step
def _catch(timetable: Timetable, call: int, rank: int, walk: int, first: FirstTrips, boarded: Int16Array) -> None:
    first.rank[call], boarded[call] = rank, min(boarded[call], np.int16(rank))
    first.leave_by[call] = timetable.event_departure[event_at(timetable, call, rank - 1)] - walk if rank else -NEVER

"""McTB's labels: for each stop event, the least street time of anyone who leaves it on that trip or an earlier one.

Labels are rarely cleared. Each query adds a lower base to its street times, so that what earlier ones left is
larger than anything it can write.
"""

from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from tripod.core.arrays import BoolArray, IndexArray, Int64Array
from tripod.core.intrinsics import LANES, WIDE_LANES, at_most, lower, lowest_bit
from tripod.core.jit import signed, step, unsigned
from tripod.timetable.model import Timetable

Marks = NDArray[np.signedinteger[Any]]

RUN_BITS = 13


class Labels(NamedTuple):
    marks: Marks
    base: Int64Array
    unreached: int  # its negative marks a trip's last event, which ends every scan along the trip
    boarded: BoolArray  # for each run of events: one was boarded since the labels were cleared
    run_end: IndexArray  # the end of the last route in it, up to which that may have left labels

    @classmethod
    def over(cls, timetable: Timetable, width: type[np.signedinteger[Any]]) -> Self:
        unreached = int(np.iinfo(width).max)
        marks = np.full(len(timetable.event_stop) + WIDE_LANES, unreached, width)
        marks[timetable.trip_first_event[1:] - 1] = -unreached
        route_ends = timetable.trip_first_event[timetable.route_first_trip]
        runs = np.arange(1, (len(timetable.event_stop) >> RUN_BITS) + 2) << RUN_BITS
        run_end = route_ends[route_ends.searchsorted(runs).clip(max=len(route_ends) - 1)]
        return cls(marks, np.array([unreached], np.int64), unreached, np.zeros(len(runs), np.bool_), run_end)


@step
def can_hold(labels: Labels, street_limit: int) -> bool:
    return street_limit < 2 * labels.unreached


@step
def take_base(labels: Labels, street_limit: int) -> int:
    """The base for a new query whose street times stay below the limit."""
    marks, base, unreached, boarded, run_end = labels
    if base[0] - street_limit <= -unreached:
        trip_end, cleared = marks.dtype.type(-unreached), marks.dtype.type(unreached)
        done = 0
        for run in range(len(boarded)):
            if boarded[run]:
                own = marks[max(done, run << RUN_BITS) : run_end[run]]
                for event in range(len(own)):
                    own[event] = trip_end if own[event] == trip_end else cleared
                boarded[run], done = False, signed(run_end[run])
        base[0] = unreached
    base[0] -= street_limit
    return base[0]


@step
def hops_improved(marks: Marks, event: int, mark: int) -> int:
    """How far from the event the trip's labels are worse than this one."""
    hops = 0
    while True:
        as_good = at_most(marks, event + hops, mark)
        if as_good:
            return hops + lowest_bit(as_good)
        hops += LANES


@step
def improve(marks: Marks, event: int, hops: int, stride: int, trips: int, mark: int) -> None:
    """Label the hops from this event, and the same hops of later trips up to the first that is as good."""
    for trip in range(trips):
        start = unsigned(event + trip * stride)
        if marks[start] <= mark:
            break
        done = 0
        while done < hops:
            lower(marks, start + done, hops - done, mark)
            done += WIDE_LANES

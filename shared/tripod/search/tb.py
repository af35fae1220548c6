"""Two-criteria trip-based search (ULTRA-TB) on augmented shortcuts.

The paper keeps, for each trip, the first position reached. This keeps the same staircase by its other axis: for
each call, the earliest trip that leaves it with a passenger. That array fits the fastest cache, a shortcut lowers
one entry without a branch, and each round finds its segments in one sweep.
"""

from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from tripod.core.arrays import NEVER, BoolArray, Int16Array, Int32Array
from tripod.core.intrinsics import LOOKAHEAD, WIDE_LANES, less, lowest_bit, prefetch
from tripod.core.jit import signed, step, unsigned
from tripod.core.patches import PATCH, PATCH_BITS, all_patches, copy_touched, touch, touched_range
from tripod.core.scratch import fill
from tripod.search.ends import Walks
from tripod.shortcuts.augmentation import Reach
from tripod.timetable.model import Timetable, call_and_rank, earliest_trip, earliest_trip_near, event_at

SPAN = np.dtype([("event", np.uint32), ("call", np.uint32), ("hops", np.uint32)])


class Ranks(NamedTuple):
    """A trip's rank for each call, with room to fill the last patch."""

    none: Int16Array  # one more than the last trip's; zero where a route ends
    boarded: Int16Array  # the earliest trip that can be boarded there
    ridden: Int16Array  # the earliest that has been ridden from there
    spans: NDArray[Any]  # this round's trip segments
    patches: BoolArray  # of calls, outside which nothing is boarded or ridden

    @classmethod
    def over(cls, timetable: Timetable) -> Self:
        calls = len(timetable.call_stop)
        patches = all_patches(calls)
        none, boarded, ridden = np.zeros((3, len(patches) * PATCH), np.int16)
        none[:calls] = timetable.call_trip_count
        none[timetable.route_first_call[1:] - 1] = 0
        return cls(none, boarded, ridden, np.empty(calls, SPAN), patches)


@step
def clear(ranks: Ranks) -> None:
    restore(ranks, ranks.boarded)
    restore(ranks, ranks.ridden)
    fill(ranks.patches, False)


@step
def restore(ranks: Ranks, array: Int16Array) -> None:
    """Set the touched patches of an array of ranks to none."""
    copy_touched(array, ranks.none, ranks.patches)


@step
def board_first_trips(timetable: Timetable, walks: Walks, departure: int, deadline: int, ranks: Ranks) -> None:
    """Board each route wherever the first walk catches an earlier trip than at the stops before."""
    for route in range(len(timetable.route_first_call) - 1):
        if not walks.route_is_near[route]:
            continue
        first_call = timetable.route_first_call[route]
        rank = trips = signed(timetable.call_trip_count[first_call])
        for call in range(first_call, timetable.route_first_call[route + 1]):
            stop = timetable.call_stop[call]
            ready = departure + walks.first[stop]
            if ready + walks.remaining[stop] > deadline or not timetable.call_can_board[call]:
                continue
            if rank > 0 and timetable.event_departure[event_at(timetable, call, rank - 1)] >= ready:
                if rank == trips:
                    rank = earliest_trip(timetable, call, ready, trips)
                else:
                    rank = earliest_trip_near(timetable, call, ready, rank - 1)
                ranks.boarded[call] = rank
                touch(ranks.patches, call)


@step
def ride(timetable: Timetable, remaining: Int32Array, deadline: int, limit: Int16Array, ranks: Ranks) -> int:
    """Turn what was boarded into spans that nothing has ridden yet, and return their number.

    A span ends where its rank reaches the limit, or where it can no longer arrive by the deadline.
    """
    count = 0
    for patch in touched_range(ranks.patches):
        if ranks.patches[patch]:
            count = _ride_from_patch(timetable, remaining, deadline, limit, ranks, patch, count)
    return count


@step
def _ride_from_patch(
    timetable: Timetable, remaining: Int32Array, deadline: int, limit: Int16Array, ranks: Ranks, patch: int, count: int
) -> int:
    _, boarded, ridden, spans, patches = ranks
    for block in range(patch * PATCH, (patch + 1) * PATCH, WIDE_LANES):
        fresh = less(boarded, ridden, block) & less(boarded, limit, block)
        while fresh:
            call = end = unsigned(block + lowest_bit(fresh))
            rank = boarded[call]
            event = event_at(timetable, call, rank)
            while rank < min(ridden[end], limit[end]) and rank <= boarded[end]:
                after = unsigned(end + 1)
                if deadline < NEVER and _is_late(timetable, remaining, deadline, event + after - call, after):
                    limit[end] = rank
                    break
                ridden[end], end = rank, after
            spans[count].event, spans[count].call, spans[count].hops = event, call, end - call
            count += end > call
            for passed in range(patch + 1, (end >> PATCH_BITS) + 1):
                patches[passed] = True
            fresh &= -1 << min(max(end, call + 1) - block, WIDE_LANES)
    return count


@step
def _is_late(timetable: Timetable, remaining: Int32Array, deadline: int, event: int, call: int) -> bool:
    return timetable.event_arrival[unsigned(event)] + remaining[timetable.call_stop[unsigned(call)]] > deadline


@step
def alight(timetable: Timetable, walks: Walks, spans: NDArray[Any], arrival_via: Int32Array) -> int:
    """Note for each stop the earliest arrival with a last walk from there, and return the earliest of all."""
    earliest = NEVER
    for span in spans:
        for hop in range(1, span.hops + 1):
            call = unsigned(span.call + hop)
            stop = timetable.call_stop[call]
            arrival = timetable.event_arrival[unsigned(span.event + hop)] + walks.last[stop]
            arrival = arrival if timetable.call_can_alight[call] & (walks.last[stop] < NEVER) else NEVER
            arrival_via[stop] = min(arrival_via[stop], arrival)
            earliest = min(earliest, arrival)
    return earliest


@step
def change(
    timetable: Timetable, reach: Reach, remaining: Int32Array, deadline: int, spans: NDArray[Any], ranks: Ranks
) -> None:
    """Follow the shortcuts from those stops of the spans that can still arrive by the deadline."""
    for index in range(len(spans)):
        prefetch(reach.event_first, spans[min(index + 2 * LOOKAHEAD, len(spans) - 1)].event + 1)
        soon = reach.event_first[spans[min(index + LOOKAHEAD, len(spans) - 1)].event + 1]
        for ahead in (0, 16, 32, 48):
            prefetch(reach.target_slot, soon + ahead)
        span = spans[index]
        hops = signed(span.hops)
        while (
            deadline < NEVER
            and hops > 0
            and _is_late(timetable, remaining, deadline, span.event + hops, span.call + hops)
        ):
            hops -= 1
        for shortcut in range(reach.event_first[span.event + 1], reach.event_first[span.event + 1 + hops]):
            call, rank = call_and_rank(reach.target_slot[shortcut])
            ranks.boarded[call] = min(ranks.boarded[call], np.int16(rank))
            touch(ranks.patches, call)

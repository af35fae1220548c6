"""McTB (section 4): the trip-based search for arrival, trips and street time."""

from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from tripod.core.arrays import NEVER, BoolArray, Int16Array
from tripod.core.intrinsics import LOOKAHEAD, prefetch
from tripod.core.jit import signed, step, unsigned
from tripod.core.scratch import OutOfRoomError
from tripod.search.boardings import Boardings, sort_boardings, write_boarding
from tripod.search.ends import Goal, Walks
from tripod.search.front import FINISH, Front, add_journey, clear_front, collect_finishes, time_to_beat
from tripod.search.labels import RUN_BITS, Labels, Marks, can_hold, hops_improved, improve, take_base
from tripod.shortcuts.model import Shortcuts, street_time
from tripod.timetable.model import Timetable, call_and_rank, earliest_trip, earliest_trip_near, event_at

NO_SEGMENT = -1

TRIP_SEGMENT = np.dtype(
    [
        ("event", np.uint32),  # where the trip is boarded
        ("call", np.uint32),
        ("hops", np.uint16),
        ("trips", np.uint16),  # this one included
        ("street_seconds", np.int32),
        ("parent", np.int32),  # the segment before, or NO_SEGMENT
        ("shortcut", np.uint32),  # the way from there
    ]
)


class Memory(NamedTuple):
    narrow_labels: Labels  # half the size, so more of them stay in the cache
    wide_labels: Labels  # for queries whose direct way takes over 18 hours
    front: Front
    boardings: Boardings
    segments: NDArray[Any]  # the queues of all rounds, end to end
    finishes: NDArray[Any]

    @classmethod
    def over(cls, timetable: Timetable, room: int) -> Self:
        size = room * (len(timetable.event_stop) // 4 + 1) + len(timetable.call_stop)
        return cls(
            Labels.over(timetable, np.int16),
            Labels.over(timetable, np.int32),
            Front.with_room(4 * room),
            Boardings.with_room(size),
            np.empty(size, TRIP_SEGMENT),
            np.empty(64 * room, FINISH),
        )


class Search(NamedTuple):
    timetable: Timetable
    walks: Walks
    goal: Goal
    marks: Marks
    boarded: BoolArray
    base: int
    front: Front
    boardings: Boardings
    segments: NDArray[Any]
    bounded: bool


def no_limits(timetable: Timetable) -> Int16Array:
    """One row of limits that admits every trip in every round."""
    return timetable.call_trip_count.astype(np.int16).reshape(1, -1)


@step
def mctb(
    timetable: Timetable, shortcuts: Shortcuts, walks: Walks, goal: Goal, limits: Int16Array, memory: Memory
) -> tuple[int, int]:
    """Return the numbers of finishes and of segments. A journey's trip `n` must rank below `limits[n]`."""
    if can_hold(memory.narrow_labels, goal.street_limit):
        return _rounds(timetable, shortcuts, walks, goal, limits, memory, memory.narrow_labels)
    return _rounds(timetable, shortcuts, walks, goal, limits, memory, memory.wide_labels)


@step
def _rounds(
    timetable: Timetable,
    shortcuts: Shortcuts,
    walks: Walks,
    goal: Goal,
    limits: Int16Array,
    memory: Memory,
    labels: Labels,
) -> tuple[int, int]:
    base, bounded = take_base(labels, goal.street_limit), len(limits) > 1
    search = Search(
        timetable,
        walks,
        goal,
        labels.marks,
        labels.boarded,
        base,
        memory.front,
        memory.boardings,
        memory.segments,
        bounded,
    )
    clear_front(search.front, goal.street_limit)
    finishes = first = end = 0
    for trips in range(1, goal.max_trips + 1):
        limit = limits[trips if search.bounded else 0]
        count = _walk_to_first_trips(search, limit) if trips == 1 else _relax_shortcuts(search, shortcuts, first, end)
        sort_boardings(search.boardings, count)
        first, end = end, _enqueue_all(search, limit, search.boardings.in_order[:count], end)
        if first == end:
            break
        for segment in range(first, end):
            _scan_segment(search, segment)
        finishes = collect_finishes(search.front, first, memory.finishes, finishes)
    return finishes, end


@step
def _walk_to_first_trips(search: Search, limit: Int16Array) -> int:
    """List the earliest trip at each call, unless the next stop is as near. Return the number of boardings."""
    timetable, first_walk = search.timetable, search.walks.first
    count = 0
    for route in range(len(timetable.route_first_call) - 1):
        if not search.walks.route_is_near[route]:
            continue
        rank = -1
        for call in range(timetable.route_first_call[route], timetable.route_first_call[route + 1]):
            if limit[call] == 0:
                continue
            walk = first_walk[timetable.call_stop[call]]
            if walk == NEVER or not timetable.call_can_board[call]:
                continue
            if timetable.call_can_board[call + 1] and first_walk[timetable.call_stop[call + 1]] <= walk:
                continue
            if rank < 0:
                rank = earliest_trip(timetable, call, search.goal.departure + walk, timetable.call_trip_count[call])
            else:
                rank = earliest_trip_near(timetable, call, search.goal.departure + walk, rank)
            if rank < limit[call]:
                write_boarding(search.boardings, count, event_at(timetable, call, rank), walk, NO_SEGMENT, 0)
                count += 1
    return count


@step
def _enqueue_all(search: Search, limit: Int16Array, boardings: NDArray[Any], size: int) -> int:
    """Queue the boardings that still improve a label, and return the new size."""
    for index in range(len(boardings)):
        soon = boardings[unsigned(min(index + LOOKAHEAD, len(boardings) - 1))].event
        prefetch(search.marks, soon)
        prefetch(search.timetable.event_slot, soon)
        prefetch(search.timetable.event_arrival, soon + 1)
        boarding = boardings[index]
        search.boarded[unsigned(boarding.event >> RUN_BITS)] = True
        if search.marks[boarding.event] > search.base + boarding.street_seconds:
            size = _enqueue(search, limit, boarding, size)
    return size


@step
def _enqueue(search: Search, limit: Int16Array, boarding: Any, size: int) -> int:
    """Queue a trip as far as it improves labels, and lower those (Algorithm 1)."""
    timetable, event, mark = search.timetable, boarding.event, search.base + boarding.street_seconds
    call, rank = call_and_rank(timetable.event_slot[event])
    if rank >= limit[call] or _least_arrival(search, event + 1, call + 1) >= _deadline(search, boarding.street_seconds):
        return size
    hops = hops_improved(search.marks, event, mark)
    while search.bounded and hops > 1 and rank >= limit[call + hops - 1]:
        hops -= 1
    improve(search.marks, event, hops, timetable.call_stride[call], limit[call] - rank, mark)
    if size == len(search.segments):
        raise OutOfRoomError
    segment = search.segments[size]
    segment.event, segment.call, segment.hops, segment.street_seconds = event, call, hops, boarding.street_seconds
    segment.trips = 1 if boarding.parent == NO_SEGMENT else search.segments[boarding.parent].trips + 1
    segment.parent, segment.shortcut = boarding.parent, boarding.shortcut
    return size + 1


@step
def _deadline(search: Search, street_seconds: int) -> int:
    """With this street time so far, a journey that arrives then or later is dominated."""
    return time_to_beat(search.front, street_seconds + search.goal.shortest_last_walk)


@step
def _least_arrival(search: Search, event: int, call: int) -> int:
    """No journey on board at this event reaches the destination earlier."""
    timetable = search.timetable
    return timetable.event_arrival[unsigned(event)] + search.walks.remaining[timetable.call_stop[unsigned(call)]]


@step
def _scan_segment(search: Search, index: int) -> None:
    """Offer the last walk from each stop, and cut the segment where it is overtaken or cannot improve the front."""
    timetable, segment = search.timetable, search.segments[index]
    street, mark = segment.street_seconds, search.base + segment.street_seconds
    deadline = _deadline(search, street)
    # A label as good on the trip before also overtakes. A route's first trip compares with its own.
    is_first = segment.event == timetable.call_first_event[segment.call]
    back, as_good = (0, mark - 1) if is_first else (signed(timetable.call_stride[segment.call]), mark)
    nearest = NEVER
    for hop in range(segment.hops):
        event, call = unsigned(segment.event + hop), unsigned(segment.call + hop + 1)
        overtaken = (search.marks[event] < mark) | (search.marks[unsigned(event - back)] <= as_good)
        if overtaken | (_least_arrival(search, event + 1, call) >= deadline):
            segment.hops = hop
            break
        walk = search.walks.last[timetable.call_stop[call]]
        if walk < nearest and timetable.call_can_alight[call]:
            nearest, arrival = walk, timetable.event_arrival[event + 1] + walk
            if arrival < time_to_beat(search.front, street + walk):
                add_journey(search.front, street + walk, arrival, index, event + 1)


@step
def _relax_shortcuts(search: Search, shortcuts: Shortcuts, first: int, end: int) -> int:
    """List the changes from a round's segments that improve a label, and return their number."""
    segments, event_first = search.segments, shortcuts.event_first
    count = 0
    for index in range(first, end):
        # The shortcuts of a large network lie in main memory, in the order of their events.
        prefetch(event_first, segments[min(index + 2 * LOOKAHEAD, end - 1)].event + 1)
        soon = event_first[segments[min(index + LOOKAHEAD, end - 1)].event + 1]
        for ahead in (0, 16, 32):
            prefetch(shortcuts.target, soon + ahead)
        prefetch(shortcuts.short_seconds, soon)
        prefetch(shortcuts.short_seconds, soon + 32)
        segment = segments[index]
        street, hops, deadline = segment.street_seconds, signed(segment.hops), _deadline(search, segment.street_seconds)
        while hops > 0 and _least_arrival(search, segment.event + hops, segment.call + hops) >= deadline:
            hops -= 1
        own = range(event_first[segment.event + 1], event_first[segment.event + 1 + hops])
        if count + len(own) > len(search.boardings.found):
            raise OutOfRoomError
        for shortcut in own:
            target = shortcuts.target[shortcut]
            if shortcuts.by_slot:
                call, rank = call_and_rank(target)
                target = unsigned(event_at(search.timetable, call, rank))
            # LONG is at most the street time, so most shortcuts are dismissed without looking that up.
            if search.marks[target] > search.base + street + shortcuts.short_seconds[shortcut]:
                total = street + street_time(shortcuts, shortcut)
                if search.marks[target] > search.base + total:
                    # One more than the label to come keeps worse boardings off the list, and lets this one be queued.
                    search.marks[target] = search.base + total + 1
                    write_boarding(search.boardings, count, target, total, index, shortcut)
                    count += 1
    return count

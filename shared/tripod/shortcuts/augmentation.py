"""Shortcut augmentation (section 5.2): a trip inherits the shortcuts of its route's later trips.

A search that keeps only a route's earliest trip would otherwise miss the changes that a later one owns.
An inherited shortcut is left out when the same trip reaches as much from the same or a later stop.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tripod.core.arrays import IndexArray, Int32Array, offsets
from tripod.core.heap import pop, push
from tripod.core.jit import kernel, signed, step
from tripod.core.scratch import with_room
from tripod.core.threads import Pool, map_in_order
from tripod.shortcuts.model import Run, Shortcuts, from_runs, join_runs, street_time
from tripod.timetable.model import MAX_ROUTE_TRIPS, Timetable, call_and_rank, event_at, slot_of

NONE = -1

CHANGE = np.dtype([("call", np.uint32), ("street_seconds", np.int32), ("rank", np.int32), ("next", np.int32)])


class Reach(NamedTuple):
    """Augmented shortcuts for searches that ignore street time."""

    event_first: IndexArray
    target_slot: IndexArray


def augmented_reach(timetable: Timetable, shortcuts: Shortcuts, threads: int) -> Reach:
    run = join_runs(_augment(timetable, shortcuts, threads, False))
    return Reach(offsets(run.event_count), run.target)


def augmented_shortcuts(timetable: Timetable, shortcuts: Shortcuts, threads: int) -> Shortcuts:
    """For McTB, which needs them in the reversed timetable: there the keep rule's ties fall the other way.

    Their targets are slots, so that they also serve as that direction's `Reach`, which would be hardly smaller.
    """
    return from_runs(_augment(timetable, shortcuts, threads, True), by_slot=True)


def _augment(timetable: Timetable, shortcuts: Shortcuts, threads: int, with_street: bool) -> list[Run]:
    scratch = Pool(lambda: np.full(len(timetable.call_stop), NONE, np.int32))

    def augment(route: int) -> Run:
        with scratch.borrow() as change_of_call:
            return _augment_route(timetable, shortcuts, route, with_street, change_of_call)

    routes = len(timetable.route_first_call) - 1
    return list(map_in_order(augment, range(routes), threads, ahead=routes))


@kernel
def _augment_route(
    timetable: Timetable, shortcuts: Shortcuts, route: int, with_street: bool, change_of_call: Int32Array
) -> Run:
    """The route's run. Its targets are slots."""
    first_call = signed(timetable.route_first_call[route])
    length, trips = signed(timetable.call_stride[first_call]), signed(timetable.call_trip_count[first_call])
    first_change, changes = _list_changes(timetable, shortcuts, first_call, change_of_call)
    route_first_change = np.empty(len(timetable.route_first_call), np.int32)
    counts = np.zeros(trips * length, np.uint32)
    # Trips and stops are taken from last to first, so the output fills from its end.
    start = trips * len(changes)
    targets, street_seconds = np.empty(start, np.uint32), np.empty(start if with_street else 0, np.int32)
    for rank in range(trips - 1, -1, -1):
        for change in changes:
            route_first_change[timetable.call_route[change.call]] = NONE
        for position in range(length - 1, 0, -1):
            own = changes[first_change[position] : first_change[position + 1]]
            _inherit(timetable, shortcuts, event_at(timetable, first_call + position, rank), own, change_of_call)
            for index in range(first_change[position], first_change[position + 1]):
                change = changes[index]
                if change.rank < MAX_ROUTE_TRIPS and _adds_reach(
                    timetable, changes, index, route_first_change, with_street
                ):
                    counts[rank * length + position] += 1
                    start -= 1
                    targets[start] = slot_of(change.call, change.rank)
                    if with_street:
                        street_seconds[start] = change.street_seconds
    for change in changes:
        change_of_call[change.call] = NONE
    return Run(counts, targets[start:].copy(), street_seconds[start:].copy())


@kernel
def _list_changes(
    timetable: Timetable, shortcuts: Shortcuts, first_call: int, street_to_call: Int32Array
) -> tuple[Int32Array, NDArray[Any]]:
    """For each position of the route, in order, the calls that some trip has a shortcut to."""
    length = timetable.call_stride[first_call]
    first, changes, calls = np.zeros(length + 1, np.int32), np.empty(0, CHANGE), np.empty(0, np.int64)
    for position in range(length):
        count = 0
        for rank in range(timetable.call_trip_count[first_call]):
            event = event_at(timetable, first_call + position, rank)
            for shortcut in range(shortcuts.event_first[event], shortcuts.event_first[event + 1]):
                call, _ = call_and_rank(timetable.event_slot[shortcuts.target[shortcut]])
                if street_to_call[call] == NONE:
                    street_to_call[call] = street_time(shortcuts, shortcut)
                    calls = with_room(calls, count + 1)
                    count = push(calls, count, call, 0)
        first[position + 1] = first[position] + count
        changes = with_room(changes, signed(first[position + 1]))
        for change in changes[first[position] : first[position + 1]]:
            call, _, count = pop(calls, count)
            change.call, change.street_seconds, change.rank = call, street_to_call[call], MAX_ROUTE_TRIPS
            street_to_call[call] = NONE
    return first, changes[: first[-1]]


@step
def _inherit(
    timetable: Timetable, shortcuts: Shortcuts, event: int, changes: NDArray[Any], change_of_call: Int32Array
) -> None:
    """Lower each change to the earliest trip that this event, or the same on a later trip, has a shortcut to."""
    for index in range(len(changes)):
        change_of_call[changes[index].call] = index
    for target in shortcuts.target[shortcuts.event_first[event] : shortcuts.event_first[event + 1]]:
        call, rank = call_and_rank(timetable.event_slot[target])
        change = changes[change_of_call[call]]
        change.rank = min(change.rank, rank)


@step
def _adds_reach(
    timetable: Timetable, changes: NDArray[Any], index: int, route_first_change: Int32Array, with_street: bool
) -> bool:
    """Whether no change that this trip has kept to the same route is as good. If so, list this one with them."""
    change = changes[index]
    route = timetable.call_route[change.call]
    other = route_first_change[route]
    while other != NONE:
        kept = changes[other]
        as_near = kept.street_seconds <= change.street_seconds or not with_street
        if kept.call <= change.call and kept.rank <= change.rank and as_near:
            return False
        other = kept.next
    change.next, route_first_change[route] = route_first_change[route], index
    return True

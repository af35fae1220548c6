"""A bag for each vertex: its labels that are Pareto-optimal by arrival and street time."""

from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from tripod.core.arrays import IndexArray, Int64Array
from tripod.core.jit import signed, step
from tripod.core.scratch import OutOfRoomError, fill
from tripod.search.baselines.rounds import Journal

ENTRY = np.dtype([("arrival", np.int32), ("street_seconds", np.int32), ("label", np.int32)])
FIRST_ROOM = 4


class Bags(NamedTuple):
    """Bags lie in one pool, by rising street time. One that outgrows its place moves to the end."""

    start: IndexArray
    size: IndexArray
    room: IndexArray
    entries: NDArray[Any]
    used: Int64Array

    @classmethod
    def with_room(cls, bags: int, entries: int) -> Self:
        start, size, room = np.zeros((3, bags), np.uint32)
        return cls(start, size, room, np.empty(entries, ENTRY), np.zeros(1, np.int64))


@step
def empty_bags(bags: Bags) -> None:
    fill(bags.size, 0)
    fill(bags.room, 0)
    bags.used[0] = 0


@step
def entries_of(bags: Bags, bag: int) -> range:
    return range(bags.start[bag], bags.start[bag] + bags.size[bag])


@step
def is_dominated(bags: Bags, bag: int, arrival: int, street_seconds: int) -> bool:
    for index in entries_of(bags, bag):
        if bags.entries[index].arrival <= arrival:
            return bags.entries[index].street_seconds <= street_seconds
    return False


@step
def insert(bags: Bags, bag: int, journal: Journal, index: int) -> None:
    """Add a label that is not dominated, and drop those that it dominates."""
    entries, label = bags.entries, journal.labels[index]
    if bags.size[bag] == bags.room[bag]:
        _move(bags, bag)
    place = signed(bags.start[bag])
    end = place + bags.size[bag]
    while place < end and entries[place].street_seconds < label.street_seconds:
        place += 1
    kept = place
    while kept < end and entries[kept].arrival >= label.arrival:
        journal.labels[entries[kept].label].is_dominated = True
        kept += 1
    shift = place + 1 - kept
    for moved in range(end - kept if shift else 0):
        source = end - 1 - moved if shift > 0 else kept + moved
        entries[source + shift] = entries[source]
    entry = entries[place]
    entry.arrival, entry.street_seconds, entry.label = label.arrival, label.street_seconds, index
    bags.size[bag] += shift


@step
def _move(bags: Bags, bag: int) -> None:
    start, room = bags.used[0], max(FIRST_ROOM, 2 * bags.room[bag])
    if start + room > len(bags.entries):
        raise OutOfRoomError
    for index in range(bags.size[bag]):
        bags.entries[start + index] = bags.entries[bags.start[bag] + index]
    bags.start[bag], bags.room[bag], bags.used[0] = start, room, start + room

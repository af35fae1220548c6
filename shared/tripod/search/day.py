"""One day's timetable with all that the trip-based searches need, in both directions of time."""

import operator
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from tripod.core.arrays import Int32Array
from tripod.core.checks import check_indices, check_lengths, check_offsets
from tripod.core.progress import Progress, silent
from tripod.core.threads import map_in_order
from tripod.search.landmarks import landmark_potentials
from tripod.shortcuts.augmentation import Reach, augmented_reach, augmented_shortcuts
from tripod.shortcuts.model import LONG, Shortcuts, reversed_shortcuts
from tripod.shortcuts.stop_pairs import stop_shortcuts
from tripod.streets.routing.hierarchy import Hierarchy
from tripod.timetable.grouping import reversed_timetable
from tripod.timetable.model import RANK_BITS, Timetable, check_timetable


class Direction(NamedTuple):
    timetable: Timetable
    shortcuts: Shortcuts  # for McTB
    reach: Reach  # for the two-criteria searches
    potentials: Int32Array


class Day(NamedTuple):
    forward: Direction
    backward: Direction

    @property
    def timetable(self) -> Timetable:
        return self.forward.timetable

    @property
    def shortcuts(self) -> Shortcuts:
        return self.forward.shortcuts


class Index(NamedTuple):
    """What is stored of a `Day` beside its timetable and shortcuts."""

    reach: Reach
    potentials: Int32Array
    backward_timetable: Timetable
    backward_shortcuts: Shortcuts


def index_day(timetable: Timetable, shortcuts: Shortcuts, threads: int, progress: Progress = silent) -> Index:
    serial: list[Callable[[], Any]] = [
        lambda: landmark_potentials(timetable, stop_shortcuts(timetable, shortcuts)),
        lambda: reversed_shortcuts(shortcuts),
        lambda: reversed_timetable(timetable),
    ]
    with progress("Augmenting shortcuts", 3) as advance:
        potentials, backward_shortcuts, backward = map_in_order(operator.call, serial, threads)
        advance(1)
        backward_shortcuts = augmented_shortcuts(backward, backward_shortcuts, threads)
        advance(1)
        reach = augmented_reach(timetable, shortcuts, threads)
        advance(1)
    return Index(reach, potentials, backward, backward_shortcuts)


def day_of(timetable: Timetable, shortcuts: Shortcuts, index: Index) -> Day:
    reach, potentials, backward, backward_shortcuts = index
    backward_reach = Reach(backward_shortcuts.event_first, backward_shortcuts.target)
    forward = Direction(timetable, shortcuts, reach, potentials)
    return Day(forward, Direction(backward, backward_shortcuts, backward_reach, -potentials))


def prepare_day(timetable: Timetable, shortcuts: Shortcuts, threads: int, progress: Progress = silent) -> Day:
    return day_of(timetable, shortcuts, index_day(timetable, shortcuts, threads, progress))


def check_day(day: Day, hierarchy: Hierarchy) -> None:
    """Raise ValueError unless kernels can safely run on these arrays."""
    calls, events = len(day.timetable.call_stop), len(day.timetable.event_stop)
    for timetable, shortcuts, reach, potentials in day:
        check_timetable(timetable, hierarchy.stop_count)
        check_lengths("calls", calls, timetable.call_stop)
        check_lengths("stop events", events, timetable.event_stop)
        check_offsets("shortcuts", events, shortcuts.event_first, shortcuts.target, shortcuts.short_seconds)
        check_indices("shortcuts", calls << RANK_BITS if shortcuts.by_slot else events - 1, shortcuts.target)
        check_indices("long shortcuts", shortcuts.size, shortcuts.long_shortcut)
        long = int(np.count_nonzero(shortcuts.short_seconds == LONG))
        check_lengths("long shortcuts", long, shortcuts.long_shortcut, shortcuts.long_seconds)
        check_offsets("augmented shortcuts", events, *reach)
        check_indices("augmented shortcuts", calls << RANK_BITS, reach.target_slot)
        check_lengths("potentials", hierarchy.stop_count, potentials.T)

"""One day's timetable with all that the trip-based searches need, in both directions of time."""

from typing import NamedTuple

from tripod.core.arrays import Int32Array
from tripod.core.checks import check_indices, check_lengths, check_offsets
from tripod.core.progress import Progress, silent
from tripod.search.landmarks import landmark_potentials
from tripod.shortcuts.augmentation import Reach, augmented_reach, augmented_shortcuts
from tripod.shortcuts.model import Shortcuts, reversed_shortcuts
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


def prepare_day(
    timetable: Timetable, shortcuts: Shortcuts, hierarchy: Hierarchy, threads: int, progress: Progress = silent
) -> Day:
    with progress("Augmenting shortcuts", 4) as advance:
        potentials = landmark_potentials(timetable, stop_shortcuts(timetable, shortcuts))
        advance(1)
        forward = Direction(timetable, shortcuts, augmented_reach(timetable, shortcuts, threads), potentials)
        advance(1)
        timetable, shortcuts = reversed_timetable(timetable), reversed_shortcuts(shortcuts)
        reach = augmented_reach(timetable, shortcuts, threads)
        advance(1)
        backward = Direction(timetable, augmented_shortcuts(timetable, shortcuts, threads), reach, -potentials)
        advance(1)
    return Day(forward, backward)


def check_day(day: Day, hierarchy: Hierarchy) -> None:
    """Raise ValueError unless kernels can safely run on these arrays."""
    calls, events = len(day.timetable.call_stop), len(day.timetable.event_stop)
    for timetable, shortcuts, reach, potentials in day:
        check_timetable(timetable, hierarchy.stop_count)
        check_lengths("calls", calls, timetable.call_stop)
        check_lengths("stop events", events, timetable.event_stop)
        check_offsets("shortcuts", events, *shortcuts)
        check_indices("shortcuts", events - 1, shortcuts.target_event)
        check_offsets("augmented shortcuts", events, *reach)
        check_indices("augmented shortcuts", calls << RANK_BITS, reach.target_slot)
        check_lengths("potentials", hierarchy.stop_count, potentials.T)

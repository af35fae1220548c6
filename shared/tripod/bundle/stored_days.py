"""Reading a date's timetable, shortcuts and index of any format."""

from typing import NamedTuple

from tripod.bundle.manifest import DayEntry
from tripod.bundle.parts import Parts
from tripod.core.arrays import IndexArray, Int32Array
from tripod.search.day import Day, Direction, Index, day_of
from tripod.shortcuts.augmentation import Reach
from tripod.shortcuts.model import Shortcuts
from tripod.timetable.model import Timetable


class _FirstShortcuts(NamedTuple):
    event_first: IndexArray
    target_event: IndexArray
    street_seconds: Int32Array


class _FirstDirection(NamedTuple):
    timetable: Timetable
    shortcuts: _FirstShortcuts
    reach: Reach
    potentials: Int32Array


class _FirstDay(NamedTuple):
    forward: _FirstDirection
    backward: _FirstDirection


def read_day(parts: Parts, entry: DayEntry, bundle_format: int) -> Day:
    """The day as this release holds it. It is not checked yet."""
    timetable = parts.tree(Timetable, entry.timetable)
    if bundle_format > 1:
        return day_of(timetable, parts.tree(Shortcuts, entry.search.shortcuts), parts.tree(Index, entry.search.index))
    shortcuts = parts.tree(_FirstShortcuts, entry.search.shortcuts)
    old = parts.tree(_FirstDay, entry.search.index, timetable=timetable, shortcuts=shortcuts)
    return Day._make(Direction(one.timetable, Shortcuts.of(*one.shortcuts), one.reach, one.potentials) for one in old)

"""The second half of a build, for one timetable: both shortcut passes in shards, then the search's index."""

import datetime as dt
from collections.abc import Callable
from functools import cached_property

from tripod.building.plan import Plan
from tripod.building.workshop import Workshop
from tripod.bundle.manifest import DayTimetable, Effort, Part, SearchParts
from tripod.bundle.steps import Outcome
from tripod.core.errors import TripodError
from tripod.core.progress import Progress
from tripod.search.day import index_day
from tripod.shortcuts.model import Shortcuts
from tripod.shortcuts.passes import FirstPassShard, SecondPassShard, ShortcutSearch
from tripod.streets.routing.hierarchy import Hierarchy
from tripod.timetable.changes import Changes
from tripod.timetable.model import Timetable

# A timetable of this size takes minutes, which is worth a checkpoint.
EVENTS_FOR_EACH_SHARD = 1_000_000


class Passes:
    """Each method computes whatever it needs that the store lacks. The result does not depend on `shards`."""

    def __init__(self, workshop: Workshop, plan: Plan, day: DayTimetable, shards: int | None = None) -> None:
        self._workshop = workshop
        self._parts = workshop.parts
        self._network = plan.description.network
        self._effort = plan.description.options.effort
        self._day = day
        self._shards = shards or 1 + day.events // EVENTS_FOR_EACH_SHARD
        self._inputs = [day.timetable.hash, self._network.hierarchy.hash, (day.changes or self._network.rules).hash]
        self._progress = _with_date(workshop.progress, day.date) if len(plan.days) > 1 else workshop.progress

    def run_shard(self, number: int, shard: int) -> None:
        """Compute a shard of pass 1 or 2, unless the build can do without it."""
        effort: Effort = "quick" if number == 1 else "full"
        if (effort, self._effort) == ("full", "quick") or self._is_merged(self._effort) or self._is_merged(effort):
            return
        (self._first_pass if number == 1 else self._second_pass)(shard)

    def merge_first_pass(self) -> None:
        """Leave the quick shortcuts in the store, unless the build can do without them."""
        if not self._is_merged(self._effort):
            self._quick()

    def finish(self) -> tuple[SearchParts, int]:
        """All that a search needs beside the timetable, and the number of shortcuts."""
        outcome = self._quick() if self._effort == "quick" else self._full()
        (shortcuts,) = outcome.made

        def prepare() -> Outcome:
            loaded = self._parts.tree(Shortcuts, shortcuts)
            index = index_day(self._timetable, loaded, self._workshop.threads, self._progress)
            return Outcome(made=[self._parts.put_tree(index)])

        (index,) = self._workshop.step("day", index_day, [*self._inputs, shortcuts.hash], prepare).made
        return SearchParts(shortcuts=shortcuts, index=index), outcome.count

    def _quick(self) -> Outcome:
        def merge() -> Shortcuts:
            shards = [self._parts.tree(FirstPassShard, self._first_pass(shard)) for shard in range(self._shards)]
            return self._search.merge_first_pass(shards)

        return self._merged("quick", merge)

    def _full(self) -> Outcome:
        def merge() -> Shortcuts:
            shards = [self._parts.tree(SecondPassShard, self._second_pass(shard)) for shard in range(self._shards)]
            return self._search.merge_second_pass(self._quick_shortcuts, shards)

        return self._merged("full", merge)

    def _first_pass(self, shard: int) -> Part:
        return self._shard("pass 1 shards", shard, lambda: self._search.first_pass(shard, self._shards))

    def _second_pass(self, shard: int) -> Part:
        return self._shard(
            "pass 2 shards", shard, lambda: self._search.second_pass(self._quick_shortcuts, shard, self._shards)
        )

    def _shard(self, name: str, shard: int, search: Callable[[], FirstPassShard | SecondPassShard]) -> Part:
        inputs: list[str | int] = [*self._inputs, shard, self._shards]
        return self._workshop.step(
            name, ShortcutSearch, inputs, lambda: Outcome(made=[self._parts.put_tree(search())])
        ).made[0]

    def _merged(self, effort: Effort, merge: Callable[[], Shortcuts]) -> Outcome:
        def compute() -> Outcome:
            shortcuts = merge()
            return Outcome(made=[self._parts.put_tree(shortcuts)], count=shortcuts.size)

        return self._workshop.step(f"{effort} shortcuts", ShortcutSearch, self._inputs, compute)

    def _is_merged(self, effort: Effort) -> bool:
        return self._workshop.find(f"{effort} shortcuts", ShortcutSearch, self._inputs) is not None

    @cached_property
    def _timetable(self) -> Timetable:
        return self._parts.tree(Timetable, self._day.timetable)

    @cached_property
    def _hierarchy(self) -> Hierarchy:
        return self._parts.tree(Hierarchy, self._network.hierarchy)

    @cached_property
    def _quick_shortcuts(self) -> Shortcuts:
        return self._parts.tree(Shortcuts, self._quick().made[0])

    @cached_property
    def _search(self) -> ShortcutSearch:
        if self._day.changes is None:
            raise TripodError("unknown_plan", "The plan is of an earlier release: run `tripod shard plan` again.")
        changes = self._parts.tree(Changes, self._day.changes)
        return ShortcutSearch(self._timetable, self._hierarchy, changes, self._workshop.threads, self._progress)


def _with_date(progress: Progress, date: dt.date) -> Progress:
    return lambda stage, total=None, /: progress(f"{stage}, {date}", total)

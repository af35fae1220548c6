"""A build spread over processes that share nothing but the store. Any step may be killed and run again."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from tripod.building.build import BuildResult, finish
from tripod.building.inputs import read_inputs
from tripod.building.passes import Passes
from tripod.building.plan import Plan, make_plan
from tripod.building.recipe import Recipe
from tripod.building.workshop import Workshop
from tripod.bundle import leases
from tripod.core.errors import TripodError


class ShardedPlan(Plan):
    shards: int
    replacing: str | None  # the version that was current, so that a late job cannot undo a newer build


class ShardedBuild:
    """In order: `plan`, each shard of pass 1, `merge`, each shard of pass 2, `finish`."""

    def __init__(self, workshop: Workshop, name: str) -> None:
        if not re.fullmatch(r"\w[\w.-]{0,99}", name, re.ASCII):
            raise TripodError("invalid_option", f"Cannot name a plan {name!r}: use letters, digits, '.', '-' and '_'.")
        self._workshop = workshop
        self._objects = workshop.store.objects
        self._name = name
        self._path = f"plans/{name}"

    def plan(self, recipe: Recipe, shards: int) -> ShardedPlan:
        """Read the input, and store the streets and timetables that the shards work on."""
        inputs = read_inputs(recipe, self._workshop.progress, self._workshop.threads)
        with leases.building(self._objects):
            replacing = self._workshop.store.current()
            plan = ShardedPlan(**dict(make_plan(self._workshop, inputs)), shards=shards, replacing=replacing)
            leases.hold_for_plan(self._objects, self._name)
            self._objects.write(self._path, [plan.pack()])
        return plan

    def run(self, number: int, shard: int) -> None:
        """Compute one shard of pass 1 or 2, for every timetable of the plan."""
        with self._resumed() as plan:
            if not 0 <= shard < plan.shards:
                raise TripodError(
                    "invalid_option",
                    f"The plan {self._name} has no shard {shard}: give an index from 0 to {plan.shards - 1}.",
                )
            for day in plan.first_days():
                Passes(self._workshop, plan, day, plan.shards).run_shard(number, shard)

    def merge(self) -> None:
        """Join the shards of pass 1, which pass 2 reads."""
        with self._resumed() as plan:
            for day in plan.first_days():
                Passes(self._workshop, plan, day, plan.shards).merge_first_pass()

    def finish(self) -> BuildResult:
        """Join the shards of pass 2, and add the version to the store without making it current."""
        with self._resumed() as plan:
            result = finish(self._workshop, plan, plan.shards)
            leases.release_plan(self._objects, self._name)
        return result

    @contextmanager
    def _resumed(self) -> Iterator[ShardedPlan]:
        plan = self.stored_plan()
        with leases.building(self._objects):
            leases.hold_for_plan(self._objects, self._name)
            yield plan

    def stored_plan(self) -> ShardedPlan:
        try:
            return ShardedPlan.unpack(self._objects.read(self._path) or b"")
        except ValueError:
            raise TripodError(
                "unknown_plan",
                f"The store {self._objects.name} has no plan {self._name}: run `tripod shard plan` first.",
            ) from None

"""Building a version from feeds and a map."""

import datetime as dt
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass

from tripod.building.inputs import read_inputs
from tripod.building.passes import Passes
from tripod.building.plan import Plan, make_plan
from tripod.building.read_ahead import map_reader
from tripod.building.recipe import FilePath, Recipe
from tripod.building.workshop import Workshop
from tripod.bundle import leases, naming
from tripod.bundle.manifest import DayEntry, DayTimetable, Effort, Manifest
from tripod.bundle.store import Store
from tripod.core.progress import Progress, silent
from tripod.streets.model import Mode


@dataclass(frozen=True)
class BuildResult:
    """The version built, and how many steps of each kind were computed or found in the store."""

    version: str
    dates: list[dt.date]
    computed: dict[str, int]
    reused: dict[str, int]


def build(
    gtfs: FilePath | Sequence[FilePath],
    osm: FilePath | None = None,
    *,
    date: str | dt.date | None = None,
    days: int = 1,
    effort: Effort = "full",
    change_seconds: int = 60,
    mode: Mode = "walk",
    speed: float | None = None,
    horizon_hour: int | None = None,
    blocks: bool = True,
    skip_unusable: bool = False,
    vehicles: str | Sequence[str] | None = None,
    without_routes: str | Sequence[str] | None = None,
    profile: str | None = None,
    name: str | None = None,
    threads: int | None = None,
    store: FilePath | Store | None = None,
    activate: bool = True,
    progress: Progress = silent,
) -> BuildResult:
    """Build a version that covers `days` dates from `date` (today in the first feed's zone), and make it current.

    Dates without service are left out. `speed` is in km/h. A date's timetable holds the trips that start
    before `horizon_hour` next morning; by default that follows the feeds' night trips. Each `profile` of a store has
    a current version of its own, and `name` is a label that stands for this version.
    Whatever the store holds from earlier builds, even killed ones, is reused.
    """
    recipe = Recipe.checked(
        gtfs=gtfs,
        osm=osm,
        date=date,
        days=days,
        effort=effort,
        change_seconds=change_seconds,
        mode=mode,
        speed=speed,
        horizon_hour=horizon_hour,
        blocks=blocks,
        skip_unusable=skip_unusable,
        vehicles=vehicles,
        without_routes=without_routes,
    )
    if name is not None:
        naming.check_label(name)
    store = store if isinstance(store, Store) else Store(store)
    workshop = Workshop(store if profile is None else store.for_profile(profile), threads, progress)
    with ExitStack() as stack:
        reader = stack.enter_context(map_reader(workshop, recipe))
        inputs = read_inputs(recipe, progress, workshop.threads)
        stack.enter_context(leases.building(workshop.store.objects))
        plan = make_plan(workshop, inputs, reader)
        del inputs  # the feeds' tables would add to the peak memory of the passes
        result = finish(workshop, plan)
        if name is not None:
            naming.set_label(store.objects, name, result.version)
        if activate:
            workshop.store.activate(result.version)
    return result


def finish(workshop: Workshop, plan: Plan, shards: int | None = None) -> BuildResult:
    """Do what is left of a plan, and add the version to the store without making it current."""
    finished = {day.searched: Passes(workshop, plan, day, shards).finish() for day in plan.first_days()}

    def entry(day: DayTimetable) -> DayEntry:
        search, shortcuts = finished[day.searched]
        return DayEntry(**dict(day), search=search, shortcuts=shortcuts)

    days, eves = list(map(entry, plan.days)), list(map(entry, plan.eves))
    version = workshop.store.add(Manifest(**dict(plan.description), days=days, eves=eves))
    return BuildResult(version, [day.date for day in days], dict(workshop.computed), dict(workshop.reused))

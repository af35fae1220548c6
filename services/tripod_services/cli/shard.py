"""`tripod shard`: the steps of a build that is spread over machines."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Annotated

import typer

from tripod.core.errors import TripodError
from tripod_services.cli.options import DEFAULT_STORE, StoreOption, ThreadsOption
from tripod_services.preprocessor.settings import GuardSettings, InputSettings
from tripod_services.process.flags import settings_command

if TYPE_CHECKING:
    from tripod.building.sharded import ShardedBuild

shard = typer.Typer(
    no_args_is_help=True,
    help="Build on several machines: plan, run --pass 1, merge, run --pass 2, publish. Any step may be repeated.",
)

NameOption = Annotated[
    str, typer.Option("--plan", envvar="TRIPOD_PLAN", metavar="NAME", help="Tells builds in one store apart.")
]
DEFAULT_NAME = "default"


@shard.command()
@settings_command
def plan(
    settings: InputSettings,
    shards: Annotated[int, typer.Option(min=1, max=10_000, help="Into how many pieces each pass is split.")],
    name: NameOption = DEFAULT_NAME,
) -> None:
    """Read the feeds and the map, and store the streets and timetables that the shards work on."""
    from tripod_services.preprocessor.sources import open_sources

    with open_sources(settings) as sources:
        (profile, recipe), *others = sources.recipes.items()
        if others:
            raise TripodError("invalid_option", "A sharded build makes one profile: give just one --profile.")
        with _step(settings.store, name, settings.threads, profile) as build:
            sources.refresh()
            build.plan(recipe, shards)


@shard.command()
def run(
    number: Annotated[int, typer.Option("--pass", min=1, max=2, help="Which of the two shortcut passes.")],
    index: Annotated[int, typer.Option(envvar="JOB_COMPLETION_INDEX", min=0, help="Which shard, counted from 0.")],
    name: NameOption = DEFAULT_NAME,
    threads: ThreadsOption = None,
    store: StoreOption = DEFAULT_STORE,
) -> None:
    """Compute one shard of a pass."""
    with _step(store, name, threads) as build:
        build.run(number, index)


@shard.command()
def merge(name: NameOption = DEFAULT_NAME, threads: ThreadsOption = None, store: StoreOption = DEFAULT_STORE) -> None:
    """Join the shards of pass 1, which pass 2 reads."""
    with _step(store, name, threads) as build:
        build.merge()


@shard.command()
@settings_command
def publish(
    settings: GuardSettings,
    name: NameOption = DEFAULT_NAME,
    threads: ThreadsOption = None,
    store: StoreOption = DEFAULT_STORE,
) -> None:
    """Join the shards of pass 2, check the version as the preprocessor does, and make it current."""
    from tripod.bundle.store import Store
    from tripod_services.preprocessor.guards import publish_guarded

    with _step(store, name, threads) as build:
        planned, version = build.stored_plan(), build.finish().version
        publish_guarded(Store(store), version, planned.replacing, settings, planned.days[0].date)
    print(f"Version {version} is current.")


@contextmanager
def _step(store: str, name: str, threads: int | None, profile: str | None = None) -> Iterator["ShardedBuild"]:
    from tripod.building.sharded import ShardedBuild
    from tripod.building.workshop import Workshop
    from tripod.bundle.store import Store
    from tripod_services.cli.progress import progress_bars
    from tripod_services.cli.summary import describe_steps

    with progress_bars() as progress:
        workshop = Workshop(Store(store, profile), threads, progress)
        yield ShardedBuild(workshop, name)
    print(f"Computed {describe_steps(workshop.computed)}. Reused {describe_steps(workshop.reused)}.")

"""`tripod build`."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from tripod_services.cli.options import DEFAULT_STORE, StoreOption, ThreadsOption


def build(
    gtfs: Annotated[list[Path], typer.Option(metavar="FEED", help="A GTFS zip or folder. Repeat it for more feeds.")],
    osm: Annotated[
        Path | None, typer.Option(metavar="FILE", help="An OpenStreetMap extract. Without one, walks are estimates.")
    ] = None,
    date: Annotated[
        str | None, typer.Option(metavar="YYYY-MM-DD", show_default="today", help="The first date to cover.")
    ] = None,
    days: Annotated[int, typer.Option(min=1, help="How many dates to cover.")] = 1,
    effort: Annotated[
        Literal["quick", "full"], typer.Option(help="Both are exact: quick builds faster, full answers faster.")
    ] = "full",
    change_seconds: Annotated[
        int, typer.Option(min=0, help="The time that a change of vehicles needs beyond its walk.")
    ] = 60,
    mode: Annotated[Literal["walk", "bike", "wheelchair"], typer.Option(help="How streets are travelled.")] = "walk",
    speed: Annotated[
        float | None,
        typer.Option(metavar="KMH", show_default="4.5; 15 by bike, 3.6 by wheelchair", help="The speed on streets."),
    ] = None,
    vehicles: Annotated[
        str | None, typer.Option(metavar="MODES", show_default="all", help="The vehicles to keep, as in bus,tram.")
    ] = None,
    without_route: Annotated[
        list[str] | None, typer.Option(metavar="ID", help="A route to leave out, as ID or FEED:ID. Repeat it for more.")
    ] = None,
    horizon_hour: Annotated[
        int | None,
        typer.Option(
            min=0,
            show_default="8, later with night trains",
            help="A date's timetable holds trips that start before this hour next day.",
        ),
    ] = None,
    blocks: Annotated[bool, typer.Option(help="Stay on board where a vehicle runs on in its block.")] = True,
    skip_unusable: Annotated[
        bool, typer.Option("--skip-unusable", help="Leave out the feeds that cannot be used, and report them.")
    ] = False,
    profile: Annotated[
        str | None, typer.Option(metavar="NAME", help="Keep the build as this profile, beside the store's others.")
    ] = None,
    name: Annotated[str | None, typer.Option(metavar="TEXT", help="A label that stands for the version.")] = None,
    activate: Annotated[bool, typer.Option(help="Make the version current.")] = True,
    threads: ThreadsOption = None,
    store: StoreOption = DEFAULT_STORE,
) -> None:
    """Build a version from GTFS feeds and a map, and make it current. What has not changed is reused."""
    from tripod.building import build as building
    from tripod.bundle.store import Store
    from tripod_services.cli.progress import progress_bars
    from tripod_services.cli.summary import print_build

    target = Store(store, profile)
    with progress_bars() as progress:
        result = building.build(
            gtfs,
            osm,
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
            without_routes=without_route,
            name=name,
            activate=activate,
            threads=threads,
            store=target,
            progress=progress,
        )
    print_build(target, result)

"""`tripod matrix`."""

from pathlib import Path
from typing import Annotated

import typer

from tripod_services.cli.analysis_options import PLACES, LiveOption
from tripod_services.cli.options import (
    DEFAULT_STORE,
    MaxStreetOption,
    MaxTripsOption,
    OutOption,
    ProfileOption,
    StoreOption,
    ThreadsOption,
    VersionOption,
)


def matrix(
    origins: Annotated[Path, typer.Argument(metavar="ORIGINS", help=PLACES)],
    destinations: Annotated[Path, typer.Argument(metavar="DESTINATIONS", help=PLACES)],
    depart: Annotated[str, typer.Option(metavar="TIME", help="Leave no earlier, as 2023-09-11T08:00.")],
    out: OutOption,
    pareto: Annotated[bool, typer.Option("--pareto", help="Write every trade-off, not only the fastest.")] = False,
    max_trips: MaxTripsOption = None,
    max_street_seconds: MaxStreetOption = None,
    live: LiveOption = True,
    version: VersionOption = None,
    profile: ProfileOption = None,
    threads: ThreadsOption = None,
    store: StoreOption = DEFAULT_STORE,
) -> None:
    """Write the fastest journey from every origin to every destination."""
    from tripod.planner.planner import Planner
    from tripod_services.cli.progress import compile_notice
    from tripod_services.cli.streaming import plain_warnings, protect_inputs, write_parts

    protect_inputs(out, origins, destinations)
    limits = {"max_trips": max_trips, "max_street_seconds": max_street_seconds, "live": live}
    planner = Planner.open(store, version, profile=profile)
    with plain_warnings(), compile_notice():
        parts = planner.stream_matrix(origins, destinations, depart, pareto, limits, threads)
    write_parts(parts, origins, out, "Searching from each origin")

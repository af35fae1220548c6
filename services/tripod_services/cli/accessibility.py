"""`tripod accessibility`."""

from typing import Annotated, Literal

import typer

from tripod_services.cli.analysis_options import (
    BoardOption,
    CutoffsOption,
    DepartOption,
    DestinationsArgument,
    LiveOption,
    MaxMinutesOption,
    OriginsArgument,
    PercentilesOption,
    WindowOption,
    listed,
)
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


def accessibility(
    origins: OriginsArgument,
    destinations: DestinationsArgument = None,
    *,
    depart: DepartOption,
    opportunities: Annotated[
        list[str], typer.Option(metavar="COLUMN,...", help="The destinations' columns to sum, such as jobs,schools.")
    ],
    cutoffs: CutoffsOption,
    out: OutOption,
    decay: Annotated[
        Literal["step", "linear", "exponential", "logistic"], typer.Option(help="How weight falls with travel time.")
    ] = "step",
    decay_minutes: Annotated[
        float | None, typer.Option(metavar="N", help="The linear decay's width, or the logistic's standard deviation.")
    ] = None,
    window_minutes: WindowOption = 1,
    percentiles: PercentilesOption = None,
    max_minutes: MaxMinutesOption = None,
    max_trips: MaxTripsOption = None,
    max_street_seconds: MaxStreetOption = None,
    board_seconds: BoardOption = 0,
    live: LiveOption = True,
    version: VersionOption = None,
    profile: ProfileOption = None,
    threads: ThreadsOption = None,
    store: StoreOption = DEFAULT_STORE,
) -> None:
    """Write how many jobs, schools or other opportunities each origin reaches within the cutoffs."""
    from tripod.planner.planner import Planner
    from tripod_services.cli.progress import compile_notice
    from tripod_services.cli.streaming import plain_warnings, protect_inputs, write_parts

    protect_inputs(out, origins, destinations)
    asked = {
        "opportunities": listed(opportunities),
        "cutoffs": listed(cutoffs),
        "decay": decay,
        "decay_minutes": decay_minutes,
        "window_minutes": window_minutes,
        "percentiles": listed(percentiles, "50"),
        "max_minutes": max_minutes,
        "max_trips": max_trips,
        "max_street_seconds": max_street_seconds,
        "board_seconds": board_seconds,
        "live": live,
    }
    planner = Planner.open(store, version, profile=profile)
    with plain_warnings(), compile_notice():
        stream = planner.stream_accessibility(origins, destinations, depart, asked, threads)
    write_parts(stream.parts, stream.origins, out, "Searching from each origin")

"""`tripod isochrones`."""

from pathlib import Path
from typing import Annotated

import typer

from tripod.core.errors import TripodError
from tripod_services.cli.analysis_options import (
    PLACES,
    BoardOption,
    CutoffsOption,
    DepartOption,
    LiveOption,
    PercentilesOption,
    WindowOption,
    listed,
)
from tripod_services.cli.options import (
    DEFAULT_STORE,
    MaxStreetOption,
    MaxTripsOption,
    ProfileOption,
    StoreOption,
    ThreadsOption,
    VersionOption,
)


def isochrones(
    origins: Annotated[Path | None, typer.Argument(metavar="ORIGINS", help=PLACES)] = None,
    *,
    origin: Annotated[
        str | None, typer.Option("--from", metavar="PLACE", help="One origin in place of a file: LAT,LON or stop:ID.")
    ] = None,
    depart: DepartOption,
    cutoffs: CutoffsOption,
    out: Annotated[Path, typer.Option(metavar="FILE", help="A .geojson, .gpkg or .parquet file to write.")],
    window_minutes: WindowOption = 1,
    percentiles: PercentilesOption = None,
    max_trips: MaxTripsOption = None,
    max_street_seconds: MaxStreetOption = None,
    board_seconds: BoardOption = 0,
    grid_meters: Annotated[int, typer.Option(metavar="N", help="The distance between sampled points.")] = 100,
    live: LiveOption = True,
    version: VersionOption = None,
    profile: ProfileOption = None,
    threads: ThreadsOption = None,
    store: StoreOption = DEFAULT_STORE,
) -> None:
    """Write the area that each origin reaches within each cutoff, as nested polygons."""
    from tripod.planner.messages.request import parse_place
    from tripod.planner.planner import Planner
    from tripod_services.cli.progress import compile_notice
    from tripod_services.cli.streaming import plain_warnings, protect_inputs, write_parts

    if (origins is None) == (origin is None):
        raise TripodError("invalid_request", "Give either a file of origins, or one place with --from.")
    protect_inputs(out, origins)
    asked = {
        "cutoffs": listed(cutoffs),
        "window_minutes": window_minutes,
        "percentiles": listed(percentiles, "50"),
        "max_trips": max_trips,
        "max_street_seconds": max_street_seconds,
        "board_seconds": board_seconds,
        "live": live,
        "grid_meters": grid_meters,
    }
    planner = Planner.open(store, version, profile=profile)
    with plain_warnings(), compile_notice():
        stream = planner.stream_isochrones(origins or parse_place(origin), depart, asked, threads)
    write_parts(stream.parts, stream.origins, out, "Drawing each origin's areas", "MultiPolygon")

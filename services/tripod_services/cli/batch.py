"""`tripod batch`."""

from pathlib import Path
from typing import Annotated

import typer

from tripod_services.cli.options import DEFAULT_STORE, ProfileOption, StoreOption, ThreadsOption, VersionOption


def batch(
    requests: Annotated[
        Path, typer.Argument(metavar="REQUESTS", help="A CSV, .xlsx, Parquet, JSON Lines or geodata file of requests.")
    ],
    out: Annotated[
        Path, typer.Option(metavar="FILE", help="A .csv, .parquet or .jsonl file; .geojson or .gpkg for a map of legs.")
    ],
    legs: Annotated[bool, typer.Option("--legs", help="Write a row for each leg, not for each journey.")] = False,
    geometry: Annotated[
        bool, typer.Option("--geometry", help="Write legs with their paths. A .parquet file is then GeoParquet.")
    ] = False,
    version: VersionOption = None,
    profile: ProfileOption = None,
    threads: ThreadsOption = None,
    store: StoreOption = DEFAULT_STORE,
) -> None:
    """Answer a file of requests, of any size.

    Columns: id (optional), from_lat and from_lon or from_stop, the same for to_, and depart or arrive.
    """
    from tripod.planner.planner import Planner
    from tripod.tables.geo.writing import is_map_file
    from tripod_services.cli.streaming import plain_warnings, protect_inputs, write_parts

    protect_inputs(out, requests)
    planner, drawn = Planner.open(store, version, profile=profile), geometry or is_map_file(out)
    with plain_warnings():
        parts = planner.stream_drawn_legs(requests, threads) if drawn else planner.stream_many(requests, legs, threads)
    write_parts(parts, requests, out, "Planning journeys", "LineString" if drawn else None)

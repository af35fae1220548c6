"""The options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

DEFAULT_STORE = "./tripod-store"

StoreOption = Annotated[
    str, typer.Option("--store", envvar="TRIPOD_STORE", metavar="STORE", help="A folder or an object-store URL.")
]
ThreadsOption = Annotated[
    int | None,
    typer.Option(
        "--threads", envvar="TRIPOD_THREADS", min=1, max=1024, show_default="all cores", help="Threads to use."
    ),
]
MaxTripsOption = Annotated[int | None, typer.Option("--max-trips", metavar="N", help="The most vehicles to take.")]
MaxStreetOption = Annotated[
    int | None, typer.Option("--max-street-seconds", metavar="N", help="The most time to walk or cycle, in all.")
]
OutOption = Annotated[Path, typer.Option("--out", metavar="FILE", help="A .csv, .parquet or .jsonl file to write.")]
VersionOption = Annotated[
    str | None, typer.Option("--version", metavar="VERSION", show_default="current", help="A version's name or label.")
]
ProfileOption = Annotated[
    str | None, typer.Option("--profile", metavar="NAME", help="A profile of the store, as named at its build.")
]

"""The arguments and options that the analyses share."""

from pathlib import Path
from typing import Annotated

import typer

PLACES = "A table with the columns id (optional), and lat and lon or stop; or geodata."

OriginsArgument = Annotated[Path, typer.Argument(metavar="ORIGINS", help=PLACES)]
DestinationsArgument = Annotated[
    Path | None, typer.Argument(metavar="DESTINATIONS", show_default="the origins", help="Another such file.")
]
DepartOption = Annotated[
    str, typer.Option("--depart", metavar="TIME", help="The first departure, as 2023-09-11T08:00.")
]
WindowOption = Annotated[
    int, typer.Option("--window-minutes", "--window", metavar="N", help="Leave in each of so many minutes.")
]
PercentilesOption = Annotated[
    list[str] | None,
    typer.Option("--percentiles", metavar="P,...", show_default="50", help="Of the window's travel times, 1 to 100."),
]
CutoffsOption = Annotated[list[str], typer.Option("--cutoffs", metavar="MINUTES,...", help="Such as 15,30,45.")]
MaxMinutesOption = Annotated[
    float | None, typer.Option("--max-minutes", metavar="N", help="Count a longer travel time as unreachable.")
]
BoardOption = Annotated[
    int, typer.Option("--board-seconds", metavar="N", help="The least wait for the first vehicle. R5 takes 60.")
]
LiveOption = Annotated[bool, typer.Option("--live/--no-live", help="Use live updates, if the store has any.")]


def listed(values: list[str] | None, default: str = "") -> list[str]:
    """The values of an option that takes several, with commas between them or by being repeated."""
    return [value.strip() for joined in values or [default] for value in joined.split(",") if value.strip()]

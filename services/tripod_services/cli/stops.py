"""`tripod stops`."""

import json
from typing import Annotated

import typer

from tripod.core.errors import TripodError
from tripod_services.cli.options import DEFAULT_STORE, ProfileOption, StoreOption, VersionOption
from tripod_services.cli.terminal import inert, stderr, stdout


def stops(
    words: Annotated[list[str], typer.Argument(help="Words of the name, or a whole id.", show_default=False)],
    limit: Annotated[int, typer.Option(metavar="N", min=1, max=1_000_000, help="The most stops to list.")] = 20,
    as_json: Annotated[bool, typer.Option("--json", help="Print the stops as JSON.")] = False,
    store: StoreOption = DEFAULT_STORE,
    version: VersionOption = None,
    profile: ProfileOption = None,
) -> None:
    """Find stops and stations by name, whatever the case and accents."""
    from rich.table import Column, Table

    from tripod.planner.planner import Planner

    text = " ".join(words)
    found = Planner.open(store, version, profile=profile).find_stops(text, limit + 1)
    if as_json:
        print(json.dumps(found[:limit], indent=2))
    if not found:
        raise TripodError("unknown_stop", f"No stop's name holds {text[:80]!r}: try fewer or shorter words.")
    if not as_json:
        columns = Column("Place", overflow="fold"), Column("Name", overflow="fold"), Column("At", no_wrap=True)
        table = Table(*columns, box=None, pad_edge=False)
        for stop in found[:limit]:
            table.add_row(
                inert(f"stop:{stop['stop']}"), inert(stop["name"] or ""), f"{stop['lat']:.5f},{stop['lon']:.5f}"
            )
        stdout.print(table)
    if len(found) > limit:
        stderr.print("More stops match: add a word, or raise --limit.")

"""`tripod route`."""

import json
from functools import partial
from typing import Annotated

import typer

from tripod.core.errors import TripodError
from tripod.search.queries import Algorithm
from tripod_services.cli.options import (
    DEFAULT_STORE,
    MaxStreetOption,
    MaxTripsOption,
    ProfileOption,
    StoreOption,
    VersionOption,
)
from tripod_services.cli.terminal import inert, stderr

_PLACE = "A stop's name, stop:ID or LAT,LON."


def route(
    origin: Annotated[str, typer.Option("--from", metavar="PLACE", help=_PLACE)],
    destination: Annotated[str, typer.Option("--to", metavar="PLACE", help=_PLACE)],
    depart: Annotated[
        str | None,
        typer.Option(metavar="TIME", show_default="now", help="Leave no earlier, as 08:00 or 2023-09-11T08:00."),
    ] = None,
    arrive: Annotated[str | None, typer.Option(metavar="TIME", help="Arrive no later.")] = None,
    algorithm: Annotated[
        Algorithm, typer.Option(help="mctb: every trade-off. bm-tb: those within the slacks. tb: arrival and trips.")
    ] = "bm-tb",
    arrival_slack: Annotated[float, typer.Option(help="How many times as long as the fastest journey.")] = 1.25,
    trip_slack: Annotated[float, typer.Option(help="How many times as many trips.")] = 1.25,
    window: Annotated[int, typer.Option(metavar="MINUTES", help="Also leave later, or arrive earlier.")] = 0,
    max_trips: MaxTripsOption = None,
    max_street_seconds: MaxStreetOption = None,
    shortlist: Annotated[
        bool | None,
        typer.Option(
            "--shortlist/--all",
            show_default="--shortlist for the table, else --all",
            help="Only the journeys worth showing, or the exact answer.",
        ),
    ] = None,
    live: Annotated[bool, typer.Option(help="Use live updates, if the store has any.")] = True,
    legs: Annotated[bool, typer.Option(help="Give each journey's legs.")] = True,
    as_json: Annotated[bool, typer.Option("--json", help="Print the reply as JSON.")] = False,
    as_geojson: Annotated[bool, typer.Option("--geojson", help="Print the legs' paths as GeoJSON.")] = False,
    store: StoreOption = DEFAULT_STORE,
    version: VersionOption = None,
    profile: ProfileOption = None,
) -> None:
    """Print the journeys between two places."""
    if depart is not None and arrive is not None:
        raise typer.BadParameter("give --depart or --arrive, not both.")
    if as_json and as_geojson:
        raise typer.BadParameter("give --json or --geojson, not both.")
    if as_geojson and not legs:
        raise typer.BadParameter("--geojson draws the legs, so leave out --no-legs.")

    from tripod.planner.messages.reply import refusal
    from tripod.planner.planner import Planner
    from tripod.planner.replying.geojson import to_geojson
    from tripod_services.cli.itinerary import print_reply
    from tripod_services.cli.progress import compile_notice
    from tripod_services.cli.shorthand import best_ends, full_time, places_named

    as_table = not (as_json or as_geojson)
    shortlist = as_table if shortlist is None else shortlist
    with compile_notice():
        try:
            planner = Planner.open(store, version, profile=profile)
            origins, destinations = places_named(planner, origin), places_named(planner, destination)
        except TripodError as error:
            if as_json and error.status in ("unknown_stop", "unknown_profile"):  # statuses of a reply
                print(json.dumps(refusal(None, error.status, error.message), indent=2))
            raise
        ask = partial(
            planner.route,
            depart=full_time(planner, depart) if arrive is None else None,
            arrive=None if arrive is None else full_time(planner, arrive),
            algorithm=algorithm,
            arrival_slack=arrival_slack,
            trip_slack=trip_slack,
            window_minutes=window,
            max_trips=max_trips,
            max_street_seconds=max_street_seconds,
            live=live,
            geometry=as_geojson,
        )
        ends = best_ends(ask, origins, destinations, arrive_by=arrive is not None)
        reply = ask(*ends, shortlist=shortlist, legs=legs or as_table)
    if as_json:
        print(json.dumps(reply.to_dict(), indent=2))
    if reply.status != "ok":
        raise TripodError(reply.status, reply.message or "")
    if as_geojson:
        print(json.dumps(to_geojson(reply.to_dict())))
        if reply.message:
            stderr.print(inert(reply.message), soft_wrap=True)
    elif as_table:
        left_out = len(ask(*ends, legs=False).journeys) - len(reply.journeys) if shortlist else 0
        print_reply(reply, directions=legs, left_out=left_out)

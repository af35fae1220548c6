"""`tripod route`."""

import json
from typing import Annotated

import typer

from tripod.core.errors import TripodError
from tripod.search.queries import Algorithm
from tripod_services.cli.options import DEFAULT_STORE, MaxStreetOption, MaxTripsOption, StoreOption

_PLACE = "LAT,LON or stop:ID."


def route(
    origin: Annotated[str, typer.Option("--from", metavar="PLACE", help=_PLACE)],
    destination: Annotated[str, typer.Option("--to", metavar="PLACE", help=_PLACE)],
    depart: Annotated[str | None, typer.Option(metavar="TIME", help="Leave no earlier, as 2023-09-11T08:00.")] = None,
    arrive: Annotated[str | None, typer.Option(metavar="TIME", help="Arrive no later.")] = None,
    algorithm: Annotated[
        Algorithm, typer.Option(help="mctb: every trade-off. bm-tb: those within the slacks. tb: arrival and trips.")
    ] = "bm-tb",
    arrival_slack: Annotated[float, typer.Option(help="How many times as long as the fastest journey.")] = 1.25,
    trip_slack: Annotated[float, typer.Option(help="How many times as many trips.")] = 1.25,
    window: Annotated[int, typer.Option(metavar="MINUTES", help="Also leave later, or arrive earlier.")] = 0,
    max_trips: MaxTripsOption = None,
    max_street_seconds: MaxStreetOption = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the reply as JSON.")] = False,
    as_geojson: Annotated[bool, typer.Option("--geojson", help="Print the legs' paths as GeoJSON.")] = False,
    store: StoreOption = DEFAULT_STORE,
) -> None:
    """Print the journeys between two places."""
    if (depart is None) == (arrive is None):
        raise typer.BadParameter("give either --depart or --arrive.")
    if as_json and as_geojson:
        raise typer.BadParameter("give --json or --geojson, not both.")

    from tripod.planner.planner import Planner
    from tripod.planner.replying.geojson import to_geojson
    from tripod_services.cli.itinerary import print_journeys
    from tripod_services.cli.progress import compile_notice

    with compile_notice():
        reply = Planner.open(store).route(
            origin,
            destination,
            depart=depart,
            arrive=arrive,
            algorithm=algorithm,
            arrival_slack=arrival_slack,
            trip_slack=trip_slack,
            window_minutes=window,
            max_trips=max_trips,
            max_street_seconds=max_street_seconds,
            geometry=as_geojson,
        )
    if as_json:
        print(json.dumps(reply.to_dict(), indent=2))
    if reply.status != "ok":
        raise TripodError(reply.status, reply.message or "")
    if as_geojson:
        print(json.dumps(to_geojson(reply.to_dict())))
    elif not as_json:
        print_journeys(reply.journeys)

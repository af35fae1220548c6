"""`tripod demo`."""

import csv
import datetime as dt
from itertools import permutations
from pathlib import Path

from tripod.core.errors import TripodError
from tripod_services.cli.terminal import stderr, stdout

FOLDER = Path("tripod-demo")


def demo() -> None:
    """Generate a sample town in ./tripod-demo, build it and plan a journey."""
    from tripod.building.build import build
    from tripod.planner.planner import Planner
    from tripod_services.cli.itinerary import print_reply
    from tripod_services.cli.progress import progress_bars
    from tripod_services.sample.town import write_town

    date, store = dt.date.today(), FOLDER / "store"
    town = write_town(FOLDER, date)
    start, end, clock = town.showcase
    depart = f"{date}T{clock}"
    stderr.print(f"Wrote a sample town to {FOLDER}/, as {town.gtfs.name} and {town.osm.name}.", soft_wrap=True)
    with progress_bars() as progress:
        build(town.gtfs, town.osm, date=date, store=store, progress=progress)
        reply = Planner.open(store).route(town.places[start], town.places[end], depart=depart)
    if reply.status != "ok":
        raise TripodError(reply.status, reply.message or "")

    stdout.print(f"\nFrom {start} to {end}, leaving at {clock} or later:", style="bold")
    print_reply(reply)
    stdout.print("\nNo journey here beats another on all three of arrival, trips and walking.\n")

    requests = FOLDER / "requests.csv"
    _write_requests(requests, town.places, depart)
    origin, destination = ("{},{}".format(*town.places[name]) for name in (start, end))
    stdout.print("Try next:", style="bold")
    for command in (
        f"export TRIPOD_STORE={store}",
        f"tripod route --from {origin} --to {destination} --depart {depart} --algorithm mctb --all",
        f"tripod batch {requests} --out {FOLDER / 'journeys.csv'}",
        "tripod serve    # a map in your browser",
    ):
        stdout.print(f"  {command}", soft_wrap=True)
    stdout.print("Then your own city:", style="bold")
    stdout.print("  tripod build --gtfs FEED.zip --osm CITY.osm.pbf --store my-city")


def _write_requests(path: Path, places: dict[str, tuple[float, float]], depart: str) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["id", "from_lat", "from_lon", "to_lat", "to_lon", "depart"])
        writer.writerows([f"{a} to {b}", *places[a], *places[b], depart] for a, b in permutations(places, 2))

"""Reading the feeds, choosing the dates, and identifying each input by its content."""

import datetime as dt
from collections.abc import Iterator
from itertools import compress, pairwise
from pathlib import Path
from typing import IO, NamedTuple
from zoneinfo import ZoneInfo

import polars as pl

from tripod.building.recipe import Recipe
from tripod.bundle.manifest import Input, checksum
from tripod.core.errors import TripodError
from tripod.core.progress import Progress
from tripod.core.threads import map_in_order
from tripod.gtfs.package import open_package, reading
from tripod.gtfs.rider import route_names
from tripod.gtfs.schedule import Schedule, read_schedule


class Inputs(NamedTuple):
    recipe: Recipe
    schedule: Schedule
    dates: list[dt.date]  # those asked for that have service
    eves: list[dt.date]  # those that have none, before a date that has
    feeds: list[Input]
    osm: Input | None


def read_inputs(recipe: Recipe, progress: Progress, threads: int = 1) -> Inputs:
    """This finds most mistakes, before the store is touched."""
    osm = _describe_map(recipe.osm) if recipe.osm else None
    schedule = read_schedule(recipe.gtfs, recipe.rider, progress, recipe.skip_unusable, threads)
    _check_selection(schedule, recipe)
    first = recipe.date or dt.datetime.now(ZoneInfo(schedule.timezone)).date()
    asked = [first + dt.timedelta(day) for day in range(recipe.days + 1)]
    runs = list(map(schedule.runs_on, asked))
    dates = list(compress(asked[:-1], runs))
    if not dates:
        schedule.day(first, recipe.horizon_hour)  # raises the error that names the dates with service
    eves = [date for date, (today, tomorrow) in zip(asked, pairwise(runs), strict=False) if tomorrow and not today]
    return Inputs(recipe, schedule, dates, eves, list(map_in_order(_describe_feed, schedule.files, threads)), osm)


def _check_selection(schedule: Schedule, recipe: Recipe) -> None:
    known = {name for column in route_names() for name in schedule.lines.select(column).to_series()}
    if unknown := [route for route in recipe.without_routes if route not in known]:
        namesakes = schedule.lines.filter(pl.col("name") == unknown[0])["id"].head(5)
        fix = f"the line of that name has the id {' or '.join(namesakes)}" if len(namesakes) else "give a route_id"
        raise TripodError("invalid_option", f"Cannot build without the route {unknown[0]!r}, which no feed has: {fix}.")
    if not schedule.has_trips:
        modes = ", ".join(schedule.lines["mode"].unique().sort())
        raise TripodError(
            "invalid_option",
            f"No trip is left for the mode {recipe.mode} with these vehicles and routes: the feeds have {modes}.",
        )


def _describe_feed(path: Path) -> Input:
    """A zip counts as it is, and a folder as its tables in the order of their names."""
    with reading(path):
        if not path.is_dir():
            return Input(kind="gtfs", name=path.name, size=path.stat().st_size, hash=checksum(_pieces(path.open("rb"))))
        with open_package(path) as tables:
            members = [tables[name] for name in sorted(tables)]
            digest = checksum(piece for member in members for piece in _pieces(member.open()))
            return Input(kind="gtfs", name=path.resolve().name, size=sum(one.size for one in members), hash=digest)


def _describe_map(path: Path) -> Input:
    try:
        return Input(kind="osm", name=path.name, size=path.stat().st_size, hash=checksum(_pieces(path.open("rb"))))
    except OSError as error:
        raise TripodError(
            "map_not_found", f"Cannot read the map {path} ({error.strerror}); give an OpenStreetMap extract, or none."
        ) from error


def _pieces(file: IO[bytes]) -> Iterator[bytes]:
    with file:
        while piece := file.read(1 << 20):
            yield piece

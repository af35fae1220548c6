"""Places and times as a person types them: a stop by its name, a time without its date."""

import datetime as dt
import math
import re
from collections.abc import Callable
from itertools import product
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np
import polars as pl

from tripod.core.errors import TripodError
from tripod.core.geo import meters_between
from tripod.planner.messages.reply import Reply
from tripod.planner.planner import Planner
from tripod.planner.searching.stops import folded
from tripod_services.cli.terminal import stderr
from tripod_services.gateway.places import without_twins

MOST_MATCHES = 1000
MOST_CHOICES = 8
ONE_PLACE_METERS = 300  # stops of one name within this of the middle one, as on the sides of a square

Ends = tuple[str, str]

_CLOCK = re.compile(r"\d\d?:\d\d(:\d\d)?\s*([AP]M)?", re.IGNORECASE)
_COORDINATES = re.compile(r"[-+\d.e\s]*,[-+\d.e,\s]*", re.IGNORECASE)


def places_named(planner: Planner, text: str) -> list[str]:
    """`LAT,LON` or `stop:ID`, as `Planner.route` takes it. Any other text is a stop's name, or words of it.

    Several stops that share a name and lie together are all meant, like the platforms of a station.
    """
    if text[:5].lower() == "stop:" or _COORDINATES.fullmatch(text):
        return [text]
    matches = planner.find_stops(text, MOST_MATCHES)
    if not matches:
        sentence = f"No stop is named {text[:80]!r}: look for it with `tripod stops WORDS`, or write LAT,LON."
        raise TripodError("unknown_stop", sentence)
    wanted, *names = pl.select(folded(pl.lit(pl.Series([text, *(stop["name"] for stop in matches)])))).to_series()
    named = list(zip(names, matches, strict=True))
    closest = (
        [(name, stop) for name, stop in named if name == wanted]
        or [(name, stop) for name, stop in named if stop["stop"] == text]
        or named
    )
    stops = [stop for _, stop in closest]
    if len({name for name, _ in closest}) > 1 or _radius(stops) > ONE_PLACE_METERS:
        raise _ambiguous(text, without_twins(stops))
    return [f"stop:{stop['stop']}" for stop in stops]


def best_ends(ask: Callable[..., Reply], origins: list[str], destinations: list[str], arrive_by: bool) -> Ends:
    """The pair whose best journey arrives first, or for arrive-by leaves last; then by trips and street time."""

    def merit(ends: Ends) -> tuple[float, ...]:
        values = [
            (-one.departure.timestamp() if arrive_by else one.arrival.timestamp(), one.trips, one.street_seconds)
            for one in ask(*ends, window_minutes=0, geometry=False, legs=False).journeys
        ]
        return min(values, default=(math.inf,))

    pairs = list(product(origins, destinations))
    return min(pairs, key=merit) if len(pairs) > 1 else pairs[0]


def full_time(planner: Planner, text: str | None) -> str | dt.datetime:
    """No time is now, and `08:00` is today's. A timetable that is over, or yet to start, lends its nearest date."""
    if text is not None and not _CLOCK.fullmatch(text.strip()):
        return text
    now, dates = dt.datetime.now(ZoneInfo(planner.bundle.timezone)), planner.bundle.dates
    date = min(max(now.date(), dates[0]), dates[-1])
    if date != now.date():
        stderr.print(f"The timetable does not cover today: using {date}.", soft_wrap=True)
    elif text is None:
        return now
    return f"{date}T{text.strip() if text else format(now, '%H:%M')}"


def _radius(stops: list[dict[str, Any]]) -> float:
    """How far the middle stop is from the furthest."""
    lat, lon = (np.array([stop[axis] for stop in stops]) for axis in ("lat", "lon"))
    return meters_between(lat[:, None], lon[:, None], lat, lon).max(axis=1).min()


def _ambiguous(text: str, stops: list[dict[str, Any]]) -> TripodError:
    names = [stop["name"] for stop in stops]
    choices = [
        f"stop:{stop['stop']} ({stop['name']}"
        + (f" at {stop['lat']:.4f},{stop['lon']:.4f})" if names.count(stop["name"]) > 1 else ")")
        for stop in stops[:MOST_CHOICES]
    ]
    choices += ["another that `tripod stops` lists"] if len(stops) > MOST_CHOICES else []
    listed = f"{', '.join(choices[:-1])} or {choices[-1]}"
    return TripodError("unknown_stop", f"Several stops match {text[:80]!r}: write {listed}.")

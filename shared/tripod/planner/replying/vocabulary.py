"""The parts that replies repeat, made when first used: stops, trips, headsigns and minutes."""

import datetime as dt
from collections.abc import Callable
from functools import cache, partial
from typing import Any
from zoneinfo import ZoneInfo

import polars as pl

from tripod.bundle.bundle import Bundle
from tripod.bundle.manifest import Part
from tripod.core.arrays import Int32Array
from tripod.planner.replying.columns import Glossary, plain_times
from tripod.planner.searching.stops import Stops

Fields = dict[str, Any]


class Vocabulary:
    """A live version takes over what its schedule's has made. It holds no bundle, so a replaced one goes at once."""

    def __init__(self, bundle: Bundle, stops: Stops) -> None:
        network, live = bundle.manifest.network, bundle.manifest.live

        def glossary(name: str, of: Callable[[pl.DataFrame], Glossary], added: Part | None, *parts: Part) -> Glossary:
            """The rows that a live version adds are its own, and come last."""
            table = getattr(bundle, name)
            count = getattr(bundle.schedule(), name).height if added else table.height
            known = bundle.shared(f"{name} in words", lambda: of(table.head(count)), *parts)
            return known.followed_by(count, of(table.slice(count))) if added else known

        added_trips, added_headsigns = (live.added_trips, live.added_headsigns) if live else (None, None)
        self.place_count = stops.table.height
        self.places = bundle.shared("stops in words", lambda: _places(stops.table), network.locations)
        self.trips = glossary("trips", partial(_trips, bundle.lines), added_trips, network.trips, network.lines)
        self.headsigns = glossary("headsigns", _headsigns, added_headsigns, network.headsigns)
        self.minutes = _minutes(bundle.timezone)
        self.place: Callable[[int], Fields] = self.places.words["plain"]

    def times(self, start: int, seconds: Int32Array) -> list[str]:
        """ISO 8601 with the local offset, for times that count from the Unix time `start`."""
        return plain_times(self.minutes, (seconds.astype("int64") + start).tolist())


def _places(stops: pl.DataFrame) -> Glossary:
    return Glossary.of(partial(stops.select("stop", "name", "lat", "lon").row, named=True)).remembered()


def _trips(lines: pl.DataFrame, trips: pl.DataFrame) -> Glossary:
    ids, line_of, line_at = trips["id"], trips["line"], cache(lines.select("mode", "name", "id", "color").row)

    def trip(row: int) -> Fields:
        mode, name, line_id, color = line_at(line_of.item(row))
        fields = {"mode": mode, "route": name, "route_id": line_id, "trip_id": ids.item(row)}
        return fields | {"color": color} if color else fields

    return Glossary.of(trip).remembered()


def _headsigns(headsigns: pl.DataFrame) -> Glossary:
    return Glossary.of(headsigns["text"].item).remembered()


@cache
def _minutes(timezone: str) -> Glossary:
    zone = ZoneInfo(timezone)
    return Glossary.of(lambda minute: dt.datetime.fromtimestamp(60 * minute, zone).isoformat()).remembered()

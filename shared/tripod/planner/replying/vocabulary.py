"""The parts that replies repeat, made once: stops, trips and times."""

import datetime as dt
from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any
from zoneinfo import ZoneInfo

import polars as pl

from tripod.bundle.bundle import Bundle
from tripod.core.arrays import Int32Array
from tripod.planner.searching.stops import Stops

Fields = dict[str, Any]

_KEPT = 1 << 16
_SECONDS = [f"{second:02}" for second in range(60)]


class Vocabulary:
    """The caches hold no reference to this object, so a replaced bundle is released at once."""

    def __init__(self, bundle: Bundle, stops: Stops) -> None:
        places = stops.table.select("stop", "name", "lat", "lon")
        self.place: Callable[[int], Fields] = lru_cache(_KEPT)(lambda row: places.row(row, named=True))
        self.trip: Callable[[int], Fields] = lru_cache(_KEPT)(partial(_trip, bundle.trips, bundle.lines))
        self.headsign: Callable[[int], str] = lru_cache(_KEPT)(bundle.headsigns["text"].item)
        self._minute = lru_cache(_KEPT)(partial(_around_seconds, ZoneInfo(bundle.timezone)))

    def times(self, start: int, seconds: Int32Array) -> list[str]:
        """ISO 8601 with the local offset, for times that count from the Unix time `start`."""
        minute = self._minute
        return [_SECONDS[time % 60].join(minute(time // 60)) for time in (seconds.astype("int64") + start).tolist()]


def _trip(trips: pl.DataFrame, lines: pl.DataFrame, row: int) -> Fields:
    trip = trips.row(row, named=True)
    line = lines.row(trip["line"], named=True)
    fields = {"mode": line["mode"], "route": line["name"], "route_id": line["id"], "trip_id": trip["id"]}
    return fields | {"color": line["color"]} if line["color"] else fields


def _around_seconds(zone: ZoneInfo, minute: int) -> tuple[str, str]:
    text = dt.datetime.fromtimestamp(60 * minute, zone).isoformat()
    return text[:17], text[19:]

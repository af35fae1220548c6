"""What the map page suggests for a few typed letters: stops, and the streets and places of the bundle's own map."""

import threading
from collections import OrderedDict
from typing import Any

import polars as pl

from tripod.bundle.bundle import Bundle
from tripod.core.geo import meters_between
from tripod.planner.planner import Planner
from tripod.planner.searching.stops import folded

SUGGESTIONS = 8
MOST_WORDS = 16
TWIN_METERS = 200  # such as the stops on both sides of a street, which a list cannot tell apart
NEAR_METERS = 1500
KEPT_MAPS = 4

Suggestion = dict[str, Any]


class PlaceSearch:
    """Thread-safe. It keeps the folded names of the last few maps."""

    def __init__(self) -> None:
        self._names: OrderedDict[str, pl.DataFrame] = OrderedDict()
        self._lock = threading.Lock()

    def suggest(self, planner: Planner, text: str) -> list[Suggestion]:
        """The closest names first. A stop has `stop`; the rest have `kind`, and `near` to tell namesakes apart."""
        wanted = pl.select(folded(pl.lit(text))).item()
        has_words = [pl.col("folded").str.contains(word, literal=True) for word in wanted.split()[:MOST_WORDS]]
        schema = {"stop": pl.String, "name": pl.String, "lat": pl.Float64, "lon": pl.Float64}
        stops = pl.DataFrame(without_twins(planner.find_stops(text, 5 * SUGGESTIONS)), schema)
        named = self._names_of(planner.bundle).filter(pl.all_horizontal(has_words or False))
        found = pl.concat([stops.with_columns(folded=folded(pl.col("name"))), named], how="diagonal_relaxed")
        name = pl.col("folded")
        starts_a_word = (" " + name).str.contains(f" {wanted}", literal=True)
        rank = (pl.col("stop").ne_missing(text), name != wanted, ~starts_a_word, name.str.len_chars())
        best = found.sort(rank, maintain_order=True).head(SUGGESTIONS).drop("folded").to_dicts()
        return [row if row["stop"] else row | {"near": _nearest_stop(planner.bundle, row)} for row in best]

    def _names_of(self, bundle: Bundle) -> pl.DataFrame:
        key = bundle.schedule_version  # live versions come and go without changing the map
        with self._lock:
            if key not in self._names:
                self._names[key] = bundle.place_names.with_columns(folded=folded(pl.col("name")))
                if len(self._names) > KEPT_MAPS:
                    self._names.popitem(last=False)
            self._names.move_to_end(key)
            return self._names[key]


def without_twins(stops: list[Suggestion]) -> list[Suggestion]:
    """The first of each few stops that share a name and a spot."""

    def are_twins(one: Suggestion, other: Suggestion) -> bool:
        ends = one["lat"], one["lon"], other["lat"], other["lon"]
        return one["name"] == other["name"] and bool(meters_between(*ends) < TWIN_METERS)

    kept: list[Suggestion] = []
    for stop in stops:
        if not any(are_twins(stop, other) for other in kept):
            kept.append(stop)
    return kept


def _nearest_stop(bundle: Bundle, place: Suggestion) -> str | None:
    stops = bundle.locations.head(bundle.manifest.stop_count)
    meters = meters_between(place["lat"], place["lon"], stops["lat"].to_numpy(), stops["lon"].to_numpy())
    return stops["name"][int(meters.argmin())] if meters.min() < NEAR_METERS else None

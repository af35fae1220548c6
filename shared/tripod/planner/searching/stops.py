"""Stops and stations by id and by name."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
import polars as pl

from tripod.core.arrays import Int32Array, offsets
from tripod.core.errors import TripodError
from tripod.core.network import Places
from tripod.gtfs.model import STATION, STOP

POINT = -1  # in place of a location: the coordinates that a request gave


class Stops:
    """A bundle's locations. Each has a label that finds it again: its id, or FEED:ID where the id is shared."""

    def __init__(self, locations: pl.DataFrame) -> None:
        qualified = pl.concat_str("feed", "id", separator=":")
        shared = pl.col("id").is_duplicated() | pl.col("id").is_in(qualified.implode())
        self.table = locations.with_columns(qualified=qualified, stop=pl.when(shared).then(qualified).otherwise("id"))
        self.parent: Int32Array = locations["parent"].fill_null(POINT).to_numpy(writable=True)

    def look_up(self, names: Sequence[str | None]) -> tuple[Int32Array, dict[int, TripodError]]:
        """The location that each name means, and by position what is wrong with those that mean none."""
        found = [POINT if name is None else self._find(name) for name in names]
        unknown = {row: name for row, name in enumerate(names) if name is not None and found[row] == POINT}
        return np.array(found, np.int32), {row: self._explain(name) for row, name in unknown.items()}

    def platforms(self, locations: Int32Array) -> Places:
        """The stops at which each location's journeys begin or end. A POINT has none."""
        return self._platforms.take(locations + 1)

    def search(self, text: str, limit: int) -> list[dict[str, Any]]:
        """Stations and lone stops that have this id, or whose names hold every word; the closest names first."""
        wanted = pl.select(folded(pl.lit(text))).item()
        has_words = [pl.col("folded").str.contains(word, literal=True) for word in wanted.split()[:16]]
        has_id = pl.col("stop") == text
        matches = self._searchable.filter(has_id | pl.all_horizontal(has_words or False))
        rank = (~has_id, ~pl.col("folded").str.starts_with(wanted), pl.col("folded").str.len_chars(), "stop")
        return matches.sort(rank).head(limit).select("stop", "name", "lat", "lon").to_dicts()

    @cached_property
    def _platforms(self) -> Places:
        """Place 0 is empty, and place `n + 1` is location `n`."""
        kind = self.table["kind"].to_numpy()
        stops = np.flatnonzero(kind == STOP)
        in_station = stops[(self.parent[stops] != POINT) & (kind[self.parent[stops]] == STATION)]
        place = np.concatenate([stops, self.parent[in_station]]) + 1
        vertex = np.concatenate([stops, in_station])[np.argsort(place, kind="stable")].astype(np.int32)
        first = offsets(np.bincount(place, minlength=len(kind) + 1)).astype(np.int32)
        return Places(first, vertex, np.zeros_like(vertex))

    @cached_property
    def _usable(self) -> pl.DataFrame:
        return self.table.with_row_index("location").filter(np.diff(self._platforms.place_first_link)[1:] > 0)

    @cached_property
    def _location_named(self) -> dict[str, int]:
        return {name: row for column in ("stop", "qualified") for name, row in self._usable[column, "location"].rows()}

    @cached_property
    def _labels_of_id(self) -> dict[str, list[str]]:
        shared = self._usable.filter(pl.col("stop") != pl.col("id"))
        return dict(shared.group_by("id").agg("stop").rows())

    @cached_property
    def _searchable(self) -> pl.DataFrame:
        return self._usable.filter(pl.col("parent").is_null()).with_columns(folded=folded(pl.col("name")))

    def _find(self, name: str) -> int:
        """A table may write `stop:ID`, as a place is written elsewhere, but an id that begins so comes first."""
        return self._location_named.get(name, self._location_named.get(name.removeprefix("stop:"), POINT))

    def _explain(self, name: str) -> TripodError:
        if labels := self._labels_of_id.get(name) or self._labels_of_id.get(name.removeprefix("stop:")):
            return TripodError("unknown_stop", f"Several feeds use the id {name!r}: write {' or '.join(labels)}.")
        sentence = f"No stop, or station with platforms, has the id {name[:80]!r}: give a stop_id from stops.txt."
        return TripodError("unknown_stop", sentence)


def folded(text: pl.Expr) -> pl.Expr:
    """Without case, accents or punctuation, so that "sao bento" finds "São Bento"."""
    letters = text.str.normalize("NFKD").str.replace_all(r"\p{Mn}", "").str.to_lowercase()
    return letters.str.replace_all(r"[\W_]+", " ").str.strip_chars()

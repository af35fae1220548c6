"""Turning the rules for particular lines and trips into rules between twins of stops (see `changes`).

A *kind* of call is a stop with as much of the call's line and trip as some rule at that stop names. Kinds that the
rules treat alike share a twin.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import polars as pl

from tripod.core.arrays import NEVER, BoolArray, Int32Array, Int64Array, group_by, owners, ranges
from tripod.core.network import FORBIDDEN, ChangeRules, Trips
from tripod.gtfs.model import ANY, USUAL

StreetSeconds = Callable[[Int32Array, Int32Array], Int32Array]  # for pairs of different stops

KIND = ["stop", "line", "trip"]
SIDES = (("source", "from"), ("target", "to"))


class Rulebook(NamedTuple):
    """A network's rules for changing, whatever the date."""

    stop_count: int
    stop_rules: ChangeRules
    trip_rules: pl.DataFrame  # `TRIP_RULES`
    street_seconds: StreetSeconds


class Twins(NamedTuple):
    twin_stop: Int32Array
    event_twin: Int32Array
    rules: ChangeRules


def find_twins(book: Rulebook, trips: Trips, trip_row: Int32Array, trip_line: Int32Array) -> Twins:
    """As few twins as tell apart the changes that these trips allow."""
    stops = np.arange(book.stop_count, dtype=np.int32)
    if book.trip_rules.is_empty():
        return Twins(stops, trips.event_stop, book.stop_rules)
    calls, kinds = _kinds_of_calls(book, trips, trip_row, trip_line)
    general = pl.DataFrame(dict(zip(("source", "target", "seconds"), book.stop_rules[1:], strict=True)))
    exceptions = _exceptions(book.trip_rules, general, kinds)
    exceptions = exceptions.filter(_decides_a_change(book, trips, calls, kinds.height, exceptions))
    kind_twin, own_stop = _share_twins(book.stop_count, kinds, exceptions)
    twin_stop, event_twin = np.append(stops, own_stop), trips.event_stop.copy()
    event_twin[calls["event"].to_numpy()] = kind_twin[calls["kind"].to_numpy()]

    twins = pl.DataFrame({"stop": twin_stop, "twin": np.arange(len(twin_stop), dtype=np.int32)})
    for end, _ in SIDES:
        general = general.join(twins, left_on=end, right_on="stop").with_columns(pl.col("twin").alias(end)).drop("twin")
    own = exceptions.select(*(pl.Series(end, kind_twin[exceptions[side]]) for end, side in SIDES), "seconds")
    rules = pl.concat([own, general]).unique(["source", "target"], keep="first").filter(pl.col("seconds") != USUAL)
    return Twins(twin_stop, event_twin, ChangeRules(book.stop_rules.change_seconds, *(c.to_numpy() for c in rules)))


def _kinds_of_calls(
    book: Rulebook, trips: Trips, trip_row: Int32Array, trip_line: Int32Array
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The `event` and `kind` of each call at a stop with such rules, and the kinds."""
    named = pl.concat(
        book.trip_rules.select(stop=end, line=f"{side}_line", trip=f"{side}_trip") for end, side in SIDES
    ).unique()
    events = np.flatnonzero(np.isin(trips.event_stop, named["stop"].to_numpy()))
    owner = owners(trips.trip_first_event)[events]
    calls = pl.DataFrame(
        {"event": events, "stop": trips.event_stop[events], "line": trip_line[owner], "trip": trip_row[owner]}
    )
    for name in ("line", "trip"):
        known = named.select("stop", name, known=True).unique()
        calls = calls.join(known, on=["stop", name], how="left", maintain_order="left")
        calls = calls.with_columns(pl.when("known").then(name).otherwise(ANY)).drop("known")
    kinds = calls.select(KIND).unique().sort(KIND).with_row_index("kind")
    return calls.join(kinds, on=KIND), kinds


def _exceptions(rules: pl.DataFrame, general: pl.DataFrame, kinds: pl.DataFrame) -> pl.DataFrame:
    """The pairs of kinds, `from` and `to`, whose `seconds` are not the `general` ones of their stops."""
    blank = {name: pl.lit(ANY, pl.Int32).alias(name) for name in ("line", "trip")}
    names = pl.concat(kinds.with_columns(left_out) for left_out in (blank["line"], blank["trip"], [*blank.values()]))
    names, pairs = names.unique(), rules.with_row_index("precedence")
    for end, side in SIDES:
        pairs = pairs.join(names.rename({"kind": side}), left_on=[end, f"{side}_line", f"{side}_trip"], right_on=KIND)
    pairs = pairs.sort("precedence").unique(["from", "to"], keep="first")
    pairs = pairs.join(general.rename({"seconds": "general"}), on=["source", "target"], how="left")
    return pairs.with_columns(pl.col("general").fill_null(USUAL)).filter(pl.col("seconds") != pl.col("general"))


def _decides_a_change(
    book: Rulebook, trips: Trips, calls: pl.DataFrame, kind_count: int, pairs: pl.DataFrame
) -> BoolArray:
    """Whether some arrival and departure of the two kinds allow a change under one rule and not under the other."""
    source, target = pairs["source"].to_numpy(), pairs["target"].to_numpy()
    street = np.zeros(pairs.height, np.int64)
    if (apart := source != target).any():
        street[apart] = book.street_seconds(source[apart], target[apart])
    gaps = [_gaps(pairs[name].to_numpy(), street, book.stop_rules.change_seconds) for name in ("seconds", "general")]

    event, kind = calls["event"].to_numpy(), calls["kind"].to_numpy().astype(np.int64)
    departures = np.sort((kind << 32) + trips.event_departure[event])
    first, order = group_by(kind, kind_count)
    counts = np.diff(first)[pairs["from"].to_numpy()]
    pair = np.repeat(np.arange(pairs.height), counts)
    arrival = trips.event_arrival[event[order[ranges(first[pairs["from"].to_numpy()], counts)]]]
    ready = (pairs["to"].to_numpy().astype(np.int64)[pair] << 32) + arrival
    one, other = (departures.searchsorted(ready + gap[pair]) for gap in gaps)
    return np.bincount(pair[one != other], minlength=pairs.height) > 0


def _gaps(seconds: Int32Array, street: Int64Array, change_seconds: int) -> Int64Array:
    least = np.where(seconds == USUAL, street + change_seconds, np.maximum(street, seconds))
    return np.where(seconds == FORBIDDEN, NEVER, least)


def _share_twins(stop_count: int, kinds: pl.DataFrame, exceptions: pl.DataFrame) -> tuple[Int32Array, Int32Array]:
    """Each kind's twin, and the stop of each new twin. A kind without exceptions stays at its stop."""
    own: dict[int, set[tuple[str, int, int]]] = {}
    for source, target, seconds in exceptions["from", "to", "seconds"].rows():
        own.setdefault(source, set()).add(("to", target, seconds))
        own.setdefault(target, set()).add(("from", source, seconds))
    kind_twin = kinds["stop"].to_numpy().copy()
    twins: dict[tuple[int, object], int] = {}
    for kind in sorted(own):
        kind_twin[kind] = twins.setdefault((kind_twin[kind], frozenset(own[kind])), stop_count + len(twins))
    return kind_twin, np.array([stop for stop, _ in twins], np.int32)

"""Street times and gaps between stops, as the shortcut search needs them.

A change from `u` to `v` needs a gap between arrival and departure. Its *excess* is that gap less the street
time. A witness that walks on to another stop will change vehicles under other rules than the candidate,
so it must have the seconds to spare by which the excess may be larger.
"""

from typing import NamedTuple, Self

import numpy as np

from tripod.core.arrays import NEVER, BoolArray, IndexArray, Int32Array, group_by, offsets, ranges
from tripod.core.jit import kernel, step
from tripod.core.network import FORBIDDEN, ChangeRules, Places
from tripod.core.patches import all_patches
from tripod.streets.routing.buckets import Buckets, scan_buckets, scan_nearby
from tripod.streets.routing.hierarchy import Hierarchy
from tripod.streets.routing.upward import Ascent, Climb, climb


class StopStreets(NamedTuple):
    """Gives rows of street times between stops. The whole matrix would not fit for a country."""

    ascent: Ascent
    buckets: Buckets
    stops: Places

    @classmethod
    def of(cls, hierarchy: Hierarchy, twin_stop: Int32Array | None = None, towards: bool = False) -> Self:
        """Rows from a stop, or `towards` it. Twins count as stops."""
        if twin_stop is None:
            twin_stop = np.arange(hierarchy.stop_count, dtype=np.int32)
        ascent = hierarchy.arriving if towards else hierarchy.leaving
        buckets = hierarchy.from_stops if towards else hierarchy.to_stops
        if len(twin_stop) > hierarchy.stop_count:
            first, twins = group_by(twin_stop, hierarchy.stop_count)
            counts = np.diff(first)[buckets.stop]
            entries = twins[ranges(first[buckets.stop], counts)]
            buckets = Buckets(offsets(counts)[buckets.first], entries, np.repeat(buckets.seconds, counts))
        return cls(ascent, buckets, Places.at_vertices(twin_stop))

    def between(self, source: Int32Array, target: Int32Array) -> Int32Array:
        """The street time of each pair."""
        stop_count = len(self.stops.link_vertex)
        first, order = group_by(source, stop_count)
        seconds, row, state = np.zeros(len(order), np.int32), np.empty(stop_count, np.int32), Climb.over(self.ascent)
        apart = self.stops.link_vertex[source] != self.stops.link_vertex[target]
        for stop in np.unique(source[apart]).tolist():
            street_row(self, state, stop, NEVER, row)
            pairs = order[first[stop] : first[stop + 1]]
            seconds[pairs] = row[target[pairs]]
        return seconds


class Gaps(NamedTuple):
    change_seconds: int
    stop_first_rule: IndexArray
    rule_target: Int32Array
    rule_gap: Int32Array  # NEVER if forbidden
    least_excess_out: Int32Array  # stop -> over all changes from it
    most_excess_out: Int32Array
    least_excess_in: Int32Array  # stop -> over all changes to it
    most_excess_in: Int32Array


class Row(NamedTuple):
    """Street times to every stop, of which only some patches are not NEVER."""

    seconds: Int32Array
    patches: BoolArray

    @classmethod
    def over(cls, stop_count: int) -> Self:
        return cls(np.empty(stop_count, np.int32), all_patches(stop_count))


@kernel
def nearby_row(streets: StopStreets, state: Climb, places: Places, place: int, limit: int, row: Row) -> None:
    """The street time from a place to each stop, or NEVER from `limit` on."""
    scan_nearby(streets.buckets, state, climb(streets.ascent, places, place, state), limit, row.seconds, row.patches)


@kernel
def street_row(streets: StopStreets, state: Climb, stop: int, limit: int, row: Int32Array) -> None:
    """The street time from one stop to each, or NEVER from `limit` on."""
    scan_buckets(streets.buckets, state, climb(streets.ascent, streets.stops, stop, state), limit, row)


def settle_gaps(streets: StopStreets, rules: ChangeRules) -> Gaps:
    stop_count = len(streets.stops.link_vertex)
    first, order = group_by(rules.rule_source, stop_count)
    source, target, least = rules.rule_source[order], rules.rule_target[order], rules.rule_seconds[order]
    street = streets.between(source, target)
    gap = np.where(least == FORBIDDEN, NEVER, np.maximum(street, least)).astype(np.int32)
    excess = np.where(gap == NEVER, NEVER, gap - street)
    extremes = []
    for end in (source, target):
        for extreme in (np.minimum, np.maximum):
            extremes.append(np.full(stop_count, rules.change_seconds, np.int32))
            extreme.at(extremes[-1], end[street < NEVER], excess[street < NEVER])
    return Gaps(rules.change_seconds, first, target, gap, *extremes)


@step
def gap_row(gaps: Gaps, stop: int, column: IndexArray, street: Int32Array, row: Int32Array) -> None:
    """The gap from one stop to each column, given its street times; NEVER where no change is possible."""
    for target in range(len(row)):
        row[target] = min(street[target] + gaps.change_seconds, NEVER)
    for rule in range(gaps.stop_first_rule[stop], gaps.stop_first_rule[stop + 1]):
        ruled = column[gaps.rule_target[rule]]
        row[ruled] = gaps.rule_gap[rule] if street[ruled] < NEVER else NEVER


@step
def spare_to_start_at(gaps: Gaps, source: int, boarded: int) -> int:
    """The seconds that a witness must have in hand if it first walks from the source to another stop."""
    return max(0, gaps.most_excess_in[boarded] - gaps.least_excess_in[source]) if boarded != source else 0


@step
def spare_to_end_at(gaps: Gaps, alighted: int, target: int) -> int:
    """The seconds that a witness must have in hand if it ends with a walk from another stop to the target."""
    return max(0, gaps.most_excess_out[alighted] - gaps.least_excess_out[target]) if alighted != target else 0

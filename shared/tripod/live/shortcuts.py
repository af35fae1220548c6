"""A live timetable's shortcuts: found again for the trips that a change can reach, and the schedule's for the rest.

A candidate and its witnesses use only events at or after its boarding. So a trip that starts after every changed
trip has ended, by its old times and its new ones, keeps its shortcuts. docs/live.md has the argument in full.
"""

from typing import NamedTuple

import numpy as np
import polars as pl

from tripod.bundle.bundle import BundleDay
from tripod.core.arrays import NEVER, BoolArray, Int32Array, Int64Array, offsets, owners, ranges
from tripod.gtfs.model import Labels
from tripod.live.timetable import LiveTimetable
from tripod.shortcuts.model import Shortcuts
from tripod.shortcuts.passes import ShortcutSearch
from tripod.timetable.model import RANK_BITS, Timetable
from tripod.timetable.twins import Rulebook


class RuleReach(NamedTuple):
    """How far a change is felt through the rules for routes and trips, which each timetable prunes for itself."""

    stops: Int32Array  # where such a rule starts
    seconds: int  # the longest gap of a change from there, with its rule or without

    @classmethod
    def of(cls, book: Rulebook) -> "RuleReach":
        source, target, own = (book.trip_rules[name].to_numpy() for name in ("source", "target", "seconds"))
        if not len(source):
            return cls(source, 0)
        street, general = book.street_seconds(source, target), book.stop_rules
        walk = street[street < NEVER].max(initial=0) + general.change_seconds
        return cls(np.unique(source), int(max(walk, own.max(), general.rule_seconds.max(initial=0))))


def live_shortcuts(
    schedule: BundleDay, live: LiveTimetable, search: ShortcutSearch, now: int, reach: RuleReach
) -> Shortcuts:
    """`now` counts from the date's start."""
    old, new = schedule.search.timetable, live.assembled.timetable
    old_trip = _same_trips(old, schedule.labels, new, live.assembled.labels, live.differs)
    gone = np.ones(len(old.trip_first_event) - 1, np.bool_)
    gone[old_trip[old_trip >= 0]] = False
    settled = max(now, _ends(old)[gone].max(initial=now), _ends(new)[old_trip < 0].max(initial=now)) + reach.seconds
    if np.isin(live.new_stops, reach.stops).any():  # the schedule's twins took no account of such an arrival
        settled = NEVER
    is_early = new.event_departure[new.trip_first_event[:-1]] <= settled
    found = search.first_trips(
        np.bincount(owners(new.route_first_trip)[is_early], minlength=len(new.route_first_trip) - 1)
    )

    lengths, stays = np.diff(new.trip_first_event), old_trip >= 0
    new_event = np.zeros(len(old.event_stop), np.uint32)
    new_event[ranges(old.trip_first_event[old_trip[stays]], lengths[stays])] = np.flatnonzero(np.repeat(stays, lengths))
    kept, first = schedule.search.shortcuts, old.trip_first_event[old_trip[~is_early]]
    events, early_event = ranges(first, lengths[~is_early]), np.repeat(is_early, lengths)
    counts = np.empty(len(early_event), np.uint32)
    counts[early_event], counts[~early_event] = found.event_count, np.diff(kept.event_first)[events]
    start = kept.event_first[first]
    taken, is_found = (
        ranges(start, kept.event_first[first + lengths[~is_early]] - start),
        np.repeat(early_event, counts),
    )
    target, street_seconds = np.empty(len(is_found), np.uint32), np.empty(len(is_found), np.int32)
    target[is_found], target[~is_found] = found.target, new_event[kept.target[taken]]
    street_seconds[is_found], street_seconds[~is_found] = found.street_seconds, kept.street_seconds()[taken]
    return Shortcuts.of(offsets(counts), target, street_seconds)


def _ends(timetable: Timetable) -> Int32Array:
    return timetable.event_arrival[timetable.trip_first_event[1:] - 1]


def _same_trips(
    old: Timetable, old_labels: Labels, new: Timetable, new_labels: Labels, differs: BoolArray
) -> Int64Array:
    """For each new trip, the old one that joins the same unchanged runs and picks up at the same calls, or -1."""
    old_trips = _trips(old, old_labels, old_labels.trip_number).with_row_index("old")
    new_trips = _trips(new, new_labels, np.where(differs[new_labels.trip_number], -1, new_labels.trip_number))
    matched = new_trips.join(old_trips, on=["runs", "boardings"], how="left", maintain_order="left")
    return matched["old"].cast(pl.Int64).fill_null(-1).to_numpy()


def _trips(timetable: Timetable, labels: Labels, numbers: Int32Array) -> pl.DataFrame:
    parts = pl.DataFrame({"trip": timetable.event_trip[labels.trip_first_event[:-1]], "runs": numbers})
    boardings = np.diff(
        offsets(timetable.call_can_board[timetable.event_slot >> RANK_BITS].view(np.uint8))[timetable.trip_first_event]
    )
    return parts.group_by("trip", maintain_order=True).agg("runs").select("runs").with_columns(boardings=boardings)

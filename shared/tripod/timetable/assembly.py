"""From a day's GTFS trips, with their links and rules, to a timetable that the searches can use as it is."""

from typing import NamedTuple

import numpy as np

from tripod.core.arrays import BoolArray, Int32Array
from tripod.core.network import Trips
from tripod.gtfs.model import Labels, Links, events_of, take_trips
from tripod.timetable.changes import Changes, calling_at
from tripod.timetable.grouping import group_into_routes
from tripod.timetable.model import Timetable
from tripod.timetable.seated import Joined, join_linked
from tripod.timetable.twins import Rulebook, find_twins


class Assembled(NamedTuple):
    timetable: Timetable
    changes: Changes
    labels: Labels  # in the order of the timetable's stop events


def assemble(
    book: Rulebook, row_line: Int32Array, trips: Trips, labels: Labels, links: Links, since: int | None = None
) -> Assembled:
    """`row_line` has the line of each row that labels name. Trips that end before `since` are left out."""
    twin_stop, event_twin, rules = find_twins(book, trips, labels.trip_row, row_line[labels.trip_row])
    joined = join_linked(trips._replace(event_stop=event_twin), links)
    if since is not None:
        joined = _only(joined, joined.trips.event_arrival[joined.trips.trip_first_event[1:] - 1] >= since)
    at_twins, order = group_into_routes(joined.trips, len(twin_stop))
    _, parts = events_of(joined.trip_first_part, order)
    return Assembled(
        calling_at(at_twins, twin_stop[at_twins.call_stop].astype(np.uint32), book.stop_count),
        Changes.of(twin_stop, at_twins.call_stop, rules),
        labels.take(joined.part_origin[parts]),
    )


def _only(joined: Joined, wanted: BoolArray) -> Joined:
    chosen = np.flatnonzero(wanted)
    first_part, parts = events_of(joined.trip_first_part, chosen)
    return Joined(take_trips(joined.trips, chosen), first_part, joined.part_origin[parts])

"""Staying seated, as trips that the searches can ride without knowing of it.

Linked trips are laid end to end as a *through trip*. Doing that with whole blocks would leave one trip to a route, so
a through trip goes on only until it has been to every stop that its vehicle will ever reach: to alight at the same
stop later gains nothing. Its last trips only set down, and are held again for those who board them. A circle line
thus becomes one route of two laps.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tripod.core.arrays import Int32Array, offsets
from tripod.core.limits import MAX_TRIP_STOPS
from tripod.core.network import Trips
from tripod.gtfs.model import Links, take_trips


class Through(NamedTuple):
    trips: tuple[int, ...]
    boarded: int  # how many of them, from the first, pick up


class Joined(NamedTuple):
    trips: Trips
    trip_first_part: Int32Array  # one more entry ends the last trip
    part_origin: Int32Array  # the trips that went in


def join_linked(trips: Trips, links: Links) -> Joined:
    """The through trips and the trips without links, in the order of the trips that they start with."""
    count = len(trips.trip_first_event) - 1
    if not len(links.source):
        return Joined(trips, np.arange(count + 1, dtype=np.int32), np.arange(count, dtype=np.int32))
    alone = np.setdiff1d(np.arange(count), links).tolist()
    linked = {through for way in _ways(links) for through in _cut(trips, way)}
    throughs = sorted([*linked, *(Through((trip,), 1) for trip in alone)])
    origin = np.array([trip for through in throughs for trip in through.trips], np.int32)
    picks_up = [part < through.boarded for through in throughs for part in range(len(through.trips))]
    first_part = offsets(np.array([len(through.trips) for through in throughs])).astype(np.int32)

    first, stop, arrival, departure, can_board, can_alight = take_trips(trips, origin)
    can_board &= np.repeat(picks_up, np.diff(first))
    seams = np.delete(first, first_part)
    can_board[seams - 1] = can_alight[seams] = False
    departure[seams - 1], arrival[seams] = arrival[seams - 1], departure[seams]  # each trip may claim the layover
    return Joined(Trips(first[first_part], stop, arrival, departure, can_board, can_alight), first_part, origin)


def _ways(links: Links) -> Iterator[Through]:
    """Ways along the links, such that from each trip one of them leads to any trip that can be reached."""
    following: dict[int, list[int]] = {}
    for source, target in zip(links.source.tolist(), links.target.tolist(), strict=True):
        following.setdefault(source, []).append(target)
    portions = {trip for targets in following.values() if len(targets) > 1 for trip in targets}
    for root in following.keys() - set(links.target.tolist()) | portions:
        own = 1  # after the train divides, each portion is a root itself
        trip, before, waiting = root, {root: root}, [root]
        while len(following.get(trip, ())) == 1:
            trip, own = following[trip][0], own + 1
        while waiting:
            trip = waiting.pop()
            fresh = [target for target in following.get(trip, ()) if target not in before]
            before |= dict.fromkeys(fresh, trip)
            waiting += fresh
            if not fresh:
                way = [trip]
                while way[-1] != root:
                    way.append(before[way[-1]])
                yield Through(tuple(reversed(way)), own)


def _cut(trips: Trips, way: Through) -> Iterator[Through]:
    """Overlapping through trips, in which each trip of the way is held about twice at most."""
    needed, start = _last_needed(trips, way.trips), 0
    sizes = np.cumsum([0, *(trips.trip_first_event[trip + 1] - trips.trip_first_event[trip] for trip in way.trips)])
    while start < way.boarded:
        fitting = int(sizes.searchsorted(sizes[start] + MAX_TRIP_STOPS, "right")) - 2
        last = min(needed[max(start, min(needed[start], way.boarded) - 1)], fitting)
        end = start + 1
        while end < way.boarded and needed[end] <= last:
            end += 1
        yield Through(way.trips[start : last + 1], end - start)
        start = end


def _last_needed(trips: Trips, way: tuple[int, ...]) -> list[int]:
    """For each position of the way, the last one that brings its passengers to a stop for the first time."""
    first_visit: dict[int, int] = {}
    needed = []
    for position in reversed(range(len(way))):
        needed.append(max(first_visit.values(), default=position))
        events = slice(trips.trip_first_event[way[position]] + 1, trips.trip_first_event[way[position] + 1])
        first_visit |= dict.fromkeys(trips.event_stop[events][trips.event_can_alight[events]].tolist(), position)
    return needed[::-1]

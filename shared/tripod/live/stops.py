"""Which call of a run each stop update speaks of, and at which platform it now is."""

from collections.abc import Sequence

from tripod.gtfs.model import NOT_AVAILABLE
from tripod.live.catalogue import Catalogue
from tripod.live.fields import Note, absolute_time
from tripod.live.runs import Call
from tripod.live.snapshots import Message


def place_updates(
    catalogue: Catalogue, feed: str, calls: list[Call], updates: Sequence[Message], note: Note
) -> dict[int, Message]:
    """The stop updates by position. Calls move to the platforms that they name."""
    position_of = {call.sequence: position for position, call in reversed(list(enumerate(calls)))}
    placed, cursor = {}, 0
    for index, update in enumerate(updates):
        position = position_of.get(update.stop_sequence) if update.HasField("stop_sequence") else None
        stop_id, assigned = update.stop_id, update.stop_time_properties.assigned_stop_id
        if stop_id and not (assigned and position is not None):
            station = catalogue.station_of.get((feed, stop_id))
            if position is None or catalogue.stop_station[calls[position].stop] != station:
                position = _by_id(catalogue, feed, calls, updates[index : index + 2], cursor)
                if position is not None and update.HasField("stop_sequence"):
                    note("repaired", "stop updates whose stop_sequence and stop_id disagree, placed by the id")
        if position is None:
            note("skipped", "stop updates that name no one call of their trip")
            continue
        placed[position], cursor = update, position + 1
        for beside in () if update.HasField("stop_sequence") else (position - 1, position + 1):
            if 0 <= beside < len(calls) and calls[beside].stop == calls[position].stop:  # one halt, listed twice
                placed.setdefault(beside, update)
        platform = catalogue.stop_of.get((feed, assigned or stop_id))
        if assigned and platform is None:
            note("skipped", "assigned stops that the static feed does not have")
        if platform is not None and platform != calls[position].stop:
            note("read", "calls at another platform")
            _move(catalogue, calls[position], platform)
    return placed


def _by_id(catalogue: Catalogue, feed: str, calls: list[Call], updates: Sequence[Message], cursor: int) -> int | None:
    """The position for the first of these updates. On a loop, its time or the update after it tells which visit."""
    visits, *following = (_visits(catalogue, feed, calls, update.stop_id) for update in updates)
    visits = [position for position in visits if position >= cursor] or visits
    if len(visits) > 1 and (time := absolute_time(updates[0])):
        return min(visits, key=lambda position: abs(calls[position].scheduled_arrival - time))
    if len(visits) > 1 and following and following[0]:
        visits = [position for position in visits if position < following[0][-1]]
    return visits[0] if len(visits) == 1 else None


def _visits(catalogue: Catalogue, feed: str, calls: list[Call], stop_id: str) -> list[int]:
    stop, station = catalogue.stop_of.get((feed, stop_id)), catalogue.station_of.get((feed, stop_id))
    exact = [position for position, call in enumerate(calls) if call.stop == stop]
    return exact or [position for position, call in enumerate(calls) if catalogue.stop_station[call.stop] == station]


def _move(catalogue: Catalogue, call: Call, platform: int) -> None:
    call.stop = platform
    if catalogue.stop_closed[platform]:
        call.pickup = call.drop_off = NOT_AVAILABLE

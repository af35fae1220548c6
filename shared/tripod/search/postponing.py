"""Ties go to the rider: a journey leaves as late as it can between the same stops, without arriving later.

McTB boards the earliest trip, and may then wait hours for a rare one. Rules for changing depend on both routes, so the
latest way to make each ride is found for every route that makes it, from the last ride back to the first.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tripod.core.arrays import NEVER
from tripod.core.jit import kernel, signed, step
from tripod.core.scratch import with_room
from tripod.timetable.changes import Changes, gap_between
from tripod.timetable.model import Timetable, call_and_rank, event_at

LAST = -1

# The latest trip from one call of a route to another that still finishes the journey, and the way that follows it.
WAY = np.dtype([(name, np.int32) for name in ("board", "alight", "rank", "departure", "next")])


class Network(NamedTuple):
    timetable: Timetable
    changes: Changes  # always of the real timetable
    backward: bool


@kernel
def postpone(network: Network, journeys: NDArray[Any], rides: NDArray[Any]) -> None:
    """Change the journeys and their rides in place."""
    timetable, ways = network.timetable, np.empty(64, WAY)
    for journey in journeys:
        own = rides[journey.first_ride : journey.first_ride + journey.trips]
        first = end = 0
        for number in range(len(own) - 1, -1, -1):
            ride = own[number]
            first_call, stop_call = timetable.stop_first_call, timetable.stop_call
            source, target = timetable.event_stop[ride.board], timetable.event_stop[ride.alight]
            board = stop_call[first_call[source] : first_call[source + 1]]
            alight = stop_call[first_call[target] : first_call[target + 1]]
            ways = with_room(ways, end + len(board) * len(alight))
            deadline = journey.arrival - ride.street_after if number == len(own) - 1 else NEVER
            first, end = end, _list_ways(network, board, alight, ride.street_after, deadline, ways, first, end)
        latest = LAST
        for way in range(first, end):
            if ways[way].departure - own[0].street_before > journey.departure:
                latest, journey.departure = way, ways[way].departure - own[0].street_before
        if latest != LAST:
            _take(network, ways, latest, own)


@step
def _list_ways(
    network: Network,
    boarded: NDArray[Any],
    alighted: NDArray[Any],
    street_after: int,
    deadline: int,
    ways: NDArray[Any],
    first: int,
    end: int,
) -> int:
    """Add the ways that arrive by the deadline, or with none, in time for one from `first` to `end`."""
    timetable, count = network.timetable, end
    for board in boarded:
        route_end = timetable.route_first_call[timetable.call_route[board] + 1]
        for alight in alighted:
            if board < alight < route_end and timetable.call_can_board[board] and timetable.call_can_alight[alight]:
                way, latest = ways[count], deadline if deadline < NEVER else -NEVER
                way.board, way.alight, way.next = board, alight, LAST
                for after in range(first, end):
                    gap = _gap(network, alight, ways[after].board, street_after)
                    if gap < NEVER and ways[after].departure - gap > latest:
                        way.next, latest = after, ways[after].departure - gap
                way.rank = _latest_trip(timetable, alight, latest)
                if way.rank >= 0:
                    way.departure = timetable.event_departure[event_at(timetable, board, way.rank)]
                    count += 1
    return count


@step
def _take(network: Network, ways: NDArray[Any], index: int, rides: NDArray[Any]) -> None:
    """After the first ride there is nothing to gain by waiting, so each takes its route's next trip."""
    timetable = network.timetable
    for number in range(len(rides)):
        way, ride = ways[index], rides[number]
        rank = signed(way.rank)
        if number > 0:
            before = rides[number - 1].alight
            call, _ = call_and_rank(timetable.event_slot[before])
            ready = timetable.event_arrival[before] + _gap(network, call, way.board, ride.street_before)
            while rank > 0 and timetable.event_departure[event_at(timetable, way.board, rank - 1)] >= ready:
                rank -= 1
        ride.board, ride.alight = event_at(timetable, way.board, rank), event_at(timetable, way.alight, rank)
        index = way.next


@step
def _gap(network: Network, alighted: int, boarded: int, street_seconds: int) -> int:
    if network.backward:
        last = len(network.timetable.call_stop) - 1
        alighted, boarded = last - boarded, last - alighted
    return gap_between(network.changes, alighted, boarded, street_seconds)


@step
def _latest_trip(timetable: Timetable, call: int, time: int) -> int:
    """The rank of the last trip that arrives at the call by that time, or -1."""
    low, high = 0, signed(timetable.call_trip_count[call])
    while low < high:
        middle = (low + high) >> 1
        in_time = timetable.event_arrival[event_at(timetable, call, middle)] <= time
        low, high = (middle + 1, high) if in_time else (low, middle)
    return low - 1

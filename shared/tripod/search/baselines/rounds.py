"""What all round-based searches share: the network, labels, marked stops and the routes to scan."""

from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from tripod.core.arrays import BoolArray, IndexArray, Int32Array, Int64Array, group_by
from tripod.core.jit import step
from tripod.core.network import StreetGraph
from tripod.core.scratch import OutOfRoomError
from tripod.timetable.model import Timetable

NO_LABEL = -1
NO_CALL = np.iinfo(np.uint32).max

LABEL = np.dtype(
    [
        ("vertex", np.uint32),
        ("arrival", np.int32),
        ("street_seconds", np.int32),
        ("trips", np.int32),
        ("parent", np.int32),  # the label that boarded the last trip
        ("board", np.uint32),  # that trip's stop events
        ("alight", np.uint32),
        ("is_dominated", np.int32),
    ]
)


class Transfers(NamedTuple):
    first: IndexArray
    head: IndexArray
    seconds: Int32Array

    @classmethod
    def along(cls, graph: StreetGraph, backward: bool = False) -> Self:
        tail, head = (graph.edge_target, graph.edge_source) if backward else (graph.edge_source, graph.edge_target)
        first, order = group_by(tail, graph.vertex_count)
        return cls(first, head[order].astype(np.uint32), graph.edge_seconds[order])


class Network(NamedTuple):
    timetable: Timetable
    transfers: Transfers
    change_seconds: int


class Journal(NamedTuple):
    """Every label of a query, in the order made."""

    labels: NDArray[Any]
    size: Int64Array

    @classmethod
    def with_room(cls, labels: int) -> Self:
        return cls(np.empty(labels, LABEL), np.zeros(1, np.int64))


class Marks(NamedTuple):
    """The stops that were improved, and from them the routes to scan."""

    stop_is_marked: BoolArray
    route_first_call: IndexArray  # NO_CALL unless the route is to be scanned

    @classmethod
    def over(cls, timetable: Timetable) -> Self:
        stops, routes = len(timetable.stop_first_call) - 1, len(timetable.route_first_call) - 1
        return cls(np.zeros(stops, np.bool_), np.empty(routes, np.uint32))


@step
def new_label(journal: Journal, vertex: int, arrival: int, street: int, parent: int, board: int, alight: int) -> int:
    index = journal.size[0]
    if index == len(journal.labels):
        raise OutOfRoomError
    label = journal.labels[index]
    label.vertex, label.arrival, label.street_seconds, label.is_dominated = vertex, arrival, street, False
    label.parent, label.board, label.alight = parent, board, alight
    label.trips = 0 if parent == NO_LABEL else journal.labels[parent].trips + 1
    journal.size[0] = index + 1
    return index


@step
def walked_label(journal: Journal, label: Any, vertex: int, seconds: int) -> int:
    arrival, street = label.arrival + seconds, label.street_seconds + seconds
    return new_label(journal, vertex, arrival, street, label.parent, label.board, label.alight)


@step
def collect_routes(timetable: Timetable, marks: Marks) -> bool:
    """Find each route's first call at a marked stop, and unmark the stops. Tell whether any was marked."""
    for route in range(len(marks.route_first_call)):
        marks.route_first_call[route] = NO_CALL
    any_marked = False
    for stop in range(len(marks.stop_is_marked)):
        if marks.stop_is_marked[stop]:
            marks.stop_is_marked[stop], any_marked = False, True
            for call in timetable.stop_call[timetable.stop_first_call[stop] : timetable.stop_first_call[stop + 1]]:
                route = timetable.call_route[call]
                marks.route_first_call[route] = min(marks.route_first_call[route], call)
    return any_marked


@step
def calls_to_scan(timetable: Timetable, marks: Marks, route: int) -> range:
    return range(marks.route_first_call[route], timetable.route_first_call[route + 1])

"""A network as plain arrays: what the importers produce and the algorithms start from.

Times are whole seconds. Stops are numbered from 0, and stop `s` is vertex `s` of the street graph.
"""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from tripod.core.arrays import BoolArray, Float64Array, Int32Array, offsets, ranges

FORBIDDEN = -1


class Trips(NamedTuple):
    """Trips in any order. Times never decrease along a trip, and are negative before the day's start."""

    trip_first_event: Int32Array  # trip -> its first stop event; one more entry ends the last trip
    event_stop: Int32Array
    event_arrival: Int32Array
    event_departure: Int32Array
    event_can_board: BoolArray
    event_can_alight: BoolArray


class StreetGraph(NamedTuple):
    """A directed graph. Zero seconds, parallel edges and unreachable vertices are allowed."""

    stop_count: int
    vertex_count: int
    edge_source: Int32Array
    edge_target: Int32Array
    edge_seconds: Int32Array


class ChangeRules(NamedTuple):
    """The gap that a change of vehicles needs, with at most one rule for each ordered pair of stops."""

    change_seconds: int  # added to the street time where no rule applies
    rule_source: Int32Array
    rule_target: Int32Array
    rule_seconds: Int32Array  # the least gap, or FORBIDDEN

    @classmethod
    def uniform(cls, change_seconds: int) -> Self:
        """The same change time everywhere."""
        return cls(change_seconds, np.empty(0, np.int32), np.empty(0, np.int32), np.empty(0, np.int32))


class Footpaths(NamedTuple):
    """The feeds' own places, and directed ways between them that a map may not show."""

    place_lat: Float64Array  # the stops, then entrances and other nodes of pathways
    place_lon: Float64Array
    place_on_street: BoolArray  # false where a place is reached through its station's pathways alone
    place_served: BoolArray  # a trip calls there on some date
    place_at_kerb: BoolArray  # buses call there
    path_source: Int32Array  # a path from a place to itself is the way between it and the street
    path_target: Int32Array
    path_seconds: Int32Array


class Places(NamedTuple):
    """Ends of journeys, each joined to a few vertices: both ends of an edge, or a station's platforms."""

    place_first_link: Int32Array  # place -> its first link; one more entry ends the last place
    link_vertex: Int32Array
    link_seconds: Int32Array  # street time between the place and the vertex, in the direction of travel

    @classmethod
    def at_vertices(cls, vertices: Int32Array) -> Self:
        """One place at each of these vertices."""
        count = len(vertices)
        return cls(np.arange(count + 1, dtype=np.int32), vertices.astype(np.int32), np.zeros(count, np.int32))

    def take(self, places: NDArray[np.integer]) -> "Places":
        """The places with these numbers, in this order."""
        counts = np.diff(self.place_first_link)[places]
        links = ranges(self.place_first_link[places], counts)
        return Places(offsets(counts).astype(np.int32), self.link_vertex[links], self.link_seconds[links])

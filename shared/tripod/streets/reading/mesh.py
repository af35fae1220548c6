"""Streets at full detail, as straight segments between nodes."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from tripod.core.arrays import BoolArray, Float64Array, Int32Array, Int64Array, UInt8Array
from tripod.core.geo import meters_between
from tripod.streets.model import Kind, Polylines
from tripod.streets.polylines import index_segments, to_degrees


class Segments(NamedTuple):
    source: Int64Array
    target: Int64Array
    kind: UInt8Array
    one_way: BoolArray  # from the source to the target only
    pushed: BoolArray
    handicap: UInt8Array  # see `Ground.street_handicap`
    private: BoolArray  # for those who start or end on it
    to_stop: BoolArray  # private, but anybody may use it to reach a stop
    carriageway: BoolArray

    @classmethod
    def plain(cls, source: Int64Array, target: Int64Array, kind: Kind) -> "Segments":
        """Public, two-way and on the ground."""
        no, kinds = np.zeros(len(source), np.bool_), np.full(len(source), kind, np.uint8)
        return cls(source, target, kinds, no, no, np.zeros_like(kinds), no, no, no)

    def take(self, rows: NDArray[np.integer] | BoolArray) -> "Segments":
        return Segments._make(column[rows] for column in self)

    def followed_by(self, others: "Segments") -> "Segments":
        return Segments._make(np.append(getattr(self, name), getattr(others, name)) for name in self._fields)


class Mesh(NamedTuple):
    lat: Int32Array  # of each node
    lon: Int32Array
    segments: Segments

    @classmethod
    def empty(cls) -> "Mesh":
        nodes, ends = np.empty(0, np.int32), np.empty(0, np.int64)
        return cls(nodes, nodes, Segments.plain(ends, ends, Kind.PATH))

    def keep(self, segments: NDArray[np.integer] | BoolArray) -> "Mesh":
        return self._replace(segments=self.segments.take(segments))

    def with_columns(self, **columns: NDArray[np.generic]) -> "Mesh":
        return self._replace(segments=self.segments._replace(**columns))  # type: ignore[arg-type]

    def indexed(self) -> Polylines:
        """Line `i` is segment `i`."""
        return index_segments(self.lat, self.lon, self.segments.source, self.segments.target)

    def meters(self, source: NDArray[np.integer], target: NDArray[np.integer]) -> Float64Array:
        lat, lon = to_degrees(self.lat), to_degrees(self.lon)
        return meters_between(lat[source], lon[source], lat[target], lon[target])

    def components(self, connection: str = "strong") -> Int32Array:
        """Labels that nodes share if each can be reached from the other; if "weak", if they are joined in any way."""
        source, target, two_way = self.segments.source, self.segments.target, ~self.segments.one_way
        ends = np.append(source, target[two_way]), np.append(target, source[two_way])
        graph = coo_array((np.ones(len(ends[0]), np.bool_), ends), shape=(len(self.lat),) * 2)
        return np.asarray(connected_components(graph, connection=connection)[1])

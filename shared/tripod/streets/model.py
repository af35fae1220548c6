"""The street network as it is stored: a graph to search, and the lines on the ground that it stands for."""

from enum import IntEnum
from typing import Literal, NamedTuple

import polars as pl

from tripod.core.arrays import BoolArray, Float32Array, Int32Array, UInt8Array
from tripod.core.network import StreetGraph

Mode = Literal["walk", "bike", "wheelchair"]
DEFAULT_SPEED_KMH: dict[Mode, float] = {"walk": 4.5, "bike": 15.0, "wheelchair": 3.6}

UNITS_PER_DEGREE = 10_000_000  # OpenStreetMap's own precision, about a centimetre
DETOUR_FACTOR = 1.3  # how much longer than the straight line a way is taken to be where no map shows it
NO_STREET = -1
# `kind` is "street", or OpenStreetMap's word for the place, such as "park" or "place of worship".
PLACE_NAMES = pl.Schema({"name": pl.String(), "kind": pl.String(), "lat": pl.Float64(), "lon": pl.Float64()})


class Kind(IntEnum):
    """What a street is, from the most prominent on a map to the least."""

    MAIN_ROAD = 0
    ROAD = 1
    MINOR_ROAD = 2
    PATH = 3
    PLATFORM = 4  # or a pier
    STOP_LINK = 5  # the straight way from a stop or an entrance to its street
    # The edge of a square, pavement or platform. No place joins it: it may pass a street without touching it.
    OUTLINE = 6


class Polylines(NamedTuple):
    """Lines of two points or more, with a packed R-tree over their segments. A segment is named by its first point."""

    line_first_point: Int32Array  # line -> its first point; one more entry ends the last line
    point_lat: Int32Array  # in UNITS_PER_DEGREE
    point_lon: Int32Array
    segments: Int32Array  # along a Hilbert curve; each run of FANOUT has one box on the lowest level
    level_first_box: Int32Array  # level -> its first box, from the lowest level up; one more entry ends the root
    boxes: Int32Array  # [box, (south, west, north, east)]


class Ground(NamedTuple):
    """What a coordinate can join: streets, which are the ways between two vertices, and places off the map."""

    lines: Polylines  # one for each street; outlines are left out of its tree
    point_share: Float32Array  # point -> the share of its street's length that lies before it
    street_source: Int32Array
    street_target: Int32Array
    street_seconds: Int32Array
    street_one_way: BoolArray
    street_kind: UInt8Array
    anchors: Polylines  # a line of no length for each stop or entrance that no mapped street reaches
    anchor_vertex: Int32Array
    street_handicap: UInt8Array  # metres added to its distance when a place picks a street: tunnels, bridges, estates
    # vertex -> where a place next to it enters and leaves the graph: itself, or on a private way its two copies
    vertex_leaving: Int32Array
    vertex_arriving: Int32Array


class Streets(NamedTuple):
    """All that is known of the streets, apart from their contraction hierarchy."""

    graph: StreetGraph  # one edge for a pair of vertices at most, sorted by source, then target
    edge_street: Int32Array  # 2 * street, plus 1 against its direction; NO_STREET for footpaths and estimates
    vertex_lat: Int32Array
    vertex_lon: Int32Array
    ground: Ground
    rivers: Polylines  # only drawn
    stop_off_map: BoolArray
    meters_per_hour: int
    has_map: int

    @property
    def seconds_per_meter(self) -> float:
        return 3600 / self.meters_per_hour

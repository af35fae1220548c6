"""Reading the streets of any format."""

from typing import NamedTuple

import numpy as np

from tripod.bundle.manifest import Part
from tripod.bundle.parts import Parts
from tripod.core.arrays import BoolArray, Float32Array, Int32Array, UInt8Array
from tripod.core.network import StreetGraph
from tripod.streets.model import Ground, Polylines, Streets


class GroundOfFormat1(NamedTuple):
    """It knows neither levels nor private ways."""

    lines: Polylines
    point_share: Float32Array
    street_source: Int32Array
    street_target: Int32Array
    street_seconds: Int32Array
    street_one_way: BoolArray
    street_kind: UInt8Array
    anchors: Polylines
    anchor_vertex: Int32Array


class StreetsOfFormat1(NamedTuple):
    graph: StreetGraph
    edge_street: Int32Array
    vertex_lat: Int32Array
    vertex_lon: Int32Array
    ground: GroundOfFormat1
    rivers: Polylines
    stop_off_map: BoolArray
    meters_per_hour: int
    has_map: int


def read_streets(parts: Parts, part: Part, bundle_format: int) -> Streets:
    """The streets as this release holds them. They are not checked yet."""
    if bundle_format > 1:
        return parts.tree(Streets, part)
    old = parts.tree(StreetsOfFormat1, part)
    handicaps, vertices = np.zeros_like(old.ground.street_kind), np.arange(len(old.vertex_lat), dtype=np.int32)
    return Streets._make((old._asdict() | {"ground": Ground(*old.ground, handicaps, vertices, vertices)}).values())

"""The edges of the street graph."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tripod.core.arrays import NEVER, BoolArray, Float64Array, Int32Array, Int64Array
from tripod.streets.model import NO_STREET, Ground


class Edges(NamedTuple):
    source: Int32Array
    target: Int32Array
    seconds: Int32Array
    street: Int32Array  # as `Streets.edge_street`

    @classmethod
    def straight(cls, source: Int32Array, target: Int32Array, seconds: Int32Array) -> "Edges":
        return cls(source, target, seconds, np.full(len(source), NO_STREET, np.int32))

    def take(self, rows: BoolArray | Int64Array) -> "Edges":
        return Edges._make(column[rows] for column in self)


def whole_seconds(seconds: Float64Array) -> Int32Array:
    return np.minimum(seconds + 0.5, NEVER).astype(np.int32)


def street_edges(ground: Ground, chosen: BoolArray) -> Edges:
    """Along the chosen streets, and back where that is allowed."""
    streets = np.flatnonzero(chosen).astype(np.int32)
    source, target = ground.street_source[streets], ground.street_target[streets]
    along = Edges(source, target, ground.street_seconds[streets], 2 * streets)
    against = Edges(along.target, along.source, along.seconds, along.street + 1).take(~ground.street_one_way[streets])
    return Edges(*map(np.concatenate, zip(along, against, strict=True)))


def private_edges(ground: Ground, private: BoolArray) -> list[Edges]:
    """Private streets twice: between copies of their vertices that no edge enters, and copies that none leaves.

    So a way may start on them or end on them, or both, but cannot pass through.
    """
    leaving, arriving, edges = ground.vertex_leaving, ground.vertex_arriving, street_edges(ground, private)
    is_copied = leaving != arriving
    outward, inward = edges.take(is_copied[edges.source]), edges.take(is_copied[edges.target])
    copied = np.flatnonzero(is_copied).astype(np.int32)
    return [
        outward._replace(source=leaving[outward.source], target=leaving[outward.target]),
        inward._replace(source=arriving[inward.source], target=arriving[inward.target]),
        Edges.straight(leaving[copied], copied, np.zeros_like(copied)),
        Edges.straight(copied, arriving[copied], np.zeros_like(copied)),
    ]


def quickest(groups: Sequence[Edges]) -> Edges:
    """The quickest edge for each pair of different vertices, sorted. On a tie, the first."""
    edges = Edges(*map(np.concatenate, zip(*groups, strict=True)))
    pair = edges.source.astype(np.int64) << 32 | edges.target
    order = np.lexsort((edges.seconds, pair))
    order = order[(np.diff(pair[order], prepend=-1) != 0) & (edges.source != edges.target)[order]]
    return Edges(*(column[order].astype(np.int32) for column in edges))

"""Merging runs of segments into streets that lead from junction to junction."""

from typing import NamedTuple

import numpy as np

from tripod.core.arrays import BoolArray, Int64Array
from tripod.core.jit import kernel
from tripod.streets.reading.mesh import Mesh, Segments


class Chains(NamedTuple):
    """A one-way chain runs in its own direction."""

    chain_first_point: Int64Array  # chain -> its first point; one more entry ends the last chain
    chain_segment: Int64Array  # one of its segments, which are all alike
    point_node: Int64Array


def _passed_through(segments: Segments, node_count: int) -> BoolArray:
    """The nodes where just two segments meet, and the second carries on as the first."""
    ends = np.append(segments.source, segments.target)
    passed = np.bincount(ends, minlength=node_count) == 2
    flags = np.packbits([segments.one_way, segments.pushed, segments.private, segments.to_stop], axis=0)[0]
    style = np.tile(segments.kind.astype(np.int64) << 16 | segments.handicap.astype(np.int64) << 8 | flags, 2)
    passed[ends[np.bincount(ends, style, node_count)[ends] != 2 * style]] = False
    leaving = np.bincount(segments.source, minlength=node_count)
    passed[ends[np.tile(segments.one_way, 2) & (leaving[ends] != 1)]] = False
    return passed


@kernel
def _trace(segments: Segments, passed: BoolArray, both: Int64Array, merged: BoolArray, chains: Chains) -> int:
    """Follow the chains that start at junctions, then the rings that have none."""
    count = point = 0
    for rings in (False, True):
        for first in range(len(merged)):
            node = segments.source[first]
            if passed[node] and not segments.one_way[first]:
                node = segments.target[first]
            if merged[first] or (passed[node] and not rings):
                continue
            chains.point_node[point], segment = node, first
            while not merged[segment]:
                merged[segment] = True
                node ^= segments.source[segment] ^ segments.target[segment]
                point += 1
                chains.point_node[point] = node
                if passed[node]:
                    segment ^= both[node]
            point += 1
            chains.chain_segment[count], chains.chain_first_point[count + 1] = first, point
            count += 1
    return count


def merge_chains(mesh: Mesh, place_count: int) -> Chains:
    """No chain runs through a place. Those are the first nodes."""
    segments, count = mesh.segments, len(mesh.segments.source)
    both = np.zeros(len(mesh.lat), np.int64)  # the exclusive or of a node's segments: given one of two, the other
    for ends in (segments.source, segments.target):
        np.bitwise_xor.at(both, ends, np.arange(count))
    chains = Chains(np.zeros(count + 1, np.int64), np.empty(count, np.int64), np.empty(2 * count, np.int64))
    passed = _passed_through(segments, len(mesh.lat))
    passed[:place_count] = False
    found = _trace(segments, passed, both, np.zeros(count, np.bool_), chains)
    first_point = chains.chain_first_point[: found + 1]
    return Chains(first_point, chains.chain_segment[:found], chains.point_node[: first_point[-1]])

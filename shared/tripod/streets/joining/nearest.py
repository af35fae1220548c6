"""The segments nearest to a point, by a depth-first search of the tree of boxes.

Distances are measured on the plane that touches the globe at the point, which is exact enough within any reach used.
"""

import math
from typing import NamedTuple

import numpy as np

from tripod.core.arrays import Float64Array, Int32Array, UInt8Array
from tripod.core.geo import METERS_PER_DEGREE
from tripod.core.jit import kernel, step
from tripod.streets.model import UNITS_PER_DEGREE, Polylines
from tripod.streets.polylines import FANOUT

METERS_PER_UNIT = METERS_PER_DEGREE / UNITS_PER_DEGREE
NOTHING = -1
NO_HANDICAPS = np.empty(0, np.uint8)


class Nearest(NamedTuple):
    """Each array is [point, rank], nearest first."""

    line: Int32Array  # NOTHING where too few are within reach
    segment: Int32Array
    share: Float64Array  # of the segment that lies before the foot of the perpendicular
    meters: Float64Array  # the reach where there is nothing


class Stack(NamedTuple):
    """Boxes still to be opened."""

    level: Int32Array
    node: Int32Array  # counted within its level
    squared: Float64Array


@step
def squared_to_box(boxes: Int32Array, box: int, y: float, x: float, narrowing: float) -> float:
    north = max(boxes[box, 0] - y, y - boxes[box, 2], 0.0)
    east = max(boxes[box, 1] - x, x - boxes[box, 3], 0.0) * narrowing
    return north * north + east * east


@step
def project(lines: Polylines, segment: int, y: float, x: float, narrowing: float) -> tuple[float, float]:
    """How far along the segment its nearest point lies, and that point's squared distance."""
    north, east = lines.point_lat[segment] - y, (lines.point_lon[segment] - x) * narrowing
    rise = lines.point_lat[segment + 1] - y - north
    run = (lines.point_lon[segment + 1] - x) * narrowing - east
    length = rise * rise + run * run
    share = min(max(-(north * rise + east * run) / length, 0.0), 1.0) if length > 0 else 0.0
    return share, (north + share * rise) ** 2 + (east + share * run) ** 2


@step
def push(stack: Stack, bottom: int, top: int, level: int, node: int, squared: float) -> None:
    """Keep the boxes from `bottom` up sorted, so that the nearest is opened first."""
    while top > bottom and stack.squared[top - 1] < squared:
        stack.node[top], stack.squared[top] = stack.node[top - 1], stack.squared[top - 1]
        stack.level[top] = level
        top -= 1
    stack.level[top], stack.node[top], stack.squared[top] = level, node, squared


@step
def offer(found: Nearest, point: int, segment: int, share: float, squared: float) -> None:
    """Insert a segment by rank. While the search runs, `meters` holds squared units."""
    rank = found.meters.shape[1] - 1
    while rank > 0 and found.meters[point, rank - 1] > squared:
        found.segment[point, rank] = found.segment[point, rank - 1]
        found.share[point, rank] = found.share[point, rank - 1]
        found.meters[point, rank] = found.meters[point, rank - 1]
        rank -= 1
    found.segment[point, rank], found.share[point, rank], found.meters[point, rank] = segment, share, squared


@step
def line_of(line_first_point: Int32Array, segment: int) -> int:
    low, high = 0, len(line_first_point) - 1
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if line_first_point[middle] <= segment else (low, middle)
    return low


@step
def handicapped(lines: Polylines, handicaps: UInt8Array, segment: int, squared: float) -> float:
    meters = handicaps[line_of(lines.line_first_point, segment)] if len(handicaps) else 0
    return (math.sqrt(squared) + meters / METERS_PER_UNIT) ** 2 if meters else squared


@step
def search(
    lines: Polylines, handicaps: UInt8Array, lat: float, lon: float, stack: Stack, found: Nearest, point: int
) -> None:
    y, x, narrowing = lat * UNITS_PER_DEGREE, lon * UNITS_PER_DEGREE, math.cos(math.radians(lat))
    first_box, last_rank = lines.level_first_box, found.meters.shape[1] - 1
    stack.level[0], stack.node[0], stack.squared[0] = len(first_box) - 2, 0, 0.0
    top = 1
    while top > 0:
        top -= 1
        if stack.squared[top] >= found.meters[point, last_rank]:
            continue
        below, first = stack.level[top] - 1, stack.node[top] * FANOUT
        if below < 0:
            for slot in range(first, min(first + FANOUT, len(lines.segments))):
                share, squared = project(lines, lines.segments[slot], y, x, narrowing)
                if squared < found.meters[point, last_rank]:
                    squared = handicapped(lines, handicaps, lines.segments[slot], squared)
                if squared < found.meters[point, last_rank]:
                    offer(found, point, lines.segments[slot], share, squared)
            continue
        bottom = top
        for node in range(first, min(first + FANOUT, first_box[below + 1] - first_box[below])):
            squared = squared_to_box(lines.boxes, first_box[below] + node, y, x, narrowing)
            if squared < found.meters[point, last_rank]:
                push(stack, bottom, top, below, node, squared)
                top += 1


@kernel
def _find(
    lines: Polylines,
    handicaps: UInt8Array,
    lat: Float64Array,
    lon: Float64Array,
    reach: float,
    stack: Stack,
    found: Nearest,
) -> None:
    for point in range(len(lat)):
        for rank in range(found.line.shape[1]):
            found.segment[point, rank], found.share[point, rank] = NOTHING, 0.0
            found.meters[point, rank] = (reach / METERS_PER_UNIT) ** 2
        if abs(lat[point]) <= 90 and abs(lon[point]) <= 180:  # false for NaN too
            search(lines, handicaps, lat[point], lon[point], stack, found, point)
        for rank in range(found.line.shape[1]):
            segment = found.segment[point, rank]
            found.line[point, rank] = NOTHING if segment == NOTHING else line_of(lines.line_first_point, segment)
            found.meters[point, rank] = math.sqrt(found.meters[point, rank]) * METERS_PER_UNIT
            if segment != NOTHING and len(handicaps):
                found.meters[point, rank] = max(found.meters[point, rank] - handicaps[found.line[point, rank]], 0.0)


def find_nearest(
    lines: Polylines,
    lat: Float64Array,
    lon: Float64Array,
    reach: float,
    count: int = 1,
    handicaps: UInt8Array = NO_HANDICAPS,
) -> Nearest:
    """The `count` segments nearest to each point, among those within `reach` metres.

    A line's handicap is added to its distance for the ranking and the reach, but not in the result.
    """
    depth, shape = FANOUT * len(lines.level_first_box), (len(lat), count)
    stack = Stack(np.empty(depth, np.int32), np.empty(depth, np.int32), np.empty(depth))
    found = Nearest(np.empty(shape, np.int32), np.empty(shape, np.int32), np.empty(shape), np.empty(shape))
    _find(lines, handicaps, lat, lon, float(reach), stack, found)
    return found

"""What must hold of stored streets before kernels, which check no bounds, may read them."""

import numpy as np
from numpy.typing import NDArray

from tripod.core.arrays import NEVER
from tripod.streets.model import NO_STREET, Ground, Kind, Polylines, Streets
from tripod.streets.polylines import level_offsets


def _require(holds: bool | np.bool_, what: str) -> None:
    if not holds:
        raise ValueError(f"the streets' {what} are inconsistent")


def _column(values: NDArray[np.number], what: str, length: int, low: float, high: float) -> None:
    """There are `length` values, from `low` to `high`."""
    _require(values.shape == (length,) and (length == 0 or low <= values.min() <= values.max() <= high), what)


def _check_lines(lines: Polylines, what: str, count: int, hidden_segments: int = 0) -> None:
    first, points = lines.line_first_point, len(lines.point_lat)
    _require(lines.point_lat.shape == lines.point_lon.shape == (points,), f"{what}' points")
    _column(first, what, count + 1, 0, points)
    _require(first[0] == 0 and first[-1] == points and (np.diff(first) >= 2).all(), what)
    _column(lines.segments, f"{what}' segments", points - count - hidden_segments, 0, points - 2)
    levels = level_offsets(len(lines.segments))
    _require(np.array_equal(lines.level_first_box, levels) and lines.boxes.shape == (levels[-1], 4), f"{what}' boxes")


def _check_ground(ground: Ground, vertex_count: int) -> None:
    count, anchors = len(ground.street_source), len(ground.anchor_vertex)
    _column(ground.street_kind, "kinds", count, min(Kind), max(Kind))
    segment_counts = np.diff(ground.lines.line_first_point) - 1
    _check_lines(ground.lines, "lines", count, int(segment_counts @ (ground.street_kind == Kind.OUTLINE)))
    _check_lines(ground.anchors, "anchors", anchors)
    _column(ground.point_share, "shares", len(ground.lines.point_lat), 0, 1)
    _column(ground.street_source, "sources", count, 0, vertex_count - 1)
    _column(ground.street_target, "targets", count, 0, vertex_count - 1)
    _column(ground.street_seconds, "seconds", count, 0, NEVER)
    _require(ground.street_one_way.shape == (count,), "directions")
    _column(ground.anchor_vertex, "anchors' vertices", anchors, 0, vertex_count - 1)
    _column(ground.street_handicap, "handicaps", count, 0, 255)
    _column(ground.vertex_leaving, "private vertices", vertex_count, 0, vertex_count - 1)
    _column(ground.vertex_arriving, "private vertices", vertex_count, 0, vertex_count - 1)


def check_streets(streets: Streets) -> None:
    """Raise ValueError unless all shapes agree and every index is in range."""
    graph = streets.graph
    edges, vertices = len(graph.edge_source), graph.vertex_count
    _require(0 <= graph.stop_count <= vertices and streets.stop_off_map.shape == (graph.stop_count,), "stops")
    _require(streets.vertex_lat.shape == streets.vertex_lon.shape == (vertices,), "vertices")
    _require(streets.meters_per_hour > 0, "speeds")
    _column(graph.edge_source, "edges' sources", edges, 0, vertices - 1)
    _column(graph.edge_target, "edges' targets", edges, 0, vertices - 1)
    _column(graph.edge_seconds, "edges' seconds", edges, 0, NEVER)
    _column(streets.edge_street, "edges' lines", edges, NO_STREET, 2 * len(streets.ground.street_source) - 1)
    _check_ground(streets.ground, vertices)
    _check_lines(streets.rivers, "rivers", max(len(streets.rivers.line_first_point) - 1, 0))

"""From travel times on a grid to polygons."""

from itertools import pairwise
from typing import Any, cast

import numpy as np
from contourpy import FillType, contour_generator

from tripod.core.arrays import BoolArray, Float64Array, Int32Array
from tripod.planner.analyses.grid import DECIMALS, Grid
from tripod.streets.joining.nearest import find_nearest
from tripod.streets.joining.snapping import Snapped
from tripod.streets.model import NO_STREET, Streets

OFF_STREET_METERS = 150  # how far an area reaches from the streets, or a cell if that is more
# In cells' walks. Between a point well inside and one that is out of reach, as across water, the outline then keeps
# close to the first; and no outline touches a point, where two rings would meet.
DEEPEST, NEAREST, FARTHEST = 1.5, 0.02, 12


class Surface:
    """A grid, with what its streets and rivers allow whatever the time."""

    def __init__(self, streets: Streets, grid: Grid, snapped: Snapped) -> None:
        self._grid, self._cell_seconds = grid, grid.meters * streets.seconds_per_meter
        spots, reach = snapped.spots, max(OFF_STREET_METERS, grid.meters)
        # The straight way from a street to a point crosses no river that is farther from the point than the street is.
        allowed = find_nearest(streets.rivers, spots.lat, spots.lon, reach).meters[:, 0]
        beyond = np.where((spots.street == NO_STREET) | spots.anchored, -np.inf, (spots.meters - allowed) / grid.meters)
        # Points that are farther out shape no outline, and need no search.
        self.sampled: BoolArray = snapped.found & (beyond < DEEPEST)
        self._beyond = beyond[self.sampled]
        self._cells = np.flatnonzero(grid.wanted)[self.sampled]

    def area(self, seconds: Int32Array, cutoff_minutes: float) -> dict[str, Any]:
        """What takes less than the cutoff, as a GeoJSON MultiPolygon. `seconds` are those of the sampled points.

        No height falls when the cutoff does, so each area lies within those of the larger cutoffs.
        """
        late = np.maximum((seconds - 60 * cutoff_minutes) / self._cell_seconds, self._beyond)
        heights = np.full(self._grid.wanted.shape, FARTHEST, np.float64)
        heights.flat[self._cells] = np.where(late < 0, late.clip(-DEEPEST, -NEAREST), late.clip(NEAREST, FARTHEST))
        polygons = []
        if (inside := heights < 0).any():
            rows, columns = (slice(max(0, at.min() - 1), at.max() + 2) for at in np.nonzero(inside))
            lon, lat = self._grid.lon[columns], self._grid.lat[rows]
            contours = contour_generator(lon, lat, heights[rows, columns], fill_type=FillType.OuterOffset)
            points, offsets = cast(Any, contours.filled(-2 * DEEPEST, 0))
            polygons = [_rings(*polygon) for polygon in zip(points, offsets, strict=True)]
        return {"type": "MultiPolygon", "coordinates": polygons}


def _rings(points: Float64Array, offsets: Int32Array) -> list[list[list[float]]]:
    rounded = points.round(DECIMALS).tolist()
    return [rounded[start:end] for start, end in pairwise(offsets)]

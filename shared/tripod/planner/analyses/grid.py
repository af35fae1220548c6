"""The points at which isochrones sample the travel time: those of a fixed lattice that a journey might reach."""

import math
from typing import NamedTuple

import numpy as np

from tripod.core.arrays import BoolArray, Float64Array
from tripod.core.geo import METERS_PER_DEGREE

BORDER_CELLS = 2  # around all that might be reached, so that every contour closes
CELLS_PER_POINT = 8  # most of the box around a railway's stations is empty
DECIMALS = 7


class Discs(NamedTuple):
    """Together they cover all that can be reached."""

    lat: Float64Array
    lon: Float64Array
    meters: Float64Array


class Grid(NamedTuple):
    meters: int
    lat: Float64Array  # of each row
    lon: Float64Array  # of each column
    wanted: BoolArray  # [row, column]

    def points(self) -> tuple[Float64Array, Float64Array]:
        row, column = np.nonzero(self.wanted)
        return self.lat[row], self.lon[column]


def grid_over(discs: Discs, meters: int, latitude: float, max_points: int) -> Grid | None:
    """None if it would have too many points. Its cells are square at this latitude."""
    north_step = meters / METERS_PER_DEGREE
    east_step = north_step / math.cos(math.radians(latitude))
    north_reach = discs.meters / METERS_PER_DEGREE
    east_reach = north_reach / np.cos(np.radians(np.minimum(np.abs(discs.lat) + north_reach, 89)))
    south, north = _span(discs.lat, north_reach, north_step)
    west, east = _span(discs.lon, east_reach, east_step)
    bottom, left = south.min(), west.min()
    rows, columns = int(north.max() - bottom), int(east.max() - left)
    if rows * columns > CELLS_PER_POINT * max_points:
        return None
    # Running sums over its four corners fill each disc's box.
    corners = np.zeros((rows + 1, columns + 1), np.int32)
    for row, column, sign in ((south, west, 1), (south, east, -1), (north, west, -1), (north, east, 1)):
        np.add.at(corners, (row - bottom, column - left), sign)
    wanted = corners.cumsum(axis=0, dtype=np.int32).cumsum(axis=1, dtype=np.int32)[:-1, :-1] > 0
    if np.count_nonzero(wanted) > max_points:
        return None
    lat, lon = (bottom + np.arange(rows)) * north_step, (left + np.arange(columns)) * east_step
    return Grid(meters, lat.round(DECIMALS), lon.round(DECIMALS), wanted)


def _span(middle: Float64Array, reach: Float64Array, step: float) -> tuple[np.ndarray, np.ndarray]:
    """The first line of the lattice, and the one after the last."""
    first, last = np.floor((middle - reach) / step), np.ceil((middle + reach) / step)
    return first.astype(np.int64) - BORDER_CELLS, last.astype(np.int64) + BORDER_CELLS + 1

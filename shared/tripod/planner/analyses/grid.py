"""The points at which isochrones sample the travel time: those of a fixed lattice that a journey might reach."""

import math
from typing import NamedTuple, Self

import numpy as np

from tripod.core.arrays import BoolArray, Float64Array, Int64Array
from tripod.core.geo import METERS_PER_DEGREE
from tripod.streets.joining.snapping import ESTIMATE_REACH_METERS
from tripod.streets.model import UNITS_PER_DEGREE, Streets

BORDER_CELLS = 2  # around all that might be reached, so that every contour closes
CELLS_PER_POINT = 8  # most of the box around a railway's stations is empty
DECIMALS = 7
POLE = 89  # degrees, short of where meridians meet


class Discs(NamedTuple):
    """Together they cover all that can be reached."""

    lat: Float64Array
    lon: Float64Array
    meters: Float64Array


class Lattice(NamedTuple):
    """The same for all origins."""

    south: float
    west: float
    north: float
    east: float

    @classmethod
    def around(cls, streets: Streets) -> Self:
        """Nothing beyond it can join the network."""
        lat, lon = streets.vertex_lat / UNITS_PER_DEGREE, streets.vertex_lon / UNITS_PER_DEGREE
        north = ESTIMATE_REACH_METERS / METERS_PER_DEGREE
        east = north / math.cos(math.radians(min(np.abs(lat).max() + north, POLE)))
        return cls(lat.min() - north, lon.min() - east, lat.max() + north, lon.max() + east)


class Grid(NamedTuple):
    meters: int
    lat: Float64Array  # of each row
    lon: Float64Array  # of each column
    wanted: BoolArray  # [row, column]

    def points(self) -> tuple[Float64Array, Float64Array]:
        row, column = np.nonzero(self.wanted)
        return self.lat[row], self.lon[column]


def grid_over(discs: Discs, meters: int, lattice: Lattice, max_points: int) -> Grid | None:
    """None if it would have too many points."""
    north_step = meters / METERS_PER_DEGREE
    east_step = north_step / math.cos(math.radians(round((lattice.south + lattice.north) / 2)))
    north_reach = discs.meters / METERS_PER_DEGREE
    east_reach = north_reach / np.cos(np.radians(np.minimum(np.abs(discs.lat) + north_reach, POLE)))
    south, north = _span(discs.lat, north_reach, north_step, lattice.south, lattice.north)
    west, east = _span(discs.lon, east_reach, east_step, lattice.west, lattice.east)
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


def _span(
    middle: Float64Array, reach: Float64Array, step: float, low: float, high: float
) -> tuple[Int64Array, Int64Array]:
    """The first line of the lattice, and the one after the last."""
    first, last = np.floor((middle - reach).clip(low, high) / step), np.ceil((middle + reach).clip(low, high) / step)
    return first.astype(np.int64) - BORDER_CELLS, last.astype(np.int64) + BORDER_CELLS + 1

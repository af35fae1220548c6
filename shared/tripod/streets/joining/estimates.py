"""A sparse graph of straight lines between places, for where there is no map."""

import numpy as np
from scipy.spatial import Delaunay

from tripod.core.arrays import Float64Array, Int64Array


def _flattened(lat: Float64Array, lon: Float64Array) -> Float64Array:
    """A stereographic projection around the middle point. It keeps circles round, and so keeps the triangulation."""
    middle = np.argsort(lon, kind="stable")[len(lon) // 2]
    north, east, centre = np.radians(lat), np.radians(lon - lon[middle]), np.radians(lat[middle])
    x = np.cos(north) * np.sin(east)
    y = np.cos(centre) * np.sin(north) - np.sin(centre) * np.cos(north) * np.cos(east)
    z = np.sin(centre) * np.sin(north) + np.cos(centre) * np.cos(north) * np.cos(east)
    return np.stack([x, y], axis=1) / np.maximum(1 + z, 1e-6)[:, None]


def neighbouring_pairs(lat: Float64Array, lon: Float64Array) -> Int64Array:
    """[pair, 2]: the edges of a Delaunay triangulation, at most three for each point. They connect all points."""
    if len(lat) < 2:
        return np.empty((0, 2), np.int64)
    points = _flattened(lat, lon)
    # Four distant corners give any input triangles, even two points or a row of them.
    corners = 100 * max(np.abs(points).max(), 1e-9) * np.array([[-1, -1], [-1, 1], [1, -1], [1, 1]])
    triangulation = Delaunay(np.vstack([points, corners]))
    sides = triangulation.simplices[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)
    twins = triangulation.coplanar[:, [0, 2]]  # a point that was left out, and the one that it coincides with
    pairs = np.unique(np.sort(np.vstack([sides, twins]), axis=1), axis=0).astype(np.int64)
    return pairs[pairs[:, 1] < len(points)]

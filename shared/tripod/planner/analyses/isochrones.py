"""Isochrones: the areas that each origin reaches within the cutoffs, contoured from a grid of travel times."""

import math
from collections.abc import Iterator
from itertools import product

import numpy as np
import orjson
import polars as pl

from tripod.core.arrays import Float64Array
from tripod.core.threads import map_in_order
from tripod.planner.analyses.contours import FARTHEST, Surface
from tripod.planner.analyses.grid import Discs, Grid, Lattice, grid_over
from tripod.planner.analyses.options import IsochroneOptions
from tripod.planner.analyses.percentiles import Departures, Percentiles
from tripod.planner.analyses.places import Block, blocks
from tripod.planner.searching.dispatch import Dispatcher
from tripod.planner.tabulating.places import Located
from tripod.search.queries import street_limit
from tripod.streets.joining.snapping import Snapped, at_stops, snap
from tripod.streets.model import UNITS_PER_DEGREE

MIN_POINTS, MAX_POINTS = 100, 1_000_000
MAX_TIMES = 60_000_000  # points x minutes, which one origin holds
SHARING_ORIGINS = 16  # join a grid to the streets once
COARSER = 1.25
SCHEMA = {"percentile": pl.Int64, "cutoff_minutes": pl.Float64, "grid_meters": pl.Int64, "geometry": pl.String}

Areas = list[tuple[int, float, int | None, str | None]]  # one origin's rows of SCHEMA


class Isochrones:
    """Thread-safe. An origin's areas do not depend on which others are asked for with it."""

    def __init__(
        self, dispatcher: Dispatcher, window: Departures, options: IsochroneOptions, max_points: int = MAX_POINTS
    ) -> None:
        self._dispatcher, self._window, self._options = dispatcher, window, options
        self._max_points = min(max(max_points, MIN_POINTS), MAX_TIMES // options.window_minutes)
        self._kinds = list(product(options.percentiles, sorted(options.cutoffs, reverse=True)))
        self._streets = streets = dispatcher.bundle.streets
        stops = np.arange(streets.graph.stop_count, dtype=np.int32)
        self._stop_lat, self._stop_lon = (
            axis[stops] / UNITS_PER_DEGREE for axis in (streets.vertex_lat, streets.vertex_lon)
        )
        self._lattice = Lattice.around(streets)
        best_minute = options.up_to(max(options.cutoffs)).model_copy(update={"percentiles": (1,)})
        self._to_stops = Percentiles(dispatcher, window, best_minute, at_stops(streets, stops))

    def parts(self, origins: Located, threads: int) -> Iterator[tuple[int, pl.DataFrame]]:
        """A row for each origin, percentile and cutoff, the largest first; each part with its number of origins."""
        size = min(SHARING_ORIGINS, max(1, math.ceil(len(origins.outcomes) / threads)))
        return map_in_order(self._part, blocks(origins, size), threads)

    def _part(self, block: Block) -> tuple[int, pl.DataFrame]:
        found = dict(zip(block.rows.tolist(), self._areas(block.snapped), strict=True))
        nothing: Areas = [(*kind, None, None) for kind in self._kinds]
        areas = [area for row in range(len(block.outcomes)) for area in found.get(row, nothing)]
        origins = block.outcomes.select("id", "status")[np.arange(len(areas)) // len(self._kinds)]
        return len(block.outcomes), origins.hstack(pl.DataFrame(areas, SCHEMA, orient="row"))

    def _areas(self, origins: Snapped) -> list[Areas]:
        """Origins share a grid if it is small enough. One whose own is too large gets a coarser one."""
        if not (count := len(origins.found)):
            return []
        discs, meters = self._reach(origins), self._options.grid_meters
        while (grid := grid_over(discs, meters, self._lattice, self._max_points)) is None:
            if count > 1:
                return [
                    areas for half in np.array_split(np.arange(count), 2) for areas in self._areas(origins.take(half))
                ]
            meters = 5 * math.ceil(meters * COARSER / 5)
        return self._contour(origins, grid)

    def _reach(self, origins: Snapped) -> Discs:
        """A journey ends with a walk from its origin or from a stop, which is no shorter than the straight line."""
        options = self._options
        limit = 60 * max(options.cutoffs)
        left: Float64Array = np.append(
            limit - self._to_stops.seconds(origins).min(axis=(0, 1)), [limit] * len(origins.found)
        )
        lat, lon = np.append(self._stop_lat, origins.spots.lat), np.append(self._stop_lon, origins.spots.lon)
        reached = (left >= 0) & np.isfinite(lat)  # an origin at a stop has no coordinates of its own
        walks = np.minimum(left[reached], street_limit(options.max_street_seconds))
        return Discs(lat[reached], lon[reached], walks / self._streets.seconds_per_meter)

    def _contour(self, origins: Snapped, grid: Grid) -> list[Areas]:
        options, points = self._options, snap(self._streets, *grid.points())
        surface = Surface(self._streets, grid, points)
        # An outline's place between two points also depends on how late the outer one is.
        timing = options.up_to(max(options.cutoffs) + FARTHEST * grid.meters * self._streets.seconds_per_meter / 60)
        search = Percentiles(self._dispatcher, self._window, timing, points.take(np.flatnonzero(surface.sampled)))
        areas: list[Areas] = []
        for start in range(0, len(origins.found), search.block_origins):
            some = origins.take(np.arange(start, min(start + search.block_origins, len(origins.found))))
            for seconds in search.seconds(some):
                times = dict(zip(options.percentiles, seconds, strict=True))
                shapes = (orjson.dumps(surface.area(times[percentile], cutoff)) for percentile, cutoff in self._kinds)
                areas.append(
                    [(*kind, grid.meters, shape.decode()) for kind, shape in zip(self._kinds, shapes, strict=True)]
                )
        return areas

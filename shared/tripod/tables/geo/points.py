"""From shapes in any coordinate system to the latitudes and longitudes of places."""

from collections.abc import Collection
from typing import Any

import numpy as np
import polars as pl

from tripod.tables.columns import Spellings, name_key
from tripod.tables.formats.chunk import Table
from tripod.tables.geo.extra import geo_library
from tripod.tables.notices import warn

Shapes = dict[str, Any]  # a GeoSeries for each geometry column

WGS84 = 4326
END_NAMES = {
    end: {word + suffix for word in words for suffix in ("", "geometry", "geom", "point")}
    for end, words in (("from_", ("from", "origin")), ("to_", ("to", "destination")))
}


def unnamed_ends(columns: Collection[str], spellings: Spellings) -> list[str]:
    """The prefixes of the places that a row needs, and that these columns do not give."""
    ends = [name.removesuffix("lat") for name in dict.fromkeys(spellings.values()) if name.endswith("lat")]
    return [end for end in ends if not ({f"{end}lat", f"{end}lon"} <= set(columns) or f"{end}stop" in columns)]


def coordinates(shapes: Shapes, ends: list[str], table: Table) -> pl.DataFrame:
    """`lat` and `lon` as text for the ends that the shapes give, and `problem`. No columns if they give none."""
    if not shapes:
        return pl.DataFrame()
    shapely = geo_library("shapely", f"Reading the geometry of {table.name}")
    named = {end: name for end in ends for name in shapes if name_key(name) in END_NAMES.get(end, ())}
    others = [name for name in shapes if not any(name_key(name) in names for names in END_NAMES.values())]
    if ends == [""]:
        others = list(shapes)
    if len(others) > 1 and len(named) < len(ends):
        if "geometry" not in others:
            raise table.error(f"has several geometry columns ({', '.join(others)}); name the one to use geometry.")
        others = ["geometry"]
    points = {end: (_middles(shapely, shapes[name]), shapes[name]) for end, name in named.items()}
    if others and len(left := [end for end in ends if end not in named]) == 1:
        points[left[0]] = _middles(shapely, shapes[others[0]]), shapes[others[0]]
    elif others and left:
        pair = _both_ends(shapely, shapes[others[0]], table)
        points = {end: (found, shapes[others[0]]) for end, found in zip(END_NAMES, pair, strict=True)}
    columns: dict[str, Any] = {}
    for end, (found, column) in points.items():
        lat, lon = _degrees(shapely, found, column, table)
        columns |= {f"{end}lat": lat, f"{end}lon": lon}
    if not columns:
        return pl.DataFrame()
    frame = pl.DataFrame(columns).select(pl.when(pl.all().is_finite()).then(pl.all()).name.keep())
    problem = pl.lit("The row's geometry is missing, empty, or outside its coordinate system; mend or remove it.")
    return frame.select(pl.all().cast(pl.String), problem=pl.when(pl.any_horizontal(pl.all().is_null())).then(problem))


def _middles(shapely: Any, shapes: Any) -> Any:
    """Centroids. That of a bent shape may lie outside it, in the next zone or the sea, so a point on it stands in."""
    geometries = shapes.to_numpy()
    middles = shapely.centroid(geometries)
    outside = ~shapely.intersects(geometries, middles)
    middles[outside] = shapely.point_on_surface(geometries[outside])
    return middles


def _both_ends(shapely: Any, shapes: Any, table: Table) -> tuple[Any, Any]:
    """The first and last points of lines."""
    points, row = shapely.get_coordinates(shapes.to_numpy(), return_index=True)
    if len(row) and not shapes.geom_type.dropna().isin(["LineString", "MultiLineString", "MultiPoint"]).all():
        raise table.error(
            "has one geometry a row, but a request has two ends; give lines, geometry columns named origin and "
            "destination, or one end in columns such as to_lat and to_lon."
        )
    first, last = np.full((2, len(shapes)), None)
    drawn, starts, counts = np.unique(row, return_index=True, return_counts=True)
    first[drawn], last[drawn] = shapely.points(points[starts]), shapely.points(points[starts + counts - 1])
    return first, last


def _degrees(shapely: Any, points: Any, column: Any, table: Table) -> tuple[Any, Any]:
    points[shapely.is_empty(points)] = None
    x, y = shapely.get_x(points), shapely.get_y(points)
    if column.crs is None:
        if (np.abs(x) > 180).any() or (np.abs(y) > 90).any():
            raise table.error("does not say which coordinate system it uses; set its CRS.")
        warn(f"{table.name} does not say which coordinate system it uses, so it is taken to be degrees (WGS 84).")
        return y, x
    try:
        located = type(column)(points, crs=column.crs).to_crs(WGS84)
    except RuntimeError as error:
        raise table.error(f"has a coordinate system that is not tied to the Earth ({error}); set its CRS.") from error
    return located.y.to_numpy(), located.x.to_numpy()

"""The names of the map's streets and notable places, for finding them without a geocoder."""

import numpy as np
import polars as pl
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from tripod.core.arrays import Int32Array
from tripod.core.geo import EARTH_RADIUS_METERS
from tripod.streets.model import PLACE_NAMES, Kind
from tripod.streets.reading.access import KINDS
from tripod.streets.reading.osm import Extract, way_nodes
from tripod.streets.reading.tags import Tags, parse_tags, unescaped

STREET = "street"
SAME_PLACE_METERS = 500  # things of one name and kind that lie this close are one
GRID_DEGREES = 0.001  # one point in each cell is enough to tell
_NOTABLE = {
    "place": "city town village hamlet borough suburb quarter neighbourhood square island",
    "aeroway": "aerodrome terminal",
    "amenity": "hospital clinic university college school library townhall courthouse police post_office theatre "
    "cinema arts_centre community_centre conference_centre events_venue marketplace place_of_worship ferry_terminal",
    "tourism": "attraction museum gallery zoo aquarium theme_park viewpoint hotel hostel camp_site",
    "leisure": "park garden stadium sports_centre water_park ice_rink marina nature_reserve",
    "historic": "castle fort monument palace ruins",
    "shop": "mall department_store supermarket",
}
NOTABLE = {key: set(values.split()) for key, values in _NOTABLE.items()}


def _kind(tags: Tags) -> str | None:
    # A square is both, and its pieces are tagged either way.
    if KINDS.get(tags.get("highway", ""), Kind.PLATFORM) != Kind.PLATFORM and "type" not in tags:
        return STREET
    notable = next((tags[key].replace("_", " ") for key, values in NOTABLE.items() if tags.get(key) in values), None)
    return notable or (STREET if tags.get("highway") in ("pedestrian", "footway") else None)


def _named(objects: pl.DataFrame) -> pl.DataFrame:
    objects = objects.drop_nulls("name")
    kinds = {text: _kind(parse_tags(text)) for text in objects["tags"].unique()}
    kind = pl.col("tags").replace_strict(kinds, default=None, return_dtype=pl.String)
    return objects.with_columns(kind=kind).drop_nulls("kind")


def _points(extract: Extract) -> pl.DataFrame:
    """Points along each street, and one in the middle of anything else."""
    ways = _named(extract.ways)
    nodes = way_nodes(ways).drop_nulls().join(ways.select("name", "kind").with_row_index("way"), on="way")
    is_street = pl.col("kind") == STREET
    middles = (
        nodes.filter(~is_street)
        .group_by("way", "name", "kind")
        .agg((pl.col(axis).min() + pl.col(axis).max()) / 2 for axis in ("lat", "lon"))
    )
    points = pl.concat(part.select(*PLACE_NAMES) for part in (nodes.filter(is_street), middles, _named(extract.nodes)))
    cells = ((pl.col(axis) / GRID_DEGREES).floor() for axis in ("lat", "lon"))
    return points.sort(*PLACE_NAMES).filter(pl.struct("name", "kind", *cells).is_first_distinct())


def _groups(points: pl.DataFrame) -> Int32Array:
    north, east = np.radians(points["lat"].to_numpy()), np.radians(points["lon"].to_numpy())
    # As a fourth dimension, the name keeps all others out of reach.
    name = points.select(pl.struct("name", "kind").rle_id()).to_series().to_numpy()
    space = np.stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north), name], axis=1)
    pairs = KDTree(space).query_pairs(SAME_PLACE_METERS / EARTH_RADIUS_METERS, output_type="ndarray")
    graph = coo_array((np.ones(len(pairs), np.bool_), tuple(pairs.T)), shape=(points.height,) * 2)
    return np.asarray(connected_components(graph, directed=False)[1])


def place_names(extract: Extract) -> pl.DataFrame:
    """`PLACE_NAMES`, sorted. A street's point lies on it, near its middle."""
    points = _points(extract)
    if points.is_empty():
        return PLACE_NAMES.to_frame()
    off_centre = pl.sum_horizontal((pl.col(axis) - pl.col(axis).mean()) ** 2 for axis in ("lat", "lon")).round(12)
    places = points.group_by(group=pl.Series(_groups(points))).agg(pl.col(*PLACE_NAMES).get(off_centre.arg_min()))
    names = pl.Series("name", [unescaped(name).strip() for name in places["name"]], pl.String)
    return places.select(names, "kind", pl.col("lat", "lon").round(6)).sort(*PLACE_NAMES)

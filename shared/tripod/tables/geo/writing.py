"""Tables with a column `geometry` of GeoJSON text, in WGS 84, as a GIS wants them."""

import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from typing import Any, Literal

import polars as pl

from tripod.tables.geo.extra import geo_library
from tripod.tables.values import iso_text

Encoding = Literal["wkb", "wkt"]

CRS = "EPSG:4326"
MAP_ENDINGS = (".geojson", ".gpkg", ".geoparquet")


def is_map_file(path: Path) -> bool:
    """Whether its format needs geometry."""
    return path.suffix.lower() in MAP_ENDINGS


def geodataframe_maker(purpose: str) -> Callable[[pl.DataFrame], Any]:
    """Fails now if the libraries are missing, before the work is done."""
    geopandas, pyarrow, shapely = (geo_library(name, purpose) for name in ("geopandas", "pyarrow", "shapely"))
    import pandas

    def make(frame: pl.DataFrame) -> Any:
        attributes = frame.drop("geometry")
        converted = attributes.to_pandas()
        for column in attributes:  # numpy would turn these into floats and objects
            if column.has_nulls() and (column.dtype.is_integer() or column.dtype == pl.Boolean):
                nullable = pandas.api.types.pandas_dtype(str(column.dtype).replace("Boolean", "boolean"))
                converted[column.name] = nullable.__from_arrow__(pyarrow.chunked_array([column.to_arrow()]))
        return geopandas.GeoDataFrame(converted, geometry=shapely.from_geojson(frame["geometry"].to_numpy()), crs=CRS)

    return make


def encoder(encoding: Encoding, purpose: str) -> Callable[[pl.DataFrame], pl.DataFrame]:
    """Rewrites a frame's geometry as well-known binary or text."""
    shapely = geo_library("shapely", purpose)

    def encode(frame: pl.DataFrame) -> pl.DataFrame:
        shapes = shapely.from_geojson(frame["geometry"].to_numpy())
        cells = shapely.to_wkb(shapes) if encoding == "wkb" else shapely.to_wkt(shapes, rounding_precision=7)
        return frame.with_columns(pl.Series("geometry", cells.tolist(), pl.Binary if encoding == "wkb" else pl.String))

    return encode


def parquet_metadata(kind: str) -> dict[str, str]:
    """What makes a Parquet file GeoParquet. Without a `crs`, coordinates are longitude and latitude in WGS 84."""
    column = {"encoding": "WKB", "geometry_types": [kind]}
    return {"geo": json.dumps({"version": "1.0.0", "primary_column": "geometry", "columns": {"geometry": column}})}


@contextmanager
def geojson(path: Path, name: str, kind: str) -> Iterator[Callable[[pl.DataFrame], None]]:
    """A feature a line. It needs none of the geo libraries."""
    with path.open("w", encoding="utf-8") as file:
        file.write(f'{{"type":"FeatureCollection","name":{json.dumps(name)},"features":[')
        # Without a number of its own, GDAL takes a feature's property `id` for its key, which rows here share.
        numbers = count(1)

        def write(frame: pl.DataFrame) -> None:
            times = [iso_text(pl.col(name), t) for name, t in frame.schema.items() if isinstance(t, pl.Datetime)]
            properties = pl.struct(pl.exclude("geometry")).struct.json_encode()
            rows = frame.with_columns(times).select(properties, pl.col("geometry").fill_null("null"))
            for (fields, shape), number in zip(rows.iter_rows(), numbers, strict=False):
                feature = f'{{"type":"Feature","id":{number},"properties":{fields},"geometry":{shape}}}'
                file.write(f"{',' * (number > 1)}\n{feature}")

        yield write
        file.write("\n]}\n")


@contextmanager
def geopackage(path: Path, name: str, kind: str) -> Iterator[Callable[[pl.DataFrame], None]]:
    """One layer, named after the file."""
    purpose = "Writing a GeoPackage"
    pyogrio, _, encode = geo_library("pyogrio", purpose), geo_library("pyarrow", purpose), encoder("wkb", purpose)
    layer = {"layer": name, "driver": "GPKG", "geometry_name": "geometry", "geometry_type": kind, "crs": CRS}

    def write(frame: pl.DataFrame) -> None:
        in_utc = encode(frame).with_columns(pl.selectors.datetime(time_zone="*").dt.convert_time_zone("UTC"))
        try:
            pyogrio.write_arrow(
                in_utc.to_arrow(compat_level=pl.CompatLevel.oldest()), path, append=path.exists(), **layer
            )
        except RuntimeError as error:
            raise OSError(str(error)) from error

    yield write

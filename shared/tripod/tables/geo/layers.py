"""Reading geodata: the attributes as any other table, and the geometry for the places that they do not name."""

import json
import re
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import IO, Any

import polars as pl

from tripod.tables.formats.chunk import Chunk, Table
from tripod.tables.formats.frames import from_pandas, from_polars
from tripod.tables.formats.json_lines import Digits, Objects, exact_json
from tripod.tables.geo.extra import geo_library
from tripod.tables.geo.points import Shapes, coordinates, unnamed_ends

RECORD_BREAK = re.compile(r"[\x1e\n]+")


def is_geodata(source: object) -> bool:
    """A GeoDataFrame or a GeoSeries."""
    return any(kind.__module__.startswith("geopandas.") for kind in type(source).__mro__)


def from_geodataframe(frame: Any, table: Table) -> Iterator[Chunk]:
    if not hasattr(frame, "columns"):
        frame = frame.to_frame("geometry")
    shapes = {str(name): frame[name] for name, dtype in frame.dtypes.items() if dtype.name == "geometry"}
    return _located(from_pandas(frame, table), lambda: shapes, table)


def with_parquet_geometry(chunks: Iterator[Chunk], path: Path, table: Table) -> Iterator[Chunk]:
    """The chunks of a Parquet file, with places from its geometry if it is GeoParquet."""

    def shapes() -> Shapes:
        if (about := pl.read_parquet_metadata(path.absolute()).get("geo")) is None:
            return {}
        geopandas = geo_library("geopandas", f"Reading the geometry of {table.name}")
        geo_library("pyarrow", f"Reading the geometry of {table.name}")
        try:
            names = list(json.loads(about)["columns"])
            frame = geopandas.read_parquet(path.absolute(), columns=names)
        except Exception as error:  # from any of four libraries
            raise table.error(f"has geometry that cannot be read ({error}); export it again.") from error
        return {name: frame[name] for name in names}

    return _located(chunks, shapes, table)


def from_gis_layer(path: Path, table: Table) -> Iterator[Chunk]:
    """A GeoPackage, shapefile or FlatGeobuf. Arrow keeps integers exact when some are blank."""
    pyogrio, geopandas, _ = (geo_library(name, f"Reading {table.name}") for name in ("pyogrio", "geopandas", "pyarrow"))
    try:
        layers = [name for name, geometry in pyogrio.list_layers(path.absolute()) if geometry]
        if len(layers) != 1:
            listed = f" ({', '.join(layers[:8])})" * bool(layers)
            raise table.error(f"has {len(layers)} layers with geometry{listed}; save the one to use in its own file.")
        # A local time would otherwise be taken for UTC.
        about, columns = pyogrio.read_arrow(path.absolute(), layers[0], return_fids=True, datetime_as_string=True)
        name = about["geometry_name"] or "wkb_geometry"
        shapes = geopandas.GeoSeries.from_wkb(columns[name].to_numpy(), crs=about["crs"], on_invalid="ignore")
    except (RuntimeError, ValueError) as error:
        raise table.error(f"is not a layer that can be read ({error}); export it again.") from error
    attributes = pl.DataFrame(columns.drop_columns(name))
    return _located(from_polars(attributes.lazy(), table), lambda: {"geometry": shapes}, table)


def from_geojson(stream: IO[bytes], table: Table) -> Iterator[Chunk]:
    """A collection, or a feature a line. GDAL would round long ids, and drop those that features have themselves."""
    data = stream.read()
    try:
        text = data.decode(json.detect_encoding(data)).strip("\x1e \r\n\t")
        try:
            documents = [exact_json(text)]
        except json.JSONDecodeError:
            documents = [exact_json(line) for line in RECORD_BREAK.split(text) if line.strip()]
        features = [feature for document in documents for feature in document.get("features", [document])]
        objects = Objects(table.spellings)
        rows = [objects.known(feature.get("properties") or {}) for feature in features]
        if not any("id" in row for row in rows) and any("id" in feature for feature in features):
            rows = [row | {"id": feature.get("id")} for row, feature in zip(rows, features, strict=True)]
        crs = ((documents[0].get("crs") or {}).get("properties") or {}).get("name", "OGC:CRS84")
        chunk = objects.chunk(rows)
    except (ValueError, TypeError, AttributeError, RecursionError) as error:
        raise table.error(f"is not valid GeoJSON ({error}); export it again.") from error

    def shapes() -> Shapes:
        geopandas, shapely = (geo_library(name, f"Reading {table.name}") for name in ("geopandas", "shapely"))
        try:
            texts = [json.dumps(_numeric(feature.get("geometry"))) for feature in features]
            return {"geometry": geopandas.GeoSeries(shapely.from_geojson(texts, on_invalid="ignore"), crs=crs)}
        except (RuntimeError, ValueError) as error:
            raise table.error(f"has a geometry or a CRS that cannot be read ({error}); export it again.") from error

    return _located([chunk], shapes, table)


def _numeric(value: object) -> object:
    if isinstance(value, dict):
        return {name: _numeric(inner) for name, inner in value.items()}
    if isinstance(value, list):
        return [_numeric(inner) for inner in value]
    return float(value) if isinstance(value, Digits) else value


def _located(chunks: Iterable[Chunk], shapes: Callable[[], Shapes], table: Table) -> Iterator[Chunk]:
    """Geometry is read only if the columns leave a place unnamed."""
    places, done = None, 0
    for chunk in chunks:
        if places is None:
            ends = unnamed_ends(chunk.rows.columns, table.spellings)
            places = coordinates(shapes(), ends, table) if ends else pl.DataFrame()
        if places.width:
            part = places.slice(done, len(chunk.rows) if chunk.rows.width else None)
            if "problem" in chunk.rows:
                part = part.with_columns(problem=pl.coalesce(chunk.rows["problem"], "problem"))
            chunk = chunk._replace(rows=chunk.rows.with_columns(part) if chunk.rows.width else part)
            done += len(part)
        yield chunk

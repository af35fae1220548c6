"""Geodata as places and as requests."""

import json
import sys

import geopandas
import pandas as pd
import polars as pl
import pytest
import shapely
from hypothesis import given, settings

from tests.support.resaving import spliced
from tripod.core.errors import TripodError
from tripod.tables.places import read_all_places
from tripod.tables.requests import read_requests

LONG = 613196570331971583
POINTS = geopandas.GeoSeries(shapely.points([(-8.6, 41.1), (-8.5, 41.2)]), crs=4326)
PROJECTED = POINTS.to_crs(3763)
FEATURES = [{"type": "Feature", "id": LONG + n, "geometry": point.__geo_interface__} for n, point in enumerate(POINTS)]
COLLECTION = json.dumps({"type": "FeatureCollection", "features": FEATURES})


def located(source):
    return read_all_places(source, "origins")[0].select("id", pl.col("lat", "lon").round(5), "problem").rows()


def write(frame, path):
    frame.to_parquet(path) if path.suffix == ".parquet" else frame.to_file(path)
    return path


@pytest.mark.parametrize("ending", ["geojson", "gpkg", "parquet", "shp"])
@pytest.mark.parametrize("shapes", [POINTS, PROJECTED, PROJECTED.buffer(200)], ids=["degrees", "projected", "polygons"])
def test_places_come_from_any_file_in_any_crs(tmp_path, ending, shapes):
    frame = geopandas.GeoDataFrame({"id": [LONG, LONG + 1], "jobs": [3, 4.5]}, geometry=shapes)
    for source in (frame, frame.set_index("id"), write(frame, tmp_path / f"zones.{ending}")):
        assert located(source) == [(LONG, 41.1, -8.6, None), (LONG + 1, 41.2, -8.5, None)]
        assert read_all_places(source, "", ["jobs"])[1]["jobs"].to_list() == [3, 4.5]


def test_features_may_have_their_ids_themselves_or_none(saved):
    for text in (COLLECTION, "\n".join(map(json.dumps, FEATURES))):
        assert located(saved(text)) == [(LONG, 41.1, -8.6, None), (LONG + 1, 41.2, -8.5, None)]
    with pytest.warns(UserWarning, match="numbered from 1"):
        assert located(POINTS) == [(1, 41.1, -8.6, None), (2, 41.2, -8.5, None)]


def test_a_bent_zone_is_taken_at_a_point_inside_it():
    zone = shapely.box(0, 0, 3, 3) - shapely.box(1, 1, 2, 4)
    [(_, lat, lon, _)] = located(geopandas.GeoDataFrame({"id": [1]}, geometry=[zone], crs=4326))
    assert shapely.contains_xy(zone, lon, lat)


def test_a_row_without_a_shape_has_a_problem():
    rows = located(geopandas.GeoDataFrame({"id": [1, 2, 3]}, geometry=[None, shapely.Polygon(), POINTS[0]], crs=4326))
    assert [(problem or "")[:29] for *_, problem in rows] == ["The row's geometry is missing"] * 2 + [""]


def test_a_missing_crs_is_assumed_only_for_degrees():
    with pytest.warns(UserWarning, match="taken to be degrees"):
        assert located(geopandas.GeoDataFrame({"id": [1]}, geometry=[POINTS[0]]))[0][1] == 41.1
    with pytest.raises(TripodError, match="set its CRS"):
        located(geopandas.GeoDataFrame({"id": [1]}, geometry=[PROJECTED[0]]))


def test_a_package_of_several_layers_is_not_guessed_at(tmp_path):
    for layer in ("homes", "jobs"):
        POINTS.to_file(tmp_path / "city.gpkg", layer=layer)
    with pytest.raises(TripodError, match=r"2 layers with geometry \(homes, jobs\)"):
        located(tmp_path / "city.gpkg")


def test_a_request_has_a_line_two_shapes_or_a_shape_and_columns(tmp_path):
    asked, (first, last) = {"id": ["a"], "depart": [pd.Timestamp("2023-09-11T08:00")]}, PROJECTED
    line = geopandas.GeoDataFrame(asked, geometry=[shapely.LineString([first, (0, 0), last])], crs=3763)
    two = geopandas.GeoDataFrame(asked | {"origin": PROJECTED[:1], "destination": POINTS[1:].to_numpy()})
    two["destination"] = geopandas.GeoSeries(two["destination"], crs=4326)
    mixed = geopandas.GeoDataFrame(asked | {"to_lat": [41.2], "to_lon": [-8.5]}, geometry=[first.buffer(9)], crs=3763)
    files = [write(line, tmp_path / name) for name in ("line.gpkg", "line.geojson")]
    for source in (line, two, mixed, *files, write(two.set_geometry("origin"), tmp_path / "two.parquet")):
        [rows] = read_requests(source)
        assert rows.select(pl.col("^.*_(lat|lon)$").round(5), "depart").row(0) == (
            *(41.1, -8.6, 41.2, -8.5),
            "2023-09-11T08:00:00",
        )
    with pytest.raises(TripodError, match="a request has two ends"):
        read_requests(geopandas.GeoDataFrame(asked, geometry=[first], crs=3763))


@pytest.mark.parametrize("ending", ["geojson", "gpkg", "parquet"])
def test_without_the_extra_the_message_says_how_to_get_it(tmp_path, monkeypatch, ending):
    path = write(geopandas.GeoDataFrame({"id": [1, 2]}, geometry=POINTS), tmp_path / f"zones.{ending}")
    monkeypatch.setitem(sys.modules, "geopandas", None)
    with pytest.raises(TripodError, match=r'pip install "\.\[geo\]"') as refusal:
        located(path)
    assert refusal.value.status == "missing_extra"


@pytest.mark.filterwarnings("ignore::UserWarning")
@settings(max_examples=100)
@given(spliced(COLLECTION.encode()))
def test_mangled_geojson_is_refused_or_each_row_is_a_place_or_has_a_problem(tmp_path_factory, data):
    (path := tmp_path_factory.getbasetemp() / "mangled-geojson").write_bytes(data)
    try:
        rows = located(path)
    except TripodError:
        return
    assert all(problem or (abs(lat) <= 90 and abs(lon) <= 180) for _, lat, lon, problem in rows)

"""Geodata goes wherever a table does, and a batch's legs come out with their paths."""

import geopandas
import polars as pl
import pytest
import shapely
from polars.testing import assert_frame_equal

from tests.support.cli import tripod as command

DEPART = "2023-09-11T08:00"


@pytest.fixture
def requests(places):
    ends = [places[n : n + 3].select(pl.col("lat", "lon").name.prefix(end)) for n, end in enumerate(("from_", "to_"))]
    rows = ends[0].hstack(ends[1]).with_columns(id=pl.Series(["a", "b", "c"]), depart=pl.lit(DEPART))
    return rows.with_columns(max_trips=pl.Series([None, -1, 2]))


def test_zones_in_another_crs_give_the_times_of_their_centres(town_planner, places):
    points = places[:6].select("id", "lat", "lon")
    centres = geopandas.points_from_xy(points["lon"], points["lat"], crs=4326)
    zones = geopandas.GeoDataFrame({"id": points["id"].to_numpy()}, geometry=centres.to_crs(3857).buffer(80))
    for call in (town_planner.matrix, town_planner.travel_times):
        assert_frame_equal(call(zones, zones, depart=DEPART), call(points, points, depart=DEPART))


def test_legs_come_with_their_paths(town_planner, requests):
    legs, plain = town_planner.route_many(requests, geometry=True), town_planner.route_many(requests, legs=True)
    assert_frame_equal(pl.from_pandas(legs.drop(columns="geometry")).cast(plain.schema), plain)
    assert legs.geometry.isna().tolist() == (plain["status"] != "ok").to_list()
    drawn = legs[legs["status"] == "ok"]
    for end, at in (("from", 0), ("to", -1)):
        named = shapely.points(drawn[[f"{end}_lon", f"{end}_lat"]])
        assert shapely.distance(shapely.get_point(drawn.geometry.to_numpy(), at), named).max() < 0.001
    assert shapely.get_num_points(drawn.geometry.to_numpy()).max() > 5


@pytest.mark.parametrize("out", ["legs.geojson", "legs.gpkg", "legs.parquet --geometry", "legs.csv --geometry"])
@pytest.mark.parametrize("count", [0, 3])
def test_the_command_writes_them(town_planner, town_store, requests, tmp_path, out, count):
    requests[:count].write_csv(tmp_path / "requests.csv")
    name, *flags = out.split()
    code, _, err = command("batch", tmp_path / "requests.csv", "--store", town_store, "--out", tmp_path / name, *flags)
    assert code == 0, err
    if name == "legs.csv":
        shapes = shapely.from_wkt(pl.read_csv(tmp_path / name, infer_schema=False)["geometry"].to_numpy())
    else:
        shapes = (geopandas.read_parquet if "parquet" in name else geopandas.read_file)(tmp_path / name).geometry
    assert list(shapes) == list(town_planner.route_many(requests[:count], geometry=True).geometry)


def test_a_table_without_geometry_is_not_written_as_a_map(town_store, places, tmp_path):
    places.write_csv(tmp_path / "places.csv")
    flags = ["--depart", DEPART, "--store", town_store, "--out", tmp_path / "times.gpkg"]
    assert "This table has no geometry" in command("travel-times", tmp_path / "places.csv", *flags).err

"""Isochrones are valid, nested, true to the travel times, and stop at the water."""

import json
import sys

import geopandas
import numpy as np
import polars as pl
import pytest
import shapely

import tripod
from tests.support.cli import tripod as command
from tests.support.feeds import write_feed
from tests.support.maps import at, write_map
from tests.support.travel import random_points
from tripod.streets.joining.snapping import snap

DEPART = "2023-09-11T08:00"


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"window_minutes": 20, "percentiles": [25, 75]},
        {"max_street_seconds": 500, "max_trips": 2},
        {"grid_meters": 40},
    ],
)
def test_areas_are_valid_and_nested(town_planner, places, options):
    origins = places[-5:]
    areas = town_planner.isochrones(origins, depart=DEPART, cutoffs=[10, 25, 10.1, 18], threads=1, **options)
    assert areas.crs == "EPSG:4326"
    assert areas["id"].unique().tolist() == origins["id"].to_list()
    assert areas.is_valid.all()
    for _, own in areas.groupby(["id", "percentile"]):
        assert own["cutoff_minutes"].tolist() == [25, 18, 10.1, 10]
        shapes = own.geometry.to_numpy()
        assert shapely.covers(shapes[:-1], shapes[1:]).all()
        assert shapes[0].area > shapes[-1].area > 0
    assert shapely.is_ccw(shapely.get_exterior_ring(shapely.get_parts(areas.geometry))).all()


def test_an_area_holds_the_places_that_are_reached_in_time(town_planner, places):
    points = pl.DataFrame(random_points(town_planner, 600, seed=8), ["lat", "lon"], orient="row").with_row_index("id")
    points = points.filter(snap(town_planner.bundle.streets, *points["lat", "lon"].to_numpy().T).spots.meters < 50)
    times = town_planner.travel_times(places[:1], points, depart=DEPART)["travel_seconds_p50"].to_numpy() / 60
    [area] = town_planner.isochrones(places[:1], depart=DEPART, cutoffs=25, grid_meters=50).geometry
    inside = shapely.contains_xy(area, points["lon"].to_numpy(), points["lat"].to_numpy())
    assert min((times < 23).sum(), (times > 27).sum()) > 50
    assert inside[times < 23].mean() > 0.98  # the grid misses a few by the river
    assert not inside[times > 27].any()


def test_areas_do_not_depend_on_the_other_origins(town_planner, places):
    together = town_planner.isochrones(places, depart=DEPART, cutoffs=15, threads=2)
    for row in (0, 7, len(places) - 1):
        [alone] = town_planner.isochrones(places[row : row + 1], depart=DEPART, cutoffs=15).geometry
        assert alone.equals(together.geometry[row])


def bank(north_of, step):
    rows = [north_of + step * row for row in range(4)]
    lines = [[(east, north) for east in range(0, 1001, 100)] for north in rows]
    lines += [[(east, north) for north in rows] for east in range(0, 1001, 100)]
    return "\n".join("highway=residential " + " ".join(f"{e},{n}" for e, n in line) for line in lines)


@pytest.mark.parametrize(
    "beyond",
    [f"{bank(80, 100)}", "waterway=river -900,40 1900,40", f"waterway=river -900,40 1900,40\n{bank(80, 100)}"],
    ids=["streets", "a river and fields", "a river and streets"],
)
def test_an_area_does_not_reach_across_water_without_a_bridge(tmp_path, beyond):
    stops = {"A": at(0, -300), "B": at(1000, -300)} | ({"C": at(0, 380), "D": at(900, 380)} if "high" in beyond else {})
    rows = "\n".join(f"{name},{name},{lat},{lon}" for name, (lat, lon) in stops.items())
    trips = "bus 1  A 08:10  B 08:15" + "\nbus 2  C 08:10  D 08:15" * ("C" in stops)
    feed = write_feed(tmp_path / "feed", trips, stops=f"stop_id,stop_name,stop_lat,stop_lon\n{rows}")
    osm = write_map(tmp_path / "map.osm", f"{bank(0, -100)}\n{beyond}")
    tripod.build(feed, osm, date="2023-09-11", store=tmp_path / "store", threads=1)
    [area] = tripod.Planner.open(tmp_path / "store").isochrones(at(500, -100), depart=DEPART, cutoffs=30).geometry
    assert area.contains(shapely.Point(at(900, -200)[::-1]))
    assert area.bounds[3] < at(0, 80)[0]


def test_a_bound_on_the_points_coarsens_the_grid(town, town_planner):
    def drawn(max_points):
        place = town.places["Town Hall"]
        return town_planner.isochrones_from(place, depart=DEPART, cutoffs=[10, 30], max_points=max_points)["features"]

    fine, coarse = drawn(60_000), drawn(1000)
    assert [feature["properties"] for feature in fine] == [
        {"percentile": 50, "cutoff_minutes": cutoff, "grid_meters": 100} for cutoff in (30, 10)
    ]
    assert coarse[0]["properties"]["grid_meters"] > 100
    assert np.isclose(
        *(shapely.geometry.shape(features[0]["geometry"]).area for features in (fine, coarse)), rtol=0.3, atol=0
    )


def test_one_place_that_cannot_be_used_raises_but_a_row_only_warns(town_planner):
    with pytest.raises(tripod.TripodError, match="from any street") as refusal:
        town_planner.isochrones("0,0", depart=DEPART, cutoffs=10)
    assert refusal.value.status == "origin_not_on_network"
    with pytest.warns(UserWarning, match="Cannot use 1 of the 1 origins"):
        areas = town_planner.isochrones(pl.DataFrame({"id": ["x"], "stop": ["nowhere"]}), depart=DEPART, cutoffs=10)
    assert areas[["id", "status", "geometry"]].to_numpy().tolist() == [["x", "unknown_stop", None]]


@pytest.mark.parametrize("ending", ["geojson", "gpkg", "parquet"])
def test_the_command_writes_files_that_a_gis_opens(town_planner, town_store, places, tmp_path, ending):
    places[:3].write_parquet(source := tmp_path / "places.parquet")
    flags = ["--depart", DEPART, "--cutoffs", "10,20", "--threads", 2, "--store", town_store]
    code, _, err = command("isochrones", source, *flags, "--out", out := tmp_path / f"areas.{ending}")
    assert code == 0, err
    written = geopandas.read_parquet(out) if ending == "parquet" else geopandas.read_file(out)
    wanted = town_planner.isochrones(source, depart=DEPART, cutoffs=[10, 20])
    assert written.crs.equals(wanted.crs, ignore_axis_order=True)
    assert written.drop(columns="geometry").to_dict() == wanted.drop(columns="geometry").to_dict()
    assert shapely.equals(written.geometry.to_numpy(), wanted.geometry.to_numpy()).all()


def test_without_the_extra_geojson_is_still_written(town, town_planner, town_store, tmp_path, monkeypatch):
    for library in ("geopandas", "shapely", "pyogrio", "pyarrow"):
        monkeypatch.setitem(sys.modules, library, None)
    place = "{},{}".format(*town.places["Hospital"])
    flags = ["--from", place, "--depart", DEPART, "--cutoffs", 10, "--store", town_store, "--out"]
    assert command("isochrones", *flags, tmp_path / "areas.geojson").code == 0
    assert len(json.loads((tmp_path / "areas.geojson").read_text())["features"]) == 1
    assert 'pip install ".[geo]"' in command("isochrones", *flags, tmp_path / "areas.gpkg").err
    with pytest.raises(tripod.TripodError, match=r"needs geopandas, which comes with Tripod's geo extra"):
        town_planner.isochrones(place, depart=DEPART, cutoffs=10)

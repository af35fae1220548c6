"""cafein, with its defaults except for Tripod's walking speed, and without geometries."""

from datetime import timedelta
from functools import partial
from typing import Any

import geopandas
from cafein import TransportNetwork, TravelTimeMatrix  # type: ignore[import-not-found]

from benchmarks.peers.job import Point, read_job

SPEED = {"walking_speed_kmph": 4.5}


def route(network: Any, origin: Point, destination: Point, depart: str) -> object:
    try:
        return network.route_between_coordinates(origin, destination, depart, geometries=False, **SPEED)
    except ValueError:  # off its streets
        return []


def matrix(window: int | None, network: Any, points: list[Point], depart: str) -> object:
    lat, lon = zip(*points, strict=True)
    places = geopandas.GeoDataFrame({"id": range(len(points))}, geometry=geopandas.points_from_xy(lon, lat), crs=4326)
    minutes = {"departure_time_window": timedelta(minutes=window), "percentiles": [25, 50, 75]} if window else {}
    return TravelTimeMatrix(network, places, places, depart, output_time_units="seconds", **minutes, **SPEED)


if __name__ == "__main__":
    job = read_job()
    job.do(lambda: TransportNetwork.from_gtfs(job.feeds, osm_pbf=job.osm, **SPEED), route, partial(matrix, job.window))

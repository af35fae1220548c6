"""cafein, with its defaults except for Tripod's walking speed, and without geometries."""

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


def matrix(network: Any, points: list[Point], depart: str) -> object:
    lat, lon = zip(*points, strict=True)
    places = geopandas.GeoDataFrame({"id": range(len(points))}, geometry=geopandas.points_from_xy(lon, lat), crs=4326)
    return TravelTimeMatrix(network, places, places, depart, output_time_units="seconds", **SPEED)


if __name__ == "__main__":
    job = read_job()
    job.do(lambda: TransportNetwork.from_gtfs(job.feeds, osm_pbf=job.osm, **SPEED), route, matrix)

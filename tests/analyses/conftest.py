import polars as pl
import pytest

from tests.support.travel import random_points


@pytest.fixture(scope="session")
def places(town_planner):
    """Points, two of them on one street, and a stop; with jobs and schools."""
    points = random_points(town_planner, 17, seed=7)
    rows = [{"lat": lat, "lon": lon} for lat, lon in [*points, (points[0][0] + 0.0001, points[0][1])]]
    frame = pl.DataFrame([*rows, {"stop": town_planner.bundle.locations["id"][3]}])
    number = pl.int_range(pl.len())
    return frame.with_columns(id=100 - number, jobs=number * 37 % 11 * 2.5, schools=number % 3 // 2)

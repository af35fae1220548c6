"""`tripod compile`."""

import datetime as dt
import tempfile
from pathlib import Path
from typing import Annotated

import typer

from tripod.core.errors import TripodError

_DATE = dt.date(2023, 9, 11)


def compile(
    check: Annotated[bool, typer.Option("--check", help="Fail if a kernel was not in the cache already.")] = False,
) -> None:
    """Compile every kernel now, so that no later command waits for one."""
    from numba.core import event

    from tripod.core.kernel_cache import cache_root
    from tripod_services.cli.progress import compile_notice

    with compile_notice(), event.install_recorder("numba:compile") as recorder, tempfile.TemporaryDirectory() as folder:
        use_every_kernel(Path(folder))
    if check and recorder.buffer:
        raise TripodError(
            "not_compiled",
            f"Some kernels were not in {cache_root()}: run `tripod compile` with the same NUMBA_ variables as here.",
        )
    print(f"All kernels {'are now' if recorder.buffer else 'were already'} in {cache_root()}.")


def use_every_kernel(folder: Path) -> None:
    """Build a small town with and without its map, and ask it every kind of question."""
    import numpy as np
    import polars as pl

    from tripod.building.build import build
    from tripod.building.selfcheck import self_check
    from tripod.core.network import StreetGraph
    from tripod.planner.planner import Planner
    from tripod.streets.routing.cells import CELL_VERTICES
    from tripod.streets.routing.hierarchy import contract
    from tripod_services.sample.town import MIN_SCALE, write_town

    town = write_town(folder, _DATE, scale=MIN_SCALE)
    places = pl.DataFrame(list(town.places.values()), ["lat", "lon"], orient="row").with_row_index("id")
    origin, destination, *_ = town.places.values()
    time = f"{_DATE}T09:00"
    # What only other networks need: stops beyond the map's edge, and a graph that is contracted in cells.
    larger = write_town(folder / "larger", _DATE, scale=3 * MIN_SCALE)
    build(larger.gtfs, town.osm, date=_DATE, effort="quick", store=folder / "store")
    vertices = np.arange(2 * CELL_VERTICES, dtype=np.int32)
    contract(StreetGraph(1, len(vertices), vertices[:-1], vertices[1:], vertices[1:]))
    for osm in (town.osm, None):
        build(town.gtfs, osm, date=_DATE, store=folder / "store")
        planner = Planner.open(folder / "store")
        self_check(planner.bundle, queries=4)
        planner.warm_up()
        planner.route(origin, destination, depart=time, window_minutes=10, max_trips=2, geometry=True)
        planner.route(origin, destination, arrive=time, window_minutes=10, max_street_seconds=1800)
        for pareto in (False, True):
            planner.matrix(places, places, depart=time, pareto=pareto)
        for limit in (None, 600):
            planner.travel_times(places, depart=time, window_minutes=2, max_street_seconds=limit)
        planner.isochrones_from(origin, depart=time, cutoffs=[10], max_points=2000)

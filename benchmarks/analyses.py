"""Travel times and accessibility on one thread, beside ferrobus, cafein and R5's published results."""

import json
import sys
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from benchmarks.figures import Figure
from benchmarks.peers.driver import ask_peer
from benchmarks.porto import TRIES
from benchmarks.workbench import MEGABYTE, City, Workbench, random_places, run, tripod
from tripod.planner.planner import Planner

R5: dict[str, Any] = {"depart": "2019-05-13T14:00", "max_trips": 3, "board_seconds": 60}
R5_GRID: dict[str, Any] = R5 | {"window_minutes": 10, "max_minutes": 120}
R5_REACHABLE_PAIRS = 1_473_547  # of the grid, with a median under 120 minutes


def travel_times(bench: Workbench) -> Iterator[Figure]:
    """Porto's 1,000 x 1,000 for one departure beside ferrobus, and over an hour beside cafein."""
    store, once = bench.store(bench.porto), {"depart": f"{bench.porto.date}T08:00:00"}
    hour = once | {"window_minutes": 60, "percentiles": [25, 50, 75]}
    places = bench.save("places.csv", random_places(store, bench.count(1000), seed=4))

    ours, theirs = _call_seconds(store, places, once), ask_peer(bench, "ferrobus", cores=1, places=places)
    yield Figure("Travel times, one departure", ours, "s")
    yield Figure("Travel times, one departure, ferrobus", theirs["matrix_seconds"], "s")
    yield Figure("Travel times, one departure, rate over ferrobus's", theirs["matrix_seconds"] / ours, "x", at_least=1)

    ours, theirs = _call_seconds(store, places, hour), ask_peer(bench, "cafein", cores=1, places=places, window=60)
    yield Figure("Travel times, 60 minutes", ours, "s", at_most=4)
    yield Figure("Travel times, 60 minutes, cafein", theirs["matrix_seconds"], "s")
    yield Figure("Travel times, 60 minutes, rate over cafein's", theirs["matrix_seconds"] / ours, "x", at_least=10)

    flags = ["--depart", once["depart"], "--window-minutes", 60, "--percentiles", "25,50,75", "--store", store]
    command = tripod("travel-times", places, *flags, "--out", bench.folder / "times.parquet", threads=1)
    yield Figure("Travel times, 60 minutes, whole command", command.seconds, "s")
    limited = _call_seconds(store, places, hour | {"max_street_seconds": 1200}, tries=1)
    yield Figure("Travel times, 60 minutes, at most 20 on foot", limited, "s")


def accessibility(bench: Workbench) -> Iterator[Figure]:
    """Porto's 10,000 x 10,000, and its memory beside that of 1,000 x 10,000."""
    store = bench.store(bench.porto)
    places = random_places(store, bench.count(10_000), seed=7).with_columns(jobs=pl.col("id") % 100 + 1)
    everywhere, some = bench.save("jobs.csv", places), bench.save("homes.csv", places.head(len(places) // 10))
    flags = ["--opportunities", "jobs", "--cutoffs", "30,60", "--window-minutes", 10, "--store", store]
    flags += ["--depart", f"{bench.porto.date}T08:00", "--out", bench.folder / "accessibility.parquet"]
    # The first run may compile.
    _, few, many = (tripod("accessibility", file, everywhere, *flags, threads=1) for file in (some, some, everywhere))
    yield Figure("Accessibility, 10,000 x 10,000 over 10 minutes", many.seconds, "s")
    yield Figure("Accessibility, its peak memory", many.peak_bytes / MEGABYTE, "MB")
    yield Figure(
        "Accessibility, memory over that of 1,000 x 10,000", many.peak_bytes / few.peak_bytes, "x", at_most=1.1
    )


def r5(bench: Workbench) -> Iterator[Figure]:
    """Porto Alegre with R5's settings: the grid's time, and the results beside the published ones."""
    sample, city = bench.data / "samples" / "r5-porto-alegre", bench.data / "data" / "cities" / "porto-alegre"
    feeds = [sample / "gtfs-eptc.zip", city / "gtfs-trensurb.zip"]
    source = City("porto-alegre", feeds, city / "streets.osm.pbf", "2019-05-13")
    store, effort = bench.store_path(source), "quick" if bench.smoke else "full"
    tripod("build", *source.arguments, "--speed", 3.6, "--effort", effort, "--store", store)
    grid = pl.read_csv(sample / "grid.csv")
    timed = bench.save("grid.csv", grid.head(bench.count(len(grid))))
    yield Figure("Porto Alegre's grid, 10 minutes, 3 trips", _call_seconds(store, timed, R5_GRID), "s", at_most=2)

    planner = Planner.open(store)
    with warnings.catch_warnings(action="ignore"):  # a few cells lie in the lake
        reachable = int((planner.travel_times(grid, **R5_GRID)["travel_seconds_p50"] < 7200).sum())
        times = pl.concat(_published_times(planner, sample, grid))
        sums = _published_sums(planner, sample, grid)
    bench.save("r5-times.csv", times)
    bench.save("r5-accessibility.csv", sums)
    yield Figure("Reachable pairs of the grid", reachable, "pairs")
    yield Figure("Reachable pairs, off R5's", 100 * abs(reachable / R5_REACHABLE_PAIRS - 1), "%", at_most=0.5)
    apart = np.abs((times["tripod"] - times["travel_time"]).to_numpy())
    yield Figure(f"Of {len(times)} published times, equal", int((apart == 0).sum()), "rows")
    yield Figure(f"Of {len(times)} published times, within a minute", int((apart <= 1).sum()), "rows")
    yield Figure(f"Of {len(sums)} published sums, equal", int((sums["tripod"] == sums["accessibility"]).sum()), "rows")


def _published_times(planner: Planner, sample: Path, grid: pl.DataFrame) -> Iterator[pl.DataFrame]:
    """R5's limit is on each walk, so Tripod's on all of them together does not stand in for it."""
    places = pl.concat([pl.read_csv(sample / "places.csv"), grid.select("id", "lat", "lon")])
    settings = ["time_window", "percentile", "max_trip_duration"]
    for (window, percentile, longest), rows in pl.read_csv(sample / "r5_matrix.csv").group_by(
        settings, maintain_order=True
    ):
        ends = (places.filter(pl.col("id").is_in(rows[end].implode())) for end in ("from_id", "to_id"))
        ours = planner.travel_times(*ends, window_minutes=window, percentiles=[percentile], max_minutes=longest, **R5)
        minutes = ours.select("from_id", "to_id", tripod=pl.last() // 60)
        yield rows.join(minutes, on=["from_id", "to_id"], maintain_order="left")


def _published_sums(planner: Planner, sample: Path, grid: pl.DataFrame) -> pl.DataFrame:
    """At most 20 whole minutes, rounded down, is less than 21."""
    cutoff = pl.col("minutes_vs_20").replace_strict({"<": 20.0, "<=": 21.0})
    rows = pl.read_csv(sample / "r5_accessibility.csv").with_columns(cutoff_minutes=cutoff)
    origins, kinds = grid.filter(pl.col("id").is_in(rows["id"].implode())), ["schools", "healthcare"]
    ours = planner.accessibility(origins, grid, opportunities=kinds, cutoffs=[20, 21], window_minutes=60, **R5)
    keys = ["id", "opportunity", "cutoff_minutes"]
    return rows.join(ours.select(*keys, tripod="accessibility"), on=keys, maintain_order="left")


def _call_seconds(store: Path, places: Path, options: dict[str, Any], tries: int = TRIES) -> float:
    command = (sys.executable, "-m", "benchmarks.analysis_call", store, places, json.dumps(options))
    return min(float(run(*command, cores=1).output) for _ in range(tries))

"""How cost grows with the job, on generated regions."""

from collections.abc import Iterator

from benchmarks.figures import Figure
from benchmarks.kernel import kernel_seconds
from benchmarks.workbench import MEGABYTE, Workbench, random_requests, sample_town, tripod
from tripod.bundle.store import Store
from tripod.search.queries import Options
from tripod_services.sample.town import MIN_SCALE

AREAS = (1, 3, 10)


def regions(bench: Workbench) -> Iterator[Figure]:
    """The sample town at 1, 3 and 10 times its area: build, shortcuts and queries."""
    for area in AREAS:
        region = sample_town(bench.folder, MIN_SCALE * area**0.3 if bench.smoke else area)
        built, store = bench.fresh_build(region, "full"), bench.store_path(region)
        [day] = Store(store).manifest().days
        name, requests = f"Region {area}x", random_requests(store, bench.count(500))
        yield Figure(f"{name}, stop events", day.events, "")
        yield Figure(f"{name}, build time", built.seconds, "s")
        yield Figure(f"{name}, build memory", built.peak_bytes / MEGABYTE, "MB")
        yield Figure(f"{name}, shortcuts", day.shortcuts, "")
        for algorithm in ("bm-tb", "mctb"):
            yield Figure(f"{name}, {algorithm} query", 1000 * kernel_seconds(store, requests, Options(algorithm)), "ms")


def memory(bench: Workbench) -> Iterator[Figure]:
    """Peak memory of `tripod batch` at 100,000 and 1,000,000 rows, in a town small enough to hide no growth."""
    store, peaks = bench.store(sample_town(bench.folder, MIN_SCALE)), []
    out = ["--out", bench.folder / "journeys.parquet", "--store", store]
    for rows in (1, bench.count(100_000), bench.count(1_000_000)):  # the first may compile
        peaks.append(tripod("batch", bench.save("requests.csv", random_requests(store, rows)), *out).peak_bytes)
        if rows > 1:
            yield Figure(f"Batch memory, {rows:,} rows", peaks[-1] / MEGABYTE, "MB")
    yield Figure("Batch memory, ten times the rows", peaks[2] / peaks[1], "x", at_most=1.1)

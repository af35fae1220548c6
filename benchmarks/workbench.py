"""What the sections share: the data, measured commands, stores that are built once, and random requests."""

import datetime as dt
import os
import shutil
import subprocess
import sys
import zlib
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np
import polars as pl

from tripod.bundle.store import Store
from tripod_services.sample.town import MIN_SCALE, write_town

ROOT = Path(__file__).parents[1]
TRIPOD = Path(sys.executable).with_name("tripod")
MEGABYTE, GIGABYTE = 1e6, 1e9
DATA = Path(os.environ.get("TRIPOD_TEST_DATA", ROOT.parent / "shared")).resolve()
SAMPLE_DATE = dt.date(2023, 9, 11)


class UnavailableError(Exception):
    """The rest of a section needs something that this run lacks."""


class Run(NamedTuple):
    seconds: float
    peak_bytes: int
    output: str


class City(NamedTuple):
    name: str
    feeds: list[Path]
    osm: Path | None
    date: str

    @property
    def arguments(self) -> list[object]:
        feeds = [word for feed in self.feeds for word in ("--gtfs", feed)]
        return [*feeds, *(["--osm", self.osm] if self.osm else []), "--date", self.date]


def named_city(feeds: list[Path], osm: Path | None, date: str) -> City:
    """Its name changes with its inputs, so that no store of an earlier run is taken for its own."""
    feeds, osm = [feed.resolve() for feed in feeds], osm.resolve() if osm else None
    files = [(str(path), path.stat().st_mtime) for path in (*feeds, osm) if path]
    return City(f"{feeds[0].stem}-{zlib.crc32(repr([files, date]).encode()):08x}", feeds, osm, date)


def sample_town(folder: Path, scale: float) -> City:
    name = f"sample-town-{scale:.3g}"
    town = write_town(folder.resolve() / name, SAMPLE_DATE, scale=scale)
    return City(name, [town.gtfs], town.osm, SAMPLE_DATE.isoformat())


def run(*command: object, cores: int = 2) -> Run:
    """Held to `cores`, so that no library's own threads flatter a one-thread figure."""
    launcher = [sys.executable, Path(__file__).with_name("launcher.py"), cores]
    done = subprocess.run([str(word) for word in (*launcher, *command)], capture_output=True, text=True, cwd=ROOT)
    if done.returncode:
        sys.exit(f"{' '.join(map(str, command))} failed:\n{done.stderr}")
    *output, seconds, peak = done.stdout.rsplit(maxsplit=2)
    return Run(float(seconds), int(peak), "".join(output))


def tripod(*arguments: object, threads: int = 2) -> Run:
    """A command that takes `--threads`."""
    return run(TRIPOD, *arguments, "--threads", threads, cores=threads)


class Workbench:
    """A `stand_in` takes the place of the real cities. With `smoke`, a small town does, and counts shrink."""

    def __init__(self, folder: Path, smoke: bool, stand_in: City | None = None) -> None:
        self.folder, self.smoke, self.stand_in = folder.resolve(), smoke, stand_in
        self.folder.mkdir(parents=True, exist_ok=True)
        self._compiled = False

    @property
    def data(self) -> Path:
        if self.stand_in:
            raise UnavailableError("it compares with results recorded for the real cities (see TRIPOD_TEST_DATA)")
        return DATA

    @cached_property
    def small_city(self) -> City:
        if self.stand_in:
            return sample_town(self.folder, MIN_SCALE)
        folder = self.data / "data" / "cities" / "zheleznogorsk"
        return City(folder.name, [folder / "gtfs.zip"], folder / "streets.osm.pbf", "2024-01-10")

    @property
    def porto(self) -> City:
        if self.stand_in or self.smoke:
            return self.stand_in or self.small_city
        folder = self.data / "data" / "cities" / "porto"
        feeds = [folder / "gtfs.zip", folder / "gtfs-metro.zip"]
        return City("porto", feeds, folder / "streets.osm.pbf", "2023-09-11")

    @property
    def new_york(self) -> City:
        if self.stand_in or self.smoke:
            return self.porto
        return City("new-york", sorted((self.data / "data" / "feeds").glob("nyc-mta-2026-*.zip")), None, "2026-09-23")

    def count(self, full: int) -> int:
        return max(20, full // 100) if self.smoke else full

    def store_path(self, city: City) -> Path:
        return self.folder / "stores" / city.name

    def fresh_build(self, city: City, effort: str, threads: int = 2) -> Run:
        """From nothing, with the kernels already compiled. A later `store` goes on from here."""
        if not self._compiled:
            self._compiled = True
            self.fresh_build(self.small_city, "full")
        shutil.rmtree(self.store_path(city), ignore_errors=True)
        return tripod("build", *city.arguments, "--effort", effort, "--store", self.store_path(city), threads=threads)

    def store(self, city: City) -> Path:
        """A store with `full` effort, kept from run to run."""
        path = self.store_path(city)
        if Store(path).current() is None or Store(path).manifest().options.effort != "full":
            tripod("build", *city.arguments, "--store", path)
        return path

    def save(self, name: str, table: pl.DataFrame) -> Path:
        table.write_csv(self.folder / name)
        return self.folder / name


def random_places(store: Path, count: int, seed: int) -> pl.DataFrame:
    """Within about 500 m of random stops: a map may reach far beyond the service, where capped planners give up."""
    bundle, (choice, shift) = Store(store).open(), np.random.default_rng(seed).spawn(2)
    # By feed and id, so that the sample does not change with the way that a release numbers its stops.
    feed = pl.col("feed").cast(pl.Enum(bundle.manifest.feeds))
    by_id = bundle.locations.head(bundle.manifest.stop_count).sort(feed, "id")
    stops = by_id.select("lat", "lon").drop_nans().drop_nulls().to_numpy()
    lat, lon = (choice.choice(stops, count) + shift.uniform(-0.004, 0.004, (count, 2))).round(6).T
    return pl.DataFrame({"id": np.arange(count), "lat": lat, "lon": lon})


def random_requests(store: Path, count: int) -> pl.DataFrame:
    """Between random places, leaving from 06:00 to 22:00. A smaller count gives the same first rows."""
    origins, destinations = (random_places(store, count, seed) for seed in (1, 2))
    midnight = np.datetime64(Store(store).open().dates[0], "s")
    depart = np.datetime_as_string(midnight + np.random.default_rng(3).integers(6 * 3600, 22 * 3600, count))
    return between(origins, destinations).with_columns(depart=depart)


def between(origins: pl.DataFrame, destinations: pl.DataFrame) -> pl.DataFrame:
    """The requests from each origin to the destination in the same row, without their times."""
    ends = {
        f"{end}_{axis}": places[axis]
        for end, places in (("from", origins), ("to", destinations))
        for axis in ("lat", "lon")
    }
    return pl.DataFrame({"id": np.arange(len(origins)), **ends})

"""The sample town, for the demo, the tests and, at larger scales, the benchmarks."""

import datetime as dt
from pathlib import Path
from typing import NamedTuple

import numpy as np

from tripod_services.sample.feed_file import TIMEZONE, write_feed
from tripod_services.sample.map_file import write_map
from tripod_services.sample.roads import Roads
from tripod_services.sample.terrain import Terrain
from tripod_services.sample.transit import Transit

DAYS_BEFORE, DAYS_AFTER = 7, 60
MIN_SCALE = 0.25
# East and north of the centre, as shares of the way to the town's edge.
PLACES = {
    "Town Hall": (0.03, 0.05),
    "University": (0.44, 0.37),
    "Hospital": (-0.47, 0.34),
    "Old Mill": (-0.63, -0.33),
    "Stadium": (0.52, -0.55),
    "Botanic Garden": (-0.08, 0.67),
}
SHOWCASE = ("Old Mill", "University", "08:00")


class Town(NamedTuple):
    gtfs: Path
    osm: Path
    timezone: str
    places: dict[str, tuple[float, float]]  # name -> (lat, lon)
    showcase: tuple[str, str, str]  # two places and a time of day that show the trade-off in the default town


def write_town(folder: Path, date: dt.date, *, scale: float = 1.0, seed: int = 1) -> Town:
    """Write a feed whose calendar surrounds `date`, and a map. `scale` multiplies the area, at the same density."""
    if scale < MIN_SCALE:
        raise ValueError(f"a town needs a scale of {MIN_SCALE} or more")
    random = np.random.default_rng(seed)
    terrain = Terrain(scale, random)
    roads = Roads(terrain, random)
    located = terrain.locate(np.array(list(PLACES.values())) * (terrain.east, terrain.north)).round(4)
    places = {name: (lat, lon) for name, (lat, lon) in zip(PLACES, located.tolist(), strict=True)}
    town = Town(folder / "threeford.zip", folder / "threeford.osm.pbf", TIMEZONE, places, SHOWCASE)
    folder.mkdir(parents=True, exist_ok=True)
    write_feed(
        town.gtfs, Transit(roads, scale, random), date - dt.timedelta(DAYS_BEFORE), date + dt.timedelta(DAYS_AFTER)
    )
    write_map(town.osm, roads, places)
    return town

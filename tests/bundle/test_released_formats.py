"""A bundle that a release stored opens in every later one.

Each archive in `formats/` is a store that the release of that format built from the feed and map below.
Never write one again: after a change of format, add the next with `python -m tests.bundle.test_released_formats`.
"""

import shutil
import tempfile
from pathlib import Path

import pytest

import tripod
from tests.support.feeds import write_feed
from tests.support.maps import at, write_map
from tests.support.scenario import describe
from tripod.building.selfcheck import self_check
from tripod.bundle.manifest import FORMAT

FORMATS = Path(__file__).parent / "formats"
STOPS = {"A": at(0, 0), "B": at(3000, 0), "C": at(3300, 0), "D": at(6000, 0), "E": at(6600, 0)}


def build_store(folder):
    feed = write_feed(
        folder / "feed",
        """
        bus 1    A 08:00  B 08:10
        bus 1    A 08:30  B 08:40
        tram 2   C 08:16  D 08:24
        bus 3    B 08:12  E 08:20
        bus 3    B 08:25  E 08:33
        """,
        stops="stop_id,stop_name,stop_lat,stop_lon\n" + "\n".join(f"{s},{s},{y},{x}" for s, (y, x) in STOPS.items()),
        transfers="from_stop_id,to_stop_id,transfer_type,min_transfer_time\nB,B,2,300",
    )
    streets = write_map(folder / "map.osm", "highway=residential 0,0 3000,0 3300,0 6000,0 6600,0")
    tripod.build(feed, streets, date="2023-09-11", days=2, store=folder / "store")
    return folder / "store"


@pytest.mark.parametrize("released", sorted(archive.stem for archive in FORMATS.glob("*.zip")))
def test_a_store_of_each_format_opens_whole_and_answers(released, tmp_path):
    shutil.unpack_archive(FORMATS / f"{released}.zip", tmp_path)
    planner = tripod.Planner.open(tmp_path)
    self_check(planner.bundle, queries=20)
    for date in ("2023-09-11", "2023-09-12"):
        for when in ({"depart": f"{date}T07:59"}, {"arrive": f"{date}T08:35"}):
            reply = planner.route("stop:A", "stop:E", algorithm="mctb", geometry=True, **when)
            assert "bus 1 A 08:00 B 08:10, bus 3 B 08:25 E 08:33" in map(describe, reply.journeys)
            assert all(len(leg.geometry) >= 2 for journey in reply.journeys for leg in journey.legs)
    fastest = planner.route(STOPS["A"], STOPS["E"], depart="2023-09-11T07:59").journeys[0]
    assert (f"{fastest.arrival:%H:%M}", fastest.street_seconds) == ("08:32", 720)


if __name__ == "__main__":
    assert not (FORMATS / f"{FORMAT}.zip").exists(), "this format has been released"
    with tempfile.TemporaryDirectory() as scratch:
        shutil.make_archive(FORMATS / str(FORMAT), "zip", build_store(Path(scratch)))

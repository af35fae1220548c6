"""A bundle that a release stored opens in every later one.

Each archive in `formats/` is a store that the release of that format built from the feed and map below, or as
much of them as it knew.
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
from tests.support.snapshots import snapshot, stop, trip
from tripod.building.selfcheck import self_check
from tripod.bundle.manifest import FORMAT
from tripod.bundle.store import Store

FORMATS = Path(__file__).parent / "formats"
STOPS = {"A": at(0, 0), "B": at(3000, 0), "C": at(3300, 0), "D": at(6000, 0), "E": at(6600, 0), "F": at(9000, 0)}


def build_store(folder):
    feed = write_feed(
        folder / "feed",
        """
        bus 1    A 08:00  B 08:10
        bus 1    A 08:30  B 08:40
        tram 2   C 08:16  D 08:24
        bus 3    B 08:12  E 08:20
        bus 3    B 08:25  E 08:33
        bus 4    E 08:33  F 08:40
        """,
        stops="stop_id,stop_name,stop_lat,stop_lon\n" + "\n".join(f"{s},{s},{y},{x}" for s, (y, x) in STOPS.items()),
        transfers="""
            from_stop_id,to_stop_id,transfer_type,min_transfer_time,from_trip_id,to_trip_id
            B,B,2,300
            B,C,3,,1-2,
            B,B,3,,,3-1
            ,,4,,3-2,4-1
        """,
    )
    streets = write_map(folder / "map.osm", "highway=residential 0,0 3000,0 3300,0 6000,0 6600,0 9000,0")
    tripod.build(feed, streets, date="2023-09-11", days=2, store=folder / "store", name="first")
    tripod.build(feed, streets, date="2023-09-11", store=folder / "store", vehicles=["tram"], profile="trams")
    tripod.update([snapshot("07:00", trip("4-1", stop(2, delay=60)))], store=folder / "store")
    return folder / "store"


@pytest.mark.parametrize("released", range(1, FORMAT + 1))
def test_a_store_of_each_format_opens_whole_and_answers(released, tmp_path):
    shutil.unpack_archive(FORMATS / f"{released}.zip", tmp_path)
    planner = tripod.Planner.open(tmp_path, Store(tmp_path).current())
    self_check(planner.bundle, queries=20)
    for date in ("2023-09-11", "2023-09-12"):
        for when in ({"depart": f"{date}T07:59"}, {"arrive": f"{date}T08:35"}):
            reply = planner.route("stop:A", "stop:E", algorithm="mctb", geometry=True, **when)
            assert "bus 1 A 08:00 B 08:10, bus 3 B 08:25 E 08:33" in map(describe, reply.journeys)
            assert all(len(leg.geometry) >= 2 for journey in reply.journeys for leg in journey.legs)
    fastest = planner.route(STOPS["A"], STOPS["E"], depart="2023-09-11T07:59").journeys[0]
    assert (f"{fastest.arrival:%H:%M}", fastest.street_seconds) == ("08:32", 720)


@pytest.mark.parametrize("released", range(2, FORMAT + 1))
def test_its_labels_profiles_and_live_versions_open_and_it_takes_updates(released, tmp_path):
    shutil.unpack_archive(FORMATS / f"{released}.zip", tmp_path)
    [stored] = Store(tmp_path).objects.list("live/versions")
    fresh = tripod.update([snapshot("07:00", trip("4-1", stop(2, delay=120)))], store=tmp_path)
    for version, arrival in (("first", "08:40"), (stored.name, "08:41"), (fresh.version, "08:42")):
        planner = tripod.Planner.open(tmp_path, version)
        planner.bundle.load()
        journeys = planner.route("stop:A", "stop:F", depart="2023-09-11T07:59").journeys
        assert describe(journeys[0]).endswith(f"bus 3 B 08:25 E 08:33, on as 4 E 08:33 F {arrival}")
    by_tram = planner.route("stop:A", "stop:B", depart="2023-09-11T07:59", profile="trams").journeys
    assert [journey.trips for journey in by_tram] == [0]


def test_the_released_stores_of_a_real_town_open_whole(shared_data, tmp_path):
    for archive in sorted((shared_data / "released").glob("*.tar.xz")):
        shutil.unpack_archive(archive, tmp_path / archive.name)
        store = next((tmp_path / archive.name).rglob("versions")).parent
        assert self_check(tripod.Planner.open(store).bundle, queries=20) is None


if __name__ == "__main__":
    assert not (FORMATS / f"{FORMAT}.zip").exists(), "this format has been released"
    with tempfile.TemporaryDirectory() as scratch:
        shutil.make_archive(FORMATS / str(FORMAT), "zip", build_store(Path(scratch)))

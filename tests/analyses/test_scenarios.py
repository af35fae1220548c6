"""Tables can be asked of a labelled version, a profile, live updates or the schedule."""

import polars as pl
import pytest

import tripod
from tests.support.cli import tripod as command
from tests.support.feeds import write_feed
from tests.support.scenario import Scenario
from tests.support.snapshots import snapshot, stop, trip

DEPART = ["--depart", "2023-09-11T08:00"]
COMMANDS = {
    "batch": ["requests.csv"],
    "matrix": ["places.csv", "places.csv", *DEPART],
    "travel-times": ["places.csv", *DEPART],
    "accessibility": ["places.csv", *DEPART, "--opportunities", "jobs", "--cutoffs", 10],
    "isochrones": ["places.csv", *DEPART, "--cutoffs", 10],
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("scenarios")
    feed = write_feed(folder / "feed", "bus 1  A 08:01  B 08:11\nrail 2  A 08:01  B 08:03")
    common = {"date": "2023-09-11", "threads": 1}
    tripod.build(feed, store=folder / "store", **common)
    tripod.build(feed, store=folder / "store", without_routes=["2"], name="no-rail", activate=False, **common)
    for store in ("store", "only-profiles"):
        tripod.build(feed, store=folder / store, vehicles=["bus"], profile="buses", **common)
    (folder / "places.csv").write_text("id,stop,jobs\na,A,1\nb,B,10")
    (folder / "requests.csv").write_text("id,from_stop,to_stop,depart\n1,A,B,2023-09-11T08:00")
    return folder


@pytest.mark.parametrize("name", COMMANDS)
def test_a_label_or_a_profile_picks_the_network(folder, monkeypatch, name):
    def table(*flags):
        code, _, err = command(name, *COMMANDS[name], "--store", "store", "--out", "out.csv", *flags)
        assert code == 0, err
        return pl.read_csv("out.csv").rows()

    monkeypatch.chdir(folder)
    assert table() != table("--version", "no-rail") == table("--profile", "buses")


def test_a_store_without_an_unnamed_profile_asks_for_one(folder):
    with pytest.raises(tripod.TripodError, match="buses") as refusal:
        tripod.Planner.open(folder / "only-profiles").travel_times(folder / "places.csv", depart=DEPART[1])
    assert refusal.value.status == "unknown_profile"


def test_live_updates_count_from_their_snapshot_on_unless_turned_off(tmp_path):
    town = Scenario(tmp_path, "bus 1  A 08:01  B 08:11\nbus 1  A 08:10  B 08:20")
    tripod.update([snapshot("08:00", trip("1-1", stop(1, delay=300)))], store=town.store, threads=1)
    planner, ends = tripod.Planner.open(town.store), [pl.DataFrame({"id": [1], "stop": [name]}) for name in "AB"]
    window = {"depart": "2023-09-11T07:59", "window_minutes": 4, "percentiles": [25, 50, 75, 100]}
    for live, minutes, at_eight in ((True, [12, 14, 15, 16], 16), (False, [10, 11, 12, 18], 11)):
        assert planner.travel_times(*ends, live=live, **window).row(0)[3:] == tuple(60 * m for m in minutes)
        assert planner.matrix(*ends, depart=DEPART[1], live=live)["travel_seconds"].item() == 60 * at_eight

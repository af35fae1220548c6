"""Every table command can be asked of a labelled version or of a profile."""

import polars as pl
import pytest

import tripod
from tests.support.cli import tripod as command
from tests.support.feeds import write_feed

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

"""The examples of the reference pages run, on the sample town, and their tables name every field."""

import json
import re
import shlex
import shutil
from pathlib import Path
from typing import get_args

import polars as pl
import pytest

import tripod as library
from tests.support.cli import tripod
from tripod.planner.messages.reply import Status
from tripod.planner.messages.request import Request, parse_request

DOCS = Path(__file__).parents[2] / "docs"


def examples(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (DOCS / page).read_text(encoding="utf-8"), re.DOTALL)


@pytest.fixture
def in_town(town, town_store, town_planner, tmp_path, monkeypatch):
    """Provides the files that examples name, and returns a function that moves their places to the town."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TRIPOD_STORE", "store")
    shutil.copytree(town_store, "store")  # an example that builds finds its shortcuts here
    shutil.copy(town.gtfs, "feed.zip")
    shutil.copy(town.osm, "city.osm.pbf")
    origin, destination = (town.places[name] for name in town.showcase[:2])
    moves = dict(zip(("41.149", "-8.611", "41.178", "-8.598"), map(str, origin + destination), strict=True))
    moves["HSJ1"] = town_planner.bundle.locations["id"][0]

    def move(text):
        return re.sub("|".join(map(re.escape, moves)), lambda found: moves[found[0]], text)

    Path("requests.csv").write_text(move(*examples("commands.md", "csv")))
    for name in ("origins.csv", "destinations.csv"):
        pl.DataFrame([origin, destination], ["lat", "lon"], orient="row").write_csv(name)
    return move


def test_the_commands_run(in_town):
    commands = [shlex.split(line) for block in examples("commands.md", "sh") for line in in_town(block).splitlines()]
    assert len(commands) > 5
    for _, *arguments in commands:
        if arguments != ["demo"]:  # it has a test of its own
            code, _, err = tripod(*arguments)
            assert code == 0, err
            assert "with status" not in err


def test_the_python_example_runs(in_town):
    names = {}
    exec(in_town(*examples("api.md", "python")), names)
    assert set(names["journeys"]["status"]) == set(names["times"]["status"]) == {"ok"}


def test_the_messages_are_valid():
    request, reply = map(json.loads, examples("api.md", "json"))
    assert parse_request(request).max_trips == 3
    assert library.Reply.model_validate(reply).to_dict() == reply


def test_every_field_status_and_column_is_described(in_town, town_planner):
    models = (Request, library.StreetLeg, library.VehicleLeg)
    names = {field.alias or name for model in models for name, field in model.model_fields.items()}
    names |= {*get_args(Status), *town_planner.route_many("requests.csv", legs=True).columns}
    names |= {*town_planner.matrix("origins.csv", "origins.csv", depart="2023-09-11T08:00").columns}
    assert names <= set(re.findall(r"`(\w+)`", (DOCS / "api.md").read_text(encoding="utf-8")))

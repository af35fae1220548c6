"""The command line, as a person meets it."""

import json
import re
import shlex
import subprocess
import sys

import polars as pl
import pytest

from tests.support.cli import tripod
from tests.support.scenario import Scenario
from tripod_services.cli.app import COMMANDS

TIMETABLE = """
    bus 1   A 08:00  B 08:10
    bus 2   A 08:05  C 08:22
    walk    B C 9m
"""
STOPS = """
    stop_id,stop_name,stop_lat,stop_lon
    A,Harbour,41,0
    B,[red]Mill\x1b[2J,41,1
    C,=Castle,41,2
"""
ROUTE = ("route", "--from", "stop:A", "--to", "stop:C")
DEPART = ("--depart", "2023-09-11T08:00")


@pytest.fixture(scope="module")
def small_town(tmp_path_factory):
    town = Scenario(tmp_path_factory.mktemp("cli"), TIMETABLE, stops=STOPS)
    town.planner.warm_up()
    return town


@pytest.fixture(autouse=True)
def workplace(small_town, tmp_path, monkeypatch):
    monkeypatch.setenv("TRIPOD_STORE", str(small_town.store))
    monkeypatch.chdir(tmp_path)


def test_route_prints_a_table_in_which_feed_text_stays_text():
    code, out, err = tripod(*ROUTE, *DEPART)
    assert (code, err) == (0, "")
    lines = [" ".join(line.split()) for line in out.splitlines()]
    assert {
        "Monday 11 September 2023",
        "Leave Arrive Trips Walk By",
        "1 08:00 08:19 1 ~9 min 675 m bus 1",
        "2 08:05 08:22 1 0 min 0 m bus 2",
        "08:10 walk ~9 min to =Castle",
        "2 08:05 bus 2 from Harbour to =Castle at 08:22 (towards C)",
    } <= set(lines)
    assert "[red]Mill\\x1b[2J" in out
    assert "\x1b" not in out


def test_route_shows_seconds_where_minutes_would_make_a_journey_look_beaten(tmp_path):
    close_race = Scenario(tmp_path, "bus 1 A 08:00:00 B 08:10:05 \n bus 2 A 08:05:00 C 08:19:40 \n walk B C 9m")
    out = tripod(*ROUTE, *DEPART, "--all", "--store", close_race.store).out
    lines = {" ".join(line.split()) for line in out.splitlines()}
    assert {"1 08:00 08:19:05 1 ~9 min 675 m bus 1", "2 08:05 08:19:40 1 0 min 0 m bus 2"} <= lines


def test_route_prints_the_librarys_reply_as_json(small_town):
    code, out, _ = tripod(
        *ROUTE, "--arrive", "2023-09-11T09:00", "--algorithm", "mctb", "--window", 45, "--max-trips", 1, "--json"
    )
    reply = small_town.reply("A", "C", arrive="09:00", algorithm="mctb", window_minutes=45, max_trips=1)
    assert (code, json.loads(out)) == (0, reply.to_dict())


def test_route_prints_geojson():
    features = json.loads(tripod(*ROUTE, *DEPART, "--geojson").out)["features"]
    assert [feature["properties"]["mode"] for feature in features[:3]] == ["bus", "walk", "bus"]


def test_json_is_printed_even_without_journeys():
    code, out, _ = tripod(*ROUTE, "--depart", "2024-01-01T08:00", "--json")
    assert (code, json.loads(out)["status"]) == (1, "outside_service_dates")


@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        ((*ROUTE, "--depart", "2024-01-01T08:00"), "outside_service_dates"),
        ((*ROUTE, "--depart", "tomorrow"), "invalid_request"),
        ((*ROUTE, *DEPART, "--to", "stop:\x1b[2J"), "unknown_stop"),
        ((*ROUTE, *DEPART, "--from", "-33.9,18.4"), "origin_not_on_network"),
        ((*ROUTE, *DEPART, "--from", "Airport"), "unknown_stop"),
        ((*ROUTE, *DEPART, "--from", "41,0,0"), "invalid_request"),
        ((*ROUTE, *DEPART, "--arrival-slack", "0.5"), "invalid_request"),
        ((*ROUTE, *DEPART, "--store", "elsewhere"), "empty_store"),
        (("batch", "missing.csv", "--out", "out.csv"), "file_not_found"),
    ],
)
def test_a_mistake_gets_one_sentence_and_its_status(arguments, status):
    code, out, err = tripod(*arguments)
    assert (code, out) == (1, "")
    assert err.startswith("error: ")
    assert err.endswith(f"[{status}]\n")
    assert err[:-1].isprintable()


@pytest.mark.parametrize(
    "arguments", [ROUTE[:3], (*ROUTE, *DEPART, "--arrive", "x"), (*ROUTE, *DEPART, "--json", "--geojson"), ("fly",)]
)
def test_bad_usage_exits_with_2(arguments):
    assert tripod(*arguments)[:2] == (2, "")


def test_batch_writes_journeys_and_counts_the_bad_rows(tmp_path):
    (tmp_path / "in.csv").write_text("id,from_stop,to_stop,depart\n007,A,C,2023-09-11T08:02\n8,A,Z,2023-09-11T08:02\n")
    code, out, err = tripod("batch", "in.csv", "--out", "out.csv", "--legs")
    assert (code, out) == (0, "")
    assert "1 with status unknown_stop" in err
    table = pl.read_csv(tmp_path / "out.csv", infer_schema=False)
    assert table.select("id", "status", "arrival", "to_name").row(0) == (
        "007",
        "ok",
        "2023-09-11T08:22:00+01:00",
        "'=Castle",
    )
    assert table.select("id", "status").row(-1) == ("8", "unknown_stop")


def test_an_input_is_never_overwritten(tmp_path):
    (tmp_path / "in.csv").write_text("from_stop,to_stop,depart\n")
    assert tripod("batch", "in.csv", "--out", tmp_path / "in.csv").code == 1
    assert (tmp_path / "in.csv").read_text() == "from_stop,to_stop,depart\n"


def test_matrix_writes_every_pair(tmp_path):
    (tmp_path / "places.csv").write_text("id,stop\na,A\nc,C\n")
    assert (
        tripod("matrix", "places.csv", "places.csv", *DEPART, "--max-street-seconds", 600, "--out", "out.parquet").code
        == 0
    )
    assert pl.read_parquet(tmp_path / "out.parquet").select("from_id", "to_id", "status", "travel_seconds").rows() == [
        ("a", "a", "ok", 0),
        ("a", "c", "ok", 19 * 60),
        ("c", "a", "no_journey", None),
        ("c", "c", "ok", 0),
    ]


def test_the_demo_shows_a_trade_off_and_its_suggestions_work(monkeypatch):
    code, out, _ = tripod("demo")
    assert code == 0
    trips = re.findall(r"(?:\d\d:\d\d(?::\d\d)? +){2}(\d)", out)
    assert {"1", "2"} <= set(trips)
    [export, *suggestions] = [shlex.split(line) for line in out.split("Try next:\n")[1].splitlines()[:3]]
    monkeypatch.setenv(*export[1].split("="))
    assert [tripod(*command[1:]).code for command in suggestions] == [0, 0]


def test_help_lists_every_command():
    code, out, _ = tripod("--help")
    assert code == 0
    assert all(f" {name} " in out for names in COMMANDS.values() for name in names)


def test_route_starts_without_the_importers_or_the_services():
    program = "import sys; from tripod_services.cli.app import main\ntry: main()\nfinally: print(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", program, *ROUTE, *DEPART], capture_output=True, text=True, check=True)
    assert not {"osmium", "scipy.sparse", "scipy.spatial", "aiokafka", "fastapi"} & set(done.stdout.split())
    assert done.stderr == ""

"""`tripod route` and `tripod stops`, for a person who knows names and the time of day."""

import datetime as dt
import json
from zoneinfo import ZoneInfo

import pytest

from tests.support.cli import tripod
from tests.support.scenario import Scenario
from tests.support.village import DATE, build_village, delay_the_bus

DEPART = ("--depart", f"{DATE}T07:58")
A_TO_B = ("route", "--from", "stop:A", "--to", "stop:B", *DEPART)


@pytest.fixture(scope="module")
def village(tmp_path_factory):
    store = build_village(tmp_path_factory.mktemp("village"), None, "trams")
    tripod(*A_TO_B, "--store", store)  # so that no test sees the notice about compiling
    return store


@pytest.fixture(autouse=True)
def in_village(village, monkeypatch):
    monkeypatch.setenv("TRIPOD_STORE", str(village))


def lines(*arguments):
    code, out, err = tripod(*arguments)
    assert code == 0, err
    return [" ".join(line.split()) for line in out.splitlines()]


def journeys(*arguments):
    return json.loads(tripod(*arguments, "--json").out)["journeys"]


def test_the_table_is_a_shortlist_and_json_is_exact_unless_asked():
    walk = "2 07:58 08:38 0 40 min 3.00 km"
    assert walk not in lines(*A_TO_B)
    assert lines(*A_TO_B)[-1] == "--all shows 1 more journey."
    assert walk in lines(*A_TO_B, "--all")
    assert [len(journeys(*A_TO_B, *flag)) for flag in ((), ("--shortlist",))] == [2, 1]
    drawn = [json.loads(tripod(*A_TO_B, "--geojson", *flag).out)["features"] for flag in ((), ("--shortlist",))]
    assert list(map(len, drawn)) == [2, 1]


@pytest.mark.parametrize(("name", "stop"), [("sao joao", "D"), ("pond", "C"), ("Mill Bridge", "B"), ("B", "B")])
def test_a_stop_is_known_by_its_name_or_words_of_it(name, stop):
    assert journeys(*A_TO_B, "--to", name)[0]["legs"][-1]["to"]["stop"] == stop


def test_an_ambiguous_name_lists_the_choices():
    code, out, err = tripod(*A_TO_B, "--to", "mill", "--json")
    assert (code, json.loads(out)["status"]) == (1, "unknown_stop")
    assert (
        err == "error: Several stops match 'mill': write stop:C (Mill Pond) or stop:B (Mill Bridge). [unknown_stop]\n"
    )


def test_stops_of_one_name_are_one_place_only_if_they_lie_together(tmp_path):
    stops = """stop_id,stop_name,stop_lat,stop_lon
        A,Square,41,0
        B,SQUARE,41.001,0
        C,Square,41.002,0
        D,Square Lane,41.003,0
        E,Church,41.1,0
        F,Church,41.2,0"""
    town = Scenario(tmp_path, "bus 1  A 08:00 B 08:01 F 08:20 \n bus 2  C 08:02 D 08:03 E 08:10", stops=stops)
    route = ("route", "--store", town.store, *DEPART, "--from", "square")
    [best, *_] = journeys(*route, "--to", "stop:E")
    assert [(leg["mode"], leg["from"]["stop"]) for leg in best["legs"]] == [("bus", "C")]
    assert (
        "stop:E (Church at 41.1000,0.0000) or stop:F (Church at 41.2000,0.0000)" in tripod(*route, "--to", "Church").err
    )


def test_a_time_without_a_date_is_on_the_nearest_date_of_the_timetable():
    assert journeys(*A_TO_B, "--depart", "8:10")[0]["departure"].startswith(f"{DATE}T08:20")
    assert journeys(*A_TO_B[:5], "--arrive", "08:12")[0]["departure"].startswith(f"{DATE}T08:00")
    assert tripod(*A_TO_B[:5]).err == f"The timetable does not cover today: using {DATE}.\n"


def test_no_time_is_now_in_the_timetables_zone(tmp_path):
    before = dt.datetime.now(ZoneInfo("Europe/Lisbon")).replace(microsecond=0)
    town = Scenario(tmp_path, "bus 1 A 08:00 B 08:10 \n walk A B 1m", date=before.date() - dt.timedelta(1), days=3)
    code, out, err = tripod(*A_TO_B[:5], "--store", town.store, "--json")
    assert (code, err) == (0, "")
    assert before <= dt.datetime.fromisoformat(json.loads(out)["journeys"][0]["departure"]) <= dt.datetime.now(dt.UTC)


def test_a_profile_is_picked_by_name():
    assert "1 08:03 08:17 1 0 min 0 m tram 2" in lines(*A_TO_B, "--profile", "trams")
    code, _, err = tripod(*A_TO_B, "--profile", "balloon")
    assert code == 1
    assert "trams" in err


def test_legs_can_be_left_out():
    assert not journeys(*A_TO_B, "--no-legs")[0].get("legs")
    assert set(lines(*A_TO_B)) - set(lines(*A_TO_B, "--no-legs")) == {
        "1 08:00 bus 1 from Harbour to Mill Bridge at 08:10 (towards B)"
    }


def test_staying_on_board_is_no_change():
    assert {
        "1 09:00 09:11 1 0 min 0 m rail 3 continuing as rail 4",
        "09:06 stay on board as it becomes rail 4 to São João at 09:11 (towards D)",
    } <= set(lines("route", "--from", "stop:B", "--to", "stop:D", "--depart", f"{DATE}T08:55"))


def test_a_replys_message_is_shown(tmp_path):
    late = ("route", "--from", "stop:B", "--to", "stop:D", "--depart", f"{DATE}T23:54")
    late += ("--store", build_village(tmp_path, None, horizon_hour=1))
    assert "horizon" in tripod(*late).out
    assert "horizon" in tripod(*late, "--geojson").err


def test_delays_show_unless_the_schedule_is_asked_for(tmp_path):
    store = build_village(tmp_path, None)
    live = (*A_TO_B, "--store", store, "--version", delay_the_bus(store, 2))
    assert {
        "Monday 11 September 2023, with live updates of 07:55",
        "1 08:02 08:12 1 0 min 0 m bus 1 [2 min late]",
        "1 08:02 bus 1 [2 min late] from Harbour to Mill Bridge at 08:12 (towards B)",
    } <= set(lines(*live))
    assert lines(*live, "--no-live") == lines(*A_TO_B)


def test_stops_lists_what_route_takes():
    assert lines("stops", "MILL") == [
        "Place Name At",
        "stop:C Mill Pond 50.00000,8.08395",
        "stop:B Mill Bridge 50.00000,8.04197",
    ]
    assert [stop["stop"] for stop in json.loads(tripod("stops", "bridge", "mill", "--json").out)] == ["B"]
    assert "--limit" in tripod("stops", "mill", "--limit", 1).err
    code, out, err = tripod("stops", "airport")
    assert (code, out) == (1, "")
    assert err.endswith("[unknown_stop]\n")

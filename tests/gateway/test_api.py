import math

import jsonschema
import msgpack
import numpy as np
import pytest

from tests.support.town import TOWN_DATE
from tripod.core.limits import MAX_REQUEST_BYTES
from tripod.planner.messages.request import parse_request


@pytest.fixture
def showcase(town):
    *names, time = town.showcase
    origin, destination = (dict(zip(("lat", "lon"), town.places[name], strict=True)) for name in names)
    return {"id": "a1", "origin": origin, "destination": destination, "depart": f"{TOWN_DATE}T{time}"}


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"algorithm": "mctb", "geometry": True},
        {"window_minutes": 20, "shortlist": True},
        {"legs": False, "live": False},
    ],
)
def test_a_reply_is_the_librarys_in_json_and_msgpack(gateway, town_planner, showcase, options):
    request = showcase | options
    expected = town_planner.answer([parse_request(request)])[0].reply
    assert expected["journeys"]
    assert gateway.route(request).json() == expected
    packed = gateway.route(content=msgpack.packb(request), headers={"content-type": "application/msgpack"})
    assert packed.headers["content-type"] == "application/msgpack"
    assert msgpack.unpackb(packed.content) == expected


@pytest.mark.parametrize(
    ("change", "code", "status", "words"),
    [
        ({"depart": "2001-01-01T08:00"}, 200, "outside_service_dates", str(TOWN_DATE)),
        ({"origin": {"stop": "nowhere"}}, 200, "unknown_stop", "nowhere"),
        ({"destination": {"lat": 0, "lon": 0}}, 200, "destination_not_on_network", "street"),
        ({"max_street_seconds": 1}, 200, "no_journey", ""),
        ({"expires_at": "2001-01-01T08:00"}, 200, "expired", ""),
        ({"profile": "balloon"}, 200, "unknown_profile", "balloon"),
        ({"colour": "red"}, 400, "invalid_request", "colour"),
        ({"arrive": "2023-09-11T09:00"}, 400, "invalid_request", "depart or arrive"),
    ],
)
def test_a_request_without_journeys_gets_its_status_and_its_id(gateway, showcase, change, code, status, words):
    response = gateway.route(showcase | change)
    reply = response.json()
    assert (response.status_code, reply["id"], reply["status"], reply["journeys"]) == (code, "a1", status, [])
    assert words in reply["message"]


@pytest.mark.parametrize("body", [b"", b"{", b"[]", b"\xff\xfe", b"[" * 5000])
def test_a_body_that_is_no_request_is_refused(gateway, body):
    response = gateway.route(content=body)
    assert (response.status_code, response.json()["status"]) == (400, "invalid_request")


@pytest.mark.parametrize("content", [b" " * (MAX_REQUEST_BYTES + 1), [b" " * 1024] * 65], ids=["whole", "chunked"])
def test_a_body_over_the_limit_is_refused(gateway, content):
    response = gateway.route(content=content)
    assert response.status_code == 413
    assert f"{MAX_REQUEST_BYTES:,} bytes" in response.json()["message"]


def test_a_stop_found_by_name_can_be_an_origin(gateway, showcase):
    found = gateway.get("/stops", q="PIER nórth").json()
    assert [stop["name"] for stop in found] == ["North Pier"]
    reply = gateway.route(showcase | {"origin": {"stop": found[0]["stop"]}}).json()
    assert reply["journeys"][0]["legs"][0]["from"]["name"] == "North Pier"
    assert len(gateway.get("/stops", q="a", limit="3").json()) == 3


@pytest.mark.parametrize(("parameters", "named"), [({}, "q"), ({"q": "a", "limit": "0"}, "limit")])
def test_a_bad_parameter_is_named(gateway, parameters, named):
    response = gateway.get("/stops", **parameters)
    assert (response.status_code, response.json()["status"]) == (400, "invalid_request")
    assert response.json()["message"].startswith(f"{named}:")


def test_the_bundle_is_described(gateway, town_planner):
    assert gateway.get("/bundle").json() == town_planner.describe() | {
        "profile": None,
        "profiles": [None],
        "snapshot_time": None,
    }


def test_every_endpoint_takes_a_profile(village):
    about = village.get("/bundle", profile="wheelchair").json()
    assert (about["mode"], about["profiles"]) == ("wheelchair", [None, "trams", "wheelchair"])
    request = {"origin": {"stop": "A"}, "destination": {"stop": "B"}, "depart": "2023-09-11T07:58"}
    replies = [village.route(request | {"profile": profile}).json() for profile in (None, "trams")]
    assert [reply["journeys"][0]["legs"][0]["mode"] for reply in replies] == ["bus", "tram"]
    for path in ("/bundle", "/stops"):
        refused = village.get(path, q="mill", profile="balloon")
        assert (refused.status_code, refused.json()["status"]) == (422, "unknown_profile")


def test_the_openapi_example_is_answered_as_the_document_says(gateway):
    document = gateway.get("/openapi.json").json()
    assert set(document["paths"]) == {"/route", "/stops", "/bundle", "/isochrones", "/healthz", "/readyz", "/metrics"}
    operation = document["paths"]["/route"]["post"]
    asked = operation["requestBody"]["content"]["application/json"]
    answered = operation["responses"]["200"]["content"]["application/json"]
    reply = gateway.route(asked["example"]).json()
    assert reply["status"] == "ok"
    jsonschema.validate(asked["example"], document | asked["schema"])
    jsonschema.validate(reply, document | answered["schema"])
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(asked["example"] | {"colour": "red"}, document | asked["schema"])


def test_searches_show_in_the_metrics(gateway, showcase):
    series = [
        ("tripod_requests_total", {"status": "ok"}),
        ("tripod_query_phase_seconds_count", {"algorithm": "bm-tb", "phase": "main"}),
    ]
    before = [gateway.metric(name, **labels) for name, labels in series]
    gateway.route(showcase)
    assert [gateway.metric(name, **labels) - 1 for name, labels in series] == before


def test_a_tile_has_its_stop_beside_a_road(gateway):
    (pier,) = gateway.get("/stops", q="north pier").json()
    zoom = 14
    x = (pier["lon"] + 180) / 360 * 2**zoom
    y = (1 - math.log(math.tan(math.pi / 4 + math.radians(pier["lat"]) / 2)) / math.pi) / 2 * 2**zoom
    tile = gateway.get(f"/map/streets/{zoom}/{int(x)}/{int(y)}").json()
    (position,) = [stop[:2] for stop in tile["stops"] if stop[4] == "North Pier"]
    assert position == pytest.approx([x % 1 * tile["extent"], y % 1 * tile["extent"]], abs=1)

    numbers, steps = tile["layers"]["main_road"], []
    while numbers:
        end = 1 + 2 * numbers[0]
        steps, numbers = steps + numbers[1:end], numbers[end:]
    points = np.reshape(steps, (-1, 2)).cumsum(axis=0)
    assert np.hypot(*(points - position).T).min() < 40  # units of 0.7 m
    assert tile["layers"]["river"]


@pytest.mark.parametrize("tile", ["0/0/0", "12/0/0", "20/1048575/1048575"])
def test_a_tile_may_be_anywhere(gateway, tile):
    assert not any(gateway.get(f"/map/streets/{tile}").json()["layers"].values())

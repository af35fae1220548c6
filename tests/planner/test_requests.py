"""Requests as messages: what is refused, and what a worker relies on."""

import gc
import weakref
from concurrent.futures import ThreadPoolExecutor

import msgpack
import pytest

import tripod
from tests.support.travel import random_points
from tripod.planner.messages.reply import Reply
from tripod.planner.messages.request import parse_request
from tripod.search.searcher import Searcher

VALID = {"origin": {"lat": 41.1, "lon": -8.6}, "destination": {"stop": "B"}, "depart": "2023-09-11T08:00"}


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"via": "C"}, "via is not a known field"),
        ({"origin": {"lat": 41.1}}, "origin.lon is missing"),
        ({"origin": {"lat": float("nan"), "lon": 0}}, "origin.lat"),
        ({"origin": {"lat": 1, "lon": 2, "stop": "A"}}, "origin.lat is not a known field"),
        ({"origin": "A"}, "origin must be an object"),
        ({"depart": None}, "either depart or arrive"),
        ({"arrive": "2023-09-11T09:00"}, "either depart or arrive"),
        ({"depart": 1694415600}, "ISO 8601"),
        ({"depart": "03/04/2023 08:00"}, "ambiguous"),
        ({"depart": "2023-09-11"}, "no time of day"),
        ({"algorithm": "dijkstra"}, "'bm-tb', 'mctb' or 'tb'"),
        ({"arrival_slack": 0.9}, "arrival_slack"),
        ({"trip_slack": 1e9}, "trip_slack"),
        ({"window_minutes": 1441}, "1440"),
        ({"max_trips": -1}, "max_trips"),
        ({"max_street_seconds": 2**40}, "max_street_seconds"),
        ({"id": "x" * 1001}, "1000 characters"),
        ({"id": "\ud800"}, "id"),
    ],
)
def test_a_bad_request_is_refused_with_its_cause(change, cause):
    with pytest.raises(tripod.TripodError) as refused:
        parse_request(VALID | change)
    assert refused.value.status == "invalid_request"
    assert cause in refused.value.message


def test_route_answers_a_bad_request_with_a_status(town_planner):
    reply = town_planner.route("the harbour", (41.1, -8.6), depart="2023-09-11T08:00", id="mine")
    assert (reply.id, reply.status) == ("mine", "invalid_request")
    assert "LAT,LON" in reply.message


@pytest.fixture(scope="module")
def requests(town_planner):
    """Of every kind, mixed, with some that get no journeys."""
    points = [{"lat": lat, "lon": lon} for lat, lon in random_points(town_planner, 61, seed=1)]
    points[7], points[20] = {"stop": "nowhere"}, {"stop": town_planner.bundle.locations["id"][0]}
    kinds = [
        {"depart": "2023-09-11T08:00"},
        {"arrive": "2023-09-12T17:30", "algorithm": "mctb"},
        {"depart": "2023-09-12T12:00", "geometry": True},
        {"depart": "2023-09-11T12:00", "max_trips": 0, "max_street_seconds": 1},
        {"depart": "2024-01-01T12:00"},
    ]
    return [
        parse_request({"id": f"r{n}", "origin": points[n], "destination": points[n + 1], **kinds[n % len(kinds)]})
        for n in range(60)
    ]


def test_requests_answered_together_equal_those_answered_alone_on_many_threads(town_planner, requests):
    together = [answer.reply for answer in town_planner.answer(requests)]
    with ThreadPoolExecutor(4) as threads:
        alone = list(threads.map(lambda request: town_planner.answer([request])[0].reply, requests * 3))
    assert alone == together * 3
    assert {reply["status"] for reply in together} == {"ok", "unknown_stop", "no_journey", "outside_service_dates"}


def test_replies_are_plain_data_in_the_shape_of_the_model(town_planner, requests):
    for reply, phases in town_planner.answer(requests):
        assert Reply.model_validate(msgpack.unpackb(msgpack.packb(reply))).to_dict() == reply
        assert next(iter(reply)) == "id"
        searched = reply["status"] in ("ok", "no_journey")
        assert list(phases) == (["snap", "street", "forward", "backward", "main", "unpack"] if searched else [])


def test_a_search_that_fails_harms_no_other_request(town_planner, requests, monkeypatch):
    search = Searcher.search

    def fail_to_arrive(searcher, queries, options):
        assert not options[0].arrive_by
        return search(searcher, queries, options)

    monkeypatch.setattr(Searcher, "search", fail_to_arrive)
    assert [answer.reply["status"] for answer in town_planner.answer(requests[:3])] == ["ok", "internal_error", "ok"]


def test_the_cache_key_covers_all_but_the_id_and_the_expiry(town_planner, scenario):
    def key(planner=town_planner, **change):
        return planner.cache_key(parse_request(VALID | change))

    changes = [
        {"origin": {"lat": 41.1000001, "lon": -8.6}},
        {"destination": {"stop": "C"}},
        {"depart": "2023-09-11T08:00Z"},
        {"depart": None, "arrive": VALID["depart"]},
        *({name: 2} for name in ("arrival_slack", "trip_slack", "window_minutes", "max_trips", "max_street_seconds")),
        {"algorithm": "tb"},
        {"geometry": True},
        {"planner": scenario("bus 1  A 08:00  B 08:10").planner},
    ]
    assert len({key(), *(key(**change) for change in changes)}) == len(changes) + 1
    assert key() == key(id="other", expires_at="2150-01-01T00:00")
    assert key(expires_at="2020-01-01T00:00") is None


def test_a_planner_is_released_without_the_garbage_collector(town_store, requests):
    planner = tripod.Planner.open(town_store)
    planner.warm_up()
    gc.collect()
    gc.disable()
    try:
        planner.answer(requests)
        bundle = weakref.ref(planner.bundle)
        del planner
        assert bundle() is None
    finally:
        gc.enable()

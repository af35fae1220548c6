"""Replies that kernels write are, byte for byte, what msgpack and orjson make of the plain ones."""

import random
from datetime import datetime, timedelta

import msgpack
import numpy as np
import orjson
import pytest
from hypothesis import given
from hypothesis import strategies as st

import tripod
from tests.live.test_against_fresh_build import NINE, build, disturb
from tests.support.random_feeds import DATE, LONGITUDE, random_feed
from tests.support.scenario import write_scenario
from tests.support.snapshots import MIDNIGHT, snapshot, stop, trip
from tripod.bundle.store import Store
from tripod.planner.messages.request import parse_request
from tripod.planner.profiles import Profiles
from tripod.planner.replying.columns import Column, Glossary, Lists, Objects, plain_objects
from tripod.planner.replying.encoding import encoded_objects

pytestmark = pytest.mark.kernels
FORMS = {"msgpack": msgpack.packb, "JSON": orjson.dumps}
ODD = 'São "Bento"\\,\t\x01東京🚋 }'


def check(planner, asked):
    """The plain replies, after comparing each form with them."""
    requests = [parse_request({"id": f"r{number}"} | one) for number, one in enumerate(asked)]
    replies = [answer.reply for answer in planner.answer(requests)]
    assert [reply["id"] for reply in replies] == [request.id for request in requests]
    assert "internal_error" not in {reply["status"] for reply in replies}
    for form, encode in FORMS.items():
        expected = [(encode(reply | {"id": None}), reply["status"], len(reply["journeys"])) for reply in replies]
        assert [written[:3] for written in planner.write(requests, form)] == expected
    assert planner.cache_keys(requests) == list(map(planner.cache_key, requests))
    return replies


def legs_of(replies):
    return [leg for reply in replies for journey in reply["journeys"] for leg in journey["legs"]]


def between(origin, destination, **more):
    return {"origin": {"stop": origin}, "destination": {"stop": destination}} | more


@st.composite
def objects(draw, depth=2):
    count = draw(st.sampled_from([0, 1, 3, 17]))

    def cells(values, dtype=np.int64):
        return np.array(draw(st.lists(values, min_size=count, max_size=count)), dtype)

    words = Glossary.of(draw(st.lists(st.text() | st.floats(-180, 180), min_size=3, max_size=3)).__getitem__)
    fields = Glossary.of(lambda number: {f"field {n}": [n, ODD] for n in range(number)})
    minutes = Glossary.of(lambda minute: datetime.fromtimestamp(60 * minute, MIDNIGHT.tzinfo).isoformat())
    edges = st.builds(lambda bits, less: (1 << bits) - less, st.sampled_from([0, 7, 8, 16, 32, 62]), st.integers(0, 1))
    columns = [
        Column("number", cells(edges | st.integers(0, 100_000))),
        Column(ODD, cells(st.integers(0, 2)), words),
        Column("other", cells(st.integers(0, 2)), words),
        Column(None, cells(st.integers(1, 15)), fields),
        Column("time", cells(st.integers(-1000, 1 << 32)), minutes, is_time=True),
    ]
    columns = [column._replace(where=cells(st.booleans(), bool)) for column in draw(st.permutations(columns))]
    if not draw(st.integers(0, depth)):
        return Objects(columns)
    members = draw(objects(depth - 1))
    bounds = [cells(st.integers(0, len(members.columns[0].values))) for _ in range(2)]
    return Objects(columns, Lists("members", members, np.minimum(*bounds), np.maximum(*bounds)))


@given(objects())
def test_any_columns_are_encoded_as_their_plain_objects_are(some):
    for form, encode in FORMS.items():
        assert encoded_objects(some, form) == list(map(encode, plain_objects(some)))


@pytest.mark.parametrize("length", [15, 16, 65_535, 65_536])
def test_long_lists(length):
    members = Lists("members", Objects([Column("n", np.arange(length))]), np.array([0]), np.array([length]))
    expected = {"n": 0, "members": [{"n": n} for n in range(length)]}
    for form, encode in FORMS.items():
        assert encoded_objects(Objects([Column("n", np.array([0]))], members), form) == [encode(expected)]


def random_request(rng):
    def place():
        point = {"lat": 41 + rng.random() / 200, "lon": rng.uniform(-8.6, -8.57)}
        stops = ({"stop": name} for name in [*LONGITUDE, "S", ODD])
        return rng.choice([*stops, point, point, {"lat": 1e-7, "lon": 0}])

    time = MIDNIGHT + timedelta(seconds=rng.choice([NINE + rng.randrange(3600)] * 12 + [60, 86_000, 900_000]))
    rare = {"legs": False, "geometry": True, "live": False, "shortlist": True, "window_minutes": 30, "profile": "other"}
    rare |= {"max_street_seconds": 0, "expires_at": "2020-01-01T00:00"}
    asked = {"origin": place(), "destination": place(), rng.choice(["depart", "arrive"]): time, "algorithm": "mctb"}
    return asked | {name: value for name, value in rare.items() if rng.random() < 0.08}


def test_random_requests_on_live_versions_of_random_feeds(tmp_path):
    replies = []
    for seed in range(6):
        feed, rng = random_feed(seed, minutes=70), random.Random(seed)
        store = build(feed, tmp_path / str(seed), effort="quick")
        version = tripod.update([snapshot(NINE, *disturb(feed, rng, NINE)[1])], store=store, threads=1).version
        for size in (1, 1, 2, 10, 100):
            replies += check(tripod.Planner.open(store, version), [random_request(rng) for _ in range(size)])
    assert {"scheduled_arrival", "stays_on_board", "estimated", "stops"} <= set().union(*legs_of(replies))
    assert len({reply["status"] for reply in replies}) == 8
    assert any(reply["status"] == "ok" and "message" in reply for reply in replies)
    assert any(reply["journeys"] and not legs_of([reply]) for reply in replies)


def test_odd_characters_and_the_rarer_fields(scenario):
    cell = '"' + ODD.replace('"', '""') + '"'
    town = scenario(
        "bus 1  A 08:00  B 08:10",
        stops=f"stop_id,stop_name,stop_lat,stop_lon\nA,{cell},41,0\nB,{'long' * 99},41,1",
        routes=f"route_id,route_short_name,route_type,route_color\n1,{cell},3,FF0000",
        trips=f"route_id,service_id,trip_id,trip_headsign\n1,daily,1-1,{cell}",
        stop_times="""trip_id,arrival_time,departure_time,stop_id,stop_sequence,pickup_type,drop_off_type
            1-1,08:00:07,08:00:07,A,1,2,0
            1-1,08:10:59,08:10:59,B,2,0,3""",
        frequencies="trip_id,start_time,end_time,headway_secs\n1-1,08:00:07,09:00:00,600",
    )
    leg = legs_of(check(town.planner, [between("A", "B", depart=f"{DATE}T08:00")]))[0]
    assert all('"Bento"\\' in text and "🚋" in text for text in (leg["route"], leg["headsign"], leg["from"]["name"]))
    rarer = [leg[name] for name in ("color", "approximate", "pickup", "drop_off")]
    assert rarer == ["#FF0000", True, "phone_agency", "ask_driver"]


@pytest.mark.parametrize(
    ("date", "offsets"), [("2023-10-28", ["+01:00", "+00:00"]), ("2024-03-30", ["+00:00", "+01:00"])]
)
def test_a_ride_over_a_change_of_the_clocks(scenario, date, offsets):
    town = scenario("bus 1  A 24:30  B 26:30", date=date)
    leg = legs_of(check(town.planner, [between("A", "B", depart=f"{date}T23:50")]))[0]
    assert [leg["departure"][19:], leg["arrival"][19:]] == offsets


def test_a_version_takes_over_the_words_of_the_one_before_but_for_its_added_trips(scenario):
    town = scenario("bus 1  A 08:00  B 08:50")
    store, bundle = Store(town.store), town.planner.bundle
    for name in ("first", "second"):
        calls = stop("A", at="08:05", stop_time_properties={"stop_headsign": name}), stop("B", at="08:10")
        update = snapshot("07:50", trip(name, *calls, kind="NEW", route_id="1"))
        bundle = store.open(tripod.update([update], store=town.store, threads=1).version, reusing=bundle)
        asked = [between("A", "B", depart=f"{DATE}T07:55", live=live) for live in (True, False)]
        rides = [leg for leg in legs_of(check(tripod.Planner(bundle), asked)) if "trip_id" in leg]
        assert [(leg["trip_id"], leg.get("added")) for leg in rides] == [(name, True), ("1-1", None)]


def test_several_profiles_in_one_batch(tmp_path):
    feed, store = write_scenario(tmp_path / "feed", "rail 1  A 08:00  B 08:10\nbus 2  A 08:00  B 08:30"), tmp_path / "s"
    for options in ({}, {"profile": "buses", "vehicles": ["bus"]}):
        tripod.build(feed, date=DATE, store=store, threads=1, effort="quick", **options)
    profiles = Profiles({name: tripod.Planner.open(store, profile=name) for name in (None, "buses")})
    asked = [between("A", "B", depart=f"{DATE}T08:00", profile=name) for name in ("buses", ODD, None, "buses")]
    for planner in (profiles, profiles.pick(None)):
        modes = [
            legs_of([reply])[0]["mode"] if reply["journeys"] else reply["status"] for reply in check(planner, asked)
        ]
        assert modes == ["bus", "unknown_profile", "rail", "bus"]

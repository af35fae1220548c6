"""What a worker makes of good and bad messages."""

import json
import random
from pathlib import Path

import jsonschema
import msgpack
import pytest
from aiokafka.record.default_records import _DefaultRecordBatchBuilderPy

from tests.support.cluster import JSON_HEADER, library_replies, town_requests
from tripod.core.limits import MAX_REQUEST_BYTES
from tripod.planner.messages.reply import Reply

REPLY_SCHEMA = Path(__file__).parents[2] / "schemas" / "reply.schema.json"
VARIATIONS = [
    {"algorithm": "mctb"},
    {"algorithm": "tb"},
    {"geometry": True},
    {"arrival_slack": 2.0, "trip_slack": 3.0},
    {"window_minutes": 20},
    {"max_trips": 1},
    {"max_trips": 0, "max_street_seconds": 1},
    {"depart": None, "arrive": "2023-09-11T12:00"},
    {"depart": "2023-09-12T09:00+02:00"},
    {"depart": "2031-01-01T08:00"},
    {"origin": {"stop": "ST1"}},
    {"origin": {"stop": "no such stop"}},
    {"destination": {"lat": 0.0, "lon": 0.0}},
    {"expires_at": "2199-01-01T00:00"},
]


@pytest.mark.parametrize("headers", [(), (JSON_HEADER,)], ids=["msgpack", "json"])
async def test_replies_equal_the_librarys_answers_cached_or_not(town_cluster, town, town_planner, headers):
    requests = town_requests(town, 150, seed=f"equal{len(headers)}")
    # Requests that differ in one field alone must not share a cache entry.
    requests += [requests[0] | variation | {"id": f'é"{n}'} for n, variation in enumerate(VARIATIONS[:-1])]
    again = [request | VARIATIONS[-1] | {"id": f"again {request['id']}"} for request in requests]
    worker = town_cluster.only_worker

    async with town_cluster.wire() as wire:
        hits = worker.metric("tripod_cache_lookups_total", result="hit")
        fresh = await wire.ask(requests, headers)
        assert worker.metric("tripod_cache_lookups_total", result="hit") == hits
        cached = await wire.ask(again, headers)
        assert worker.metric("tripod_cache_lookups_total", result="hit") == hits + len(requests)
        formats = {dict(record.headers)["content-type"] for record in wire.records[wire.settings.reply_topic]}

    assert fresh == library_replies(town_planner, requests)
    assert cached == library_replies(town_planner, again)
    assert formats == {b"application/json" if headers else b"application/msgpack"}
    assert len({reply["status"] for reply in fresh.values()}) == 5
    first = requests[0]
    ends = [(first[end]["lat"], first[end]["lon"]) for end in ("origin", "destination")]
    assert Reply.model_validate(fresh[first["id"]]) == town_planner.route(*ends, depart=first["depart"], id=first["id"])
    validator = jsonschema.Draft202012Validator(json.loads(REPLY_SCHEMA.read_text()))
    for request in requests[-len(VARIATIONS) :]:
        validator.validate(fresh[request["id"]])


async def test_an_expired_request_is_neither_searched_nor_served_from_the_cache(town_cluster, town):
    (request,) = town_requests(town, 1, seed="expired")
    async with town_cluster.wire() as wire:
        assert (await wire.ask([request]))[request["id"]]["status"] == "ok"
        searches = town_cluster.only_worker.metric("tripod_query_phase_seconds_count")
        replies = await wire.ask([request | {"expires_at": "2020-01-01T00:00Z"}])
    assert replies[request["id"]]["status"] == "expired"
    assert town_cluster.only_worker.metric("tripod_query_phase_seconds_count") == searches


async def test_reply_to_is_honoured_only_for_an_existing_topic_under_the_prefix(town_cluster, town):
    requests = town_requests(town, 3, seed="reply-to")
    own, settings = await town_cluster.add_reply_topic("own"), town_cluster.settings
    async with town_cluster.wire(own) as wire:
        assert len(await wire.ask(requests, [("reply-to", own.encode())], topic=own)) == 3
        assert not wire.records[settings.reply_topic]
        for refused in (settings.dead_letter_topic.encode(), f"{own}-missing".encode(), own.encode() + b"\xff", None):
            assert len(await wire.ask(requests, [("reply-to", refused)])) == 3
            assert not wire.records[settings.dead_letter_topic]


async def test_bad_messages_get_a_reply_or_a_dead_letter_and_stop_nothing(town_cluster, town, town_planner):
    good, *others = town_requests(town, 20, seed="bad")
    anonymous = {name: value for name, value in good.items() if name != "id"}
    noise = random.Random(1).randbytes(900_000)
    with_id = {
        "unknown": (msgpack.packb(good | {"id": "unknown", "colour": "red"}), None, "colour"),
        "7": (msgpack.packb({"id": 7}), None, "origin"),
        "large": (msgpack.packb(good | {"id": "large", "padding": "x" * MAX_REQUEST_BYTES}), None, "limit"),
        "noise": (noise, b"noise", "limit"),
        "headerless": (json.dumps(good).encode(), b"headerless", "content-type"),
        "tombstone": (None, b"tombstone", "no value"),
    }
    without_id = [b"", b"\xc1", msgpack.packb([1]), msgpack.packb(anonymous), b"\x91" * 5000, noise]

    async with town_cluster.wire() as wire:
        for value, key, _ in with_id.values():
            await wire.send_raw(value, key)
        for value in without_id:
            await wire.send_raw(value, partition=0)
        await wire.send_raw(msgpack.packb(anonymous), b"by key")
        await wire.send(others)
        refusals, letters = await wire.replies(with_id), await wire.dead_letters(len(without_id))
        answers = await wire.replies(["by key", *(request["id"] for request in others)])

    for request_id, (_, _, cause) in with_id.items():
        reply = refusals[request_id]
        assert (reply["id"], reply["status"]) == (request_id, "invalid_request")
        assert cause in reply["message"]
        assert reply["bundle_version"] == town_planner.version
    assert sorted(letter.value for letter in letters) == sorted(value[:MAX_REQUEST_BYTES] for value in without_id)
    for headers in (dict(letter.headers) for letter in letters):
        assert headers["reason"].startswith(b"The request")
        assert headers["source"].startswith(f"{wire.settings.request_topic}/0/".encode())
    assert answers == library_replies(town_planner, [good | {"id": "by key"}, *others])


async def test_a_record_that_the_kafka_client_cannot_decode_costs_no_other_request(town_cluster, town, town_planner):
    class NotUtf8(str):
        def encode(self, *_):
            return b"\xff\xfe"

    record = _DefaultRecordBatchBuilderPy(2, 0, False, -1, -1, -1, 1 << 14)
    record.append(0, None, None, b"x", [(NotUtf8(), b"")])
    before, after = town_requests(town, 40, seed="before"), town_requests(town, 40, seed="after")
    async with town_cluster.wire() as wire:
        batch = wire.producer.create_batch()
        batch.append(key=None, value=b"x", timestamp=None)
        batch._buffer = record.build()  # aiokafka offers no way to send a malformed record
        with town_cluster.only_worker.stalled():  # so that it fetches good and bad records together
            await wire.send(before)
            sent = await (await wire.producer.send_batch(batch, wire.settings.request_topic, partition=2))
            await wire.send(after)
        replies = await wire.replies([request["id"] for request in before + after])
        (letter,) = await wire.dead_letters(1)
    assert replies == library_replies(town_planner, before + after)
    assert dict(letter.headers)["source"].endswith(f"/2/{sent.offset}".encode())


async def test_a_reply_too_large_for_the_broker_becomes_an_error_and_its_neighbours_arrive(town_cluster, town):
    topic = await town_cluster.add_reply_topic("small", **{"max.message.bytes": "2000"})
    small = [request | {"max_trips": 0} for request in town_requests(town, 200, seed="small")]
    start, end = (dict(zip(("lat", "lon"), town.places[name], strict=True)) for name in town.showcase[:2])
    large = small[0] | {"id": "large", "origin": start, "destination": end, "max_trips": None, "geometry": True}
    async with town_cluster.wire(topic) as wire:
        requests = [*small[:100], large | {"window_minutes": 120}, *small[100:]]
        replies = await wire.ask(requests, [("reply-to", topic.encode())], topic)
    assert "larger than the broker accepts" in replies.pop("large")["message"]
    assert {reply["status"] for reply in replies.values()} == {"ok"}

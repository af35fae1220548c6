"""Mangled messages yield only the project's own errors. The schemas describe the messages."""

import json
from contextlib import suppress
from pathlib import Path

import jsonschema
import msgpack
import pytest
from aiokafka import ConsumerRecord
from hypothesis import given, settings
from hypothesis import strategies as st

from tripod.core.errors import TripodError
from tripod.planner.messages.request import Request
from tripod.planner.profiles import Profiles
from tripod_services.router.metrics import WorkerMetrics
from tripod_services.router.records import answer_records, read_request
from tripod_services.serving.codecs import JSON, MSGPACK, codec_for
from tripod_services.serving.responder import Responder
from tripod_services.serving.schemas import schema_files

SCHEMAS = Path(__file__).parents[2] / "schemas"
GOOD = {"id": "a", "origin": {"stop": "ST1"}, "destination": {"lat": 1.5, "lon": 2}, "depart": "2023-09-11T08:00"}

scalars = st.none() | st.booleans() | st.integers(-(2**63), 2**64 - 1) | st.floats() | st.text() | st.binary()
extensions = st.builds(msgpack.ExtType, st.integers(0, 127), st.binary()) | st.builds(
    msgpack.Timestamp, st.integers(-(2**63), 2**63 - 1)
)
values = st.recursive(
    scalars | extensions | st.datetimes().map(str),
    lambda inner: st.lists(inner) | st.dictionaries(st.sampled_from(["lat", "lon", "stop", b"lat"]), inner),
    max_leaves=4,
)
wrong_fields = st.dictionaries(st.sampled_from([*Request.model_fields, b"id", ""]), values, max_size=2)


@st.composite
def messages(draw):
    codec, request = draw(st.sampled_from([JSON, MSGPACK])), GOOD | draw(wrong_fields)
    plain = {str(name): value for name, value in request.items()}
    message = msgpack.packb(request) if codec is MSGPACK else json.dumps(plain, default=repr, skipkeys=True).encode()
    for _ in range(draw(st.integers(0, 2))):
        start = draw(st.integers(0, len(message)))
        message = message[:start] + draw(st.binary(max_size=4)) + message[start + draw(st.integers(0, 4)) :]
    return draw(st.none() | st.binary()), message, codec


def record(key, value, codec):
    return ConsumerRecord("t", 0, 0, 0, 0, key, value, None, 0, 0, (("Content-Type", codec.content_type.encode()),))


@settings(max_examples=1000)
@given(messages())
def test_a_mangled_message_is_read_or_refused_in_a_sentence(message):
    key, value, codec = message
    with suppress(TripodError):
        assert read_request(key, value, codec).id
    assert codec.find_id(value) != ""


@settings(max_examples=100)
@given(st.lists(messages(), min_size=1, max_size=8))
def test_each_mangled_record_yields_one_message_and_no_internal_error(town_planner, batch):
    metrics = WorkerMetrics()
    outgoing = answer_records(
        [record(*message) for message in batch], Profiles({None: town_planner}), Responder(None, metrics), metrics
    )
    replies = [(one.key, route.codec.parse(one.value)) for route, sent in outgoing.replies.items() for one in sent]
    assert len(replies) + len(outgoing.dead_letters) == len(batch)
    assert all(reply["id"].encode() == key and reply["status"] != "internal_error" for key, reply in replies)
    assert all(dict(letter.headers)["reason"].startswith(b"The request") for letter in outgoing.dead_letters)


def test_a_record_that_meets_a_bug_is_set_aside_alone(town_planner):
    class Buggy(Responder):
        def respond(self, planner, requests, codec):
            assert all(request.id != "b" for request in requests)
            return super().respond(planner, requests, codec)

    metrics = WorkerMetrics()
    records = [record(None, JSON.encode(GOOD | {"id": name}), JSON) for name in "abc"]
    outgoing = answer_records(records, Profiles({None: town_planner}), Buggy(None, metrics), metrics)
    assert [message.key for sent in outgoing.replies.values() for message in sent] == [b"a", b"c"]
    assert [letter.value for letter in outgoing.dead_letters] == [records[1].value]


@given(st.sampled_from([JSON, MSGPACK]), st.text() | st.none())
def test_an_id_is_spliced_into_the_reply_and_nowhere_else(codec, request_id):
    reply = {"id": None, "message": '"id":null', "inner": {"id": None}}
    assert codec.parse(codec.with_id(codec.encode(reply), request_id)) == reply | {"id": request_id}


@pytest.mark.parametrize("header", [b"application/json", b"Application/JSON; charset=utf-8", b"application/x+json"])
def test_json_is_recognised_however_its_type_is_written(header):
    assert codec_for(header) is JSON


def test_the_schemas_are_current():
    assert {file.name: file.read_text() for file in SCHEMAS.iterdir()} == schema_files(), "run `make schemas`"


def test_the_schemas_accept_real_messages_and_refuse_an_unknown_field(town_planner):
    request, manifest = (json.loads((SCHEMAS / f"{name}.schema.json").read_text()) for name in ("request", "manifest"))
    jsonschema.validate(msgpack.unpackb(town_planner.bundle.manifest.pack()), manifest)
    jsonschema.validate(GOOD, request)
    with pytest.raises(jsonschema.ValidationError, match="colour"):
        jsonschema.validate(GOOD | {"colour": "red"}, request)

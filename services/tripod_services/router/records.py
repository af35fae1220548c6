"""From a batch of Kafka records to the messages that answer them. Runs on a thread."""

import logging
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from aiokafka import ConsumerRecord

from tripod.core.errors import TripodError
from tripod.core.limits import MAX_ID_LENGTH, MAX_REQUEST_BYTES
from tripod.planner.messages.reply import refusal
from tripod.planner.messages.request import Request, parse_request
from tripod.planner.profiles import Profiles
from tripod_services.kafka.connection import CONTENT_TYPE, REPLY_TO, Message
from tripod_services.router.metrics import WorkerMetrics
from tripod_services.serving.codecs import Codec, codec_for
from tripod_services.serving.responder import Responder

log = logging.getLogger(__name__)


class Route(NamedTuple):
    """Where and how a request wants its reply."""

    reply_to: bytes | None
    partition: int
    codec: Codec


class Outgoing(NamedTuple):
    version: str
    replies: dict[Route, list[Message]]
    dead_letters: list[Message]


def answer_records(
    records: Sequence[ConsumerRecord], profiles: Profiles, responder: Responder, metrics: WorkerMetrics
) -> Outgoing:
    """Every record yields exactly one reply or one dead letter."""
    try:
        return _answer_together(records, profiles, responder, metrics)
    except Exception:
        # A record that trips over a bug must be set aside, or it would stop one worker after the other.
        if len(records) == 1:
            log.exception("A record could not be handled")
            return Outgoing(_version(profiles), {}, [_dead_letter(records[0], "The worker failed on this record.")])
    merged = Outgoing(_version(profiles), defaultdict(list), [])
    for record in records:
        alone = answer_records([record], profiles, responder, metrics)
        merged.dead_letters.extend(alone.dead_letters)
        for route, messages in alone.replies.items():
            merged.replies[route] += messages
    return merged


def _answer_together(
    records: Sequence[ConsumerRecord], profiles: Profiles, responder: Responder, metrics: WorkerMetrics
) -> Outgoing:
    outgoing = Outgoing(_version(profiles), defaultdict(list), [])
    accepted: defaultdict[Codec, list[tuple[Route, Request]]] = defaultdict(list)
    # One partition for the whole batch, since each one written to costs a compression here and an append at the broker.
    lane = records[0].partition
    for record in records:
        headers = {name.lower(): value for name, value in record.headers}
        route = Route(headers.get(REPLY_TO), lane, codec_for(headers.get(CONTENT_TYPE)))
        try:
            request = read_request(record.key, record.value, route.codec)
            accepted[route.codec].append((route, request))
        except TripodError as error:
            if request_id := route.codec.find_id(record.value or b"") or _id_in_key(record.key):
                metrics.requests.labels(error.status).inc()
                outgoing.replies[route].append(error_reply(request_id, error, outgoing.version, route.codec))
            else:
                outgoing.dead_letters.append(_dead_letter(record, error.message))
    for codec, pairs in accepted.items():
        replies, reply_headers = responder.respond(profiles, [pair[1] for pair in pairs], codec), _reply_headers(codec)
        for (route, request), reply in zip(pairs, replies, strict=True):
            outgoing.replies[route].append(Message(str(request.id).encode(), reply.body, reply_headers))
    return outgoing


def read_request(key: bytes | None, value: bytes | None, codec: Codec) -> Request:
    """A valid request with an id, which is the record's key if it has none of its own. Else a `TripodError`."""
    if value is None:
        raise TripodError("invalid_request", "The record has no value, or its headers or compression are unreadable.")
    request = parse_request(codec.decode(value))
    if request.id:
        return request
    if request_id := _id_in_key(key):
        return request.model_copy(update={"id": request_id})
    raise TripodError("invalid_request", "The request has no id: set its id field or the record's key.")


def error_reply(request_id: str, error: TripodError, version: str, codec: Codec) -> Message:
    reply = refusal(request_id, error.status, error.message) | {"bundle_version": version}
    return Message(request_id.encode(), codec.encode(reply), _reply_headers(codec))


def _version(profiles: Profiles) -> str:
    """For a refusal, which belongs to no profile."""
    return profiles.pick(profiles.names[0]).version


def _id_in_key(key: bytes | None) -> str | None:
    try:
        return key.decode() if key and len(key) <= MAX_ID_LENGTH else None
    except UnicodeDecodeError:
        return None


def _reply_headers(codec: Codec) -> list[tuple[str, bytes]]:
    return [(CONTENT_TYPE, codec.content_type.encode())]


def _dead_letter(record: ConsumerRecord, reason: str) -> Message:
    """Cut short, since the message may be as large as the broker allows; `source` finds the whole."""
    source = f"{record.topic}/{record.partition}/{record.offset}"
    key, value = (part and part[:MAX_REQUEST_BYTES] for part in (record.key, record.value))
    return Message(key, value, [("reason", reason.encode(errors="replace")), ("source", source.encode())])

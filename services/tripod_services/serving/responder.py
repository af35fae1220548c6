"""Answering a batch of requests through the cache."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from tripod.planner.messages.request import Request
from tripod.planner.profiles import Profiles
from tripod.planner.replying.replier import TIMED_PHASES
from tripod_services.serving.cache import CachedReply, ReplyCache
from tripod_services.serving.codecs import Codec
from tripod_services.serving.metrics import ServingMetrics

UNCACHEABLE = ("expired", "internal_error")


class EncodedReply(NamedTuple):
    status: str
    body: bytes


class Responder:
    """Thread-safe. `respond` blocks, so an event loop must call it on a thread."""

    def __init__(self, cache: ReplyCache | None, metrics: ServingMetrics) -> None:
        self._cache = cache
        self._metrics = metrics

    def respond(self, profiles: Profiles, requests: Sequence[Request], codec: Codec) -> list[EncodedReply]:
        if self._cache is None:
            replies = self._search(profiles, requests, codec)
        else:
            replies = self._look_up_or_search(self._cache, profiles, requests, codec)
        self._metrics.batch_requests.observe([len(requests)])
        self._metrics.journeys.observe([reply.journeys for reply in replies])
        for status, count in Counter([reply.status for reply in replies]).items():
            self._metrics.requests.labels(status).inc(count)
        return [
            EncodedReply(reply.status, codec.with_id(reply.body, request.id))
            for request, reply in zip(requests, replies, strict=True)
        ]

    def _look_up_or_search(
        self, cache: ReplyCache, profiles: Profiles, requests: Sequence[Request], codec: Codec
    ) -> list[CachedReply]:
        keys = {row: f"{codec.name}:{key}" for row, key in enumerate(profiles.cache_keys(requests)) if key}
        hits = {row: reply for row, reply in zip(keys, cache.get_many(list(keys.values())), strict=True) if reply}
        missing = [row for row in range(len(requests)) if row not in hits]
        fresh = dict(zip(missing, self._search(profiles, [requests[row] for row in missing], codec), strict=True))
        cache.put_many({keys[row]: new for row, new in fresh.items() if row in keys and new.status not in UNCACHEABLE})
        return [hits.get(row) or fresh[row] for row in range(len(requests))]

    def _search(self, profiles: Profiles, requests: Sequence[Request], codec: Codec) -> list[CachedReply]:
        if not requests:
            return []
        written = profiles.write(requests, codec.name)
        timings = defaultdict(list)
        for request, own in zip(requests, written, strict=True):
            if own.phase_seconds:
                timings[request.algorithm].append(own.phase_seconds)
        for algorithm, rows in timings.items():
            for phase, seconds in zip(TIMED_PHASES, zip(*rows, strict=True), strict=True):
                # Zero means that the algorithm has no such phase.
                self._metrics.phase_seconds.observe(filter(None, seconds), (algorithm, phase))
        return [CachedReply(status, journeys, body) for body, status, journeys, _ in written]

"""Encoded replies in Redis. Whatever goes wrong there is only a miss."""

import logging
import struct
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from importlib.metadata import version
from typing import Any, NamedTuple, get_args

import redis
from redis.cluster import RedisCluster
from redis.exceptions import ClusterCrossSlotError, MovedError
from xxhash import xxh3_64_digest

from tripod.planner.messages.reply import Status
from tripod_services.process.settings import ServingSettings
from tripod_services.serving.metrics import ServingMetrics
from tripod_services.serving.redis_clients import RedisClient, redis_connector

log = logging.getLogger(__name__)

REST_SECONDS = 2.0  # after a failure the cache is left alone, so that not every batch waits for the time-out
STATUSES = get_args(Status)
CHECKSUM_BYTES = 8
SUMMARY = struct.Struct("<BI")  # status and journeys, so that a hit is counted without decoding it


class CachedReply(NamedTuple):
    status: str
    journeys: int
    body: bytes  # encoded, with a null id


class ReplyCache:
    """An entry is a checksum over its key and content, a summary, and the reply."""

    def __init__(self, connect: Callable[[], RedisClient], lifetime_seconds: int, metrics: ServingMetrics) -> None:
        self._connect = connect
        self._client: RedisClient | None = None
        self._lifetime_seconds = lifetime_seconds
        self._metrics = metrics
        self._prefix = f"tripod:{version('tripod-router')}:"  # another release may word a reply differently
        self._reads_from = self._writes_from = 0.0

    def get_many(self, keys: Sequence[str]) -> list[CachedReply | None]:
        names = [(self._prefix + key).encode() for key in keys]
        entries: Any = [None] * len(names)
        if names and time.monotonic() >= self._reads_from:
            with self._forgiving():
                client = self._connected()
                entries = client.mget_nonatomic(names) if isinstance(client, RedisCluster) else client.mget(names)
        replies = [_unpack(name, entry) for name, entry in zip(names, entries, strict=True)]
        absent, unusable = entries.count(None), replies.count(None)
        for result, count in (("hit", len(names) - unusable), ("miss", absent), ("corrupt", unusable - absent)):
            self._metrics.cache_lookups.labels(result).inc(count)
        return replies

    def put_many(self, replies: Mapping[str, CachedReply]) -> None:
        if not replies or time.monotonic() < self._writes_from:
            return
        with self._forgiving():
            pipeline: Any = self._connected().pipeline(transaction=False)
            for key, reply in replies.items():
                name = (self._prefix + key).encode()
                pipeline.execute_command("SET", name, _pack(name, reply), b"EX", self._lifetime_seconds)
            pipeline.execute()

    def _connected(self) -> RedisClient:
        client = self._client = self._client or self._connect()
        return client

    @contextmanager
    def _forgiving(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            self._metrics.cache_errors.inc()
            if not isinstance(error, redis.OutOfMemoryError):
                self._client = None  # after a failover, only a new connection finds the new master
                self._writes_from = time.monotonic() + REST_SECONDS
                if not isinstance(error, redis.ReadOnlyError):
                    self._reads_from = self._writes_from
            log.warning("The cache failed; answering without it", extra={"error": _describe(error)})


def open_cache(settings: ServingSettings, metrics: ServingMetrics) -> ReplyCache | None:
    """None if no Redis is configured. Nothing connects until the first lookup."""
    if settings.redis_url is None:
        return None
    connect = redis_connector(settings.redis_url.get_secret_value(), settings.cache_timeout_seconds)
    return ReplyCache(connect, settings.cache_seconds, metrics)


def _describe(error: Exception) -> str:
    # A pipeline's error starts by quoting the command, and with it somebody's journey.
    reason = f"{type(error).__name__}: {str(error).rpartition('caused error: ')[2]}"
    is_cluster = isinstance(error, ClusterCrossSlotError | MovedError)
    return f"{reason} (a Redis Cluster needs a redis+cluster:// URL)" if is_cluster else reason


def _pack(name: bytes, reply: CachedReply) -> bytes:
    content = SUMMARY.pack(STATUSES.index(reply.status), reply.journeys) + reply.body
    return xxh3_64_digest(name + content) + content


def _unpack(name: bytes, entry: bytes | None) -> CachedReply | None:
    if entry is None or entry[:CHECKSUM_BYTES] != xxh3_64_digest(name + entry[CHECKSUM_BYTES:]):
        return None
    status, journeys = SUMMARY.unpack_from(entry, CHECKSUM_BYTES)
    return CachedReply(STATUSES[status], journeys, entry[CHECKSUM_BYTES + SUMMARY.size :])

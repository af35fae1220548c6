"""From a URL to a client of one Redis server, of the master that Sentinel names, or of a Redis Cluster."""

import re
from collections.abc import Callable
from functools import partial
from typing import Any

import redis
from redis.backoff import NoBackoff
from redis.cluster import ClusterNode, RedisCluster
from redis.connection import parse_url
from redis.retry import Retry
from redis.sentinel import Sentinel

from tripod.core.errors import TripodError

RedisClient = redis.Redis | RedisCluster
Node = tuple[str, int]

_SEVERAL_NODES = re.compile(
    r"(?P<scheme>rediss?)\+(?P<kind>sentinel|cluster)://(?P<user>[^/]*@)?(?P<nodes>[^/?]+)/?(?P<name>[^/?]*)(?P<rest>.*)"
)
_DEFAULT_PORTS = {"sentinel": 26379, "cluster": 6379}


def redis_connector(url: str, timeout_seconds: float) -> Callable[[], RedisClient]:
    """The URL is checked now. Each call of the result makes a new client, which may contact the servers."""
    options = {
        "socket_timeout": timeout_seconds,
        "socket_connect_timeout": timeout_seconds,
        "retry": Retry(NoBackoff(), 0),
        "protocol": 2,
    }
    try:
        if several := _SEVERAL_NODES.fullmatch(url):
            return _several_nodes_connector(several, options)
        _parsed(url)
    except (ValueError, KeyError):
        raise TripodError(
            "invalid_setting",
            "The Redis URL cannot be read: write it as redis://HOST:PORT, redis+cluster://HOST:PORT,... or "
            "redis+sentinel://HOST:PORT,.../NAME, with rediss for TLS.",
        ) from None
    return partial(redis.Redis.from_url, url, **options)


def _several_nodes_connector(url: re.Match[str], options: dict[str, Any]) -> Callable[[], RedisClient]:
    addresses = [_parsed(f"redis://{node}") for node in url["nodes"].split(",")]
    nodes = [(address["host"], address.get("port", _DEFAULT_PORTS[url["kind"]])) for address in addresses]
    options = options | _parsed(f"redis://{url['user'] or ''}{url['rest']}") | {"ssl": url["scheme"] == "rediss"}
    if url["kind"] == "cluster":
        return lambda: RedisCluster(
            startup_nodes=[ClusterNode(*node) for node in nodes],  # type: ignore[no-untyped-call]
            require_full_coverage=False,
            **options,
        )
    if not url["name"]:
        raise ValueError("no master is named")
    return partial(_master, nodes, url["name"], options)


def _master(sentinels: list[Node], name: str, options: dict[str, Any]) -> redis.Redis:
    """The URL's user and password are the master's. The sentinels have their own, if any."""
    for_master = {key: value for key, value in options.items() if not key.startswith("sentinel_")}
    for_sentinels = for_master | {key: options.get(f"sentinel_{key}") for key in ("username", "password")} | {"db": 0}
    return Sentinel(sentinels, sentinel_kwargs=for_sentinels, **for_master).master_for(name)


def _parsed(url: str) -> dict[str, Any]:
    return parse_url(url)  # type: ignore[no-untyped-call]

"""The cache behind an address that moves, behind Sentinel, and in a Redis Cluster."""

from contextlib import ExitStack

import pytest
from redis import Redis as Connection

from devstack.redis import Redis
from tests.support.relay import Relay
from tripod.core.errors import TripodError
from tripod_services.process.settings import ServingSettings
from tripod_services.serving import cache as caching
from tripod_services.serving.metrics import ServingMetrics

PASSWORD = "correct-horse"


@pytest.fixture
def start(tmp_path, monkeypatch):
    monkeypatch.setattr(caching, "REST_SECONDS", 0)
    with ExitStack() as stack:

        def start(name, *options, **keywords):
            server = stack.enter_context(Redis(tmp_path / name, *options, **keywords))
            connection = stack.enter_context(Connection(port=server.port, host="127.0.0.1", password=PASSWORD))
            server.do = connection.execute_command
            return server

        yield lambda name, *options, **keywords: start(name, "--requirepass", PASSWORD, *options, **keywords)


def open_cache(url):
    return caching.open_cache(ServingSettings(redis_url=url, cache_timeout_seconds=60), ServingMetrics())


def keeps(cache, name):
    replies = {f"{name}-{number}": caching.CachedReply("ok", number, name.encode()) for number in range(50)}
    cache.put_many(replies)
    return cache.get_many(list(replies)) == list(replies.values())


def test_writes_reach_the_new_master_after_the_old_one_is_demoted(start):
    old, new = start("old", "--masterauth", PASSWORD), start("new")
    with Relay(old.port) as endpoint:
        cache = open_cache(f"redis://:{PASSWORD}@{endpoint.address}")
        assert keeps(cache, "before")
        old.do("REPLICAOF", "127.0.0.1", new.port)
        endpoint.target = new.port
        assert not keeps(cache, "refused")
        assert keeps(cache, "after")
    assert new.do("DBSIZE") == 50


def test_sentinel_leads_to_each_master_in_turn(start):
    master = start("master", "--repl-diskless-sync-delay", "0")
    replica = start("replica", "--replicaof", "127.0.0.1", str(master.port), "--masterauth", PASSWORD)
    replica.wait_until(lambda: replica.do("INFO")["master_link_status"] == "up", "follow")
    watch = f"monitor main 127.0.0.1 {master.port} 1", f"auth-pass main {PASSWORD}", "down-after-milliseconds main 1000"
    sentinel = start("sentinel", "--sentinel", config="".join(f"sentinel {line}\n" for line in watch))
    sentinel.wait_until(lambda: "+slave" in sentinel.log.read_text(), "find the replica")
    nodes = f"{replica.address},{sentinel.address}"  # the first is no sentinel
    cache = open_cache(f"redis+sentinel://:{PASSWORD}@{nodes}/main/2?sentinel_password={PASSWORD}")
    assert keeps(cache, "before")
    master.kill()
    sentinel.wait_until(lambda: keeps(cache, "after"), "fail over")
    assert replica.do("INFO")["db2"]["keys"] >= 50


def test_a_cluster_shares_the_entries_and_is_named_if_taken_for_one_server(start, caplog):
    first, second = nodes = [start(name, "--cluster-enabled", "yes") for name in ("first", "second")]
    first.do("CLUSTER", "ADDSLOTSRANGE", 0, 8191)
    second.do("CLUSTER", "ADDSLOTSRANGE", 8192, 16383)
    first.do("CLUSTER", "MEET", "127.0.0.1", second.port)
    first.wait_until(lambda: all(b"state:ok" in node.do("CLUSTER", "INFO") for node in nodes), "form a cluster")
    assert not keeps(open_cache(f"redis://:{PASSWORD}@{first.address}"), "plain")
    assert any("redis+cluster://" in record.error for record in caplog.records)
    cache = open_cache(f"redis+cluster://:{PASSWORD}@{first.address},{second.address}")
    assert keeps(cache, "shared")
    assert all(node.do("KEYS", "*shared*") for node in nodes)
    second.kill()
    assert not keeps(cache, "half")


@pytest.mark.parametrize(
    "url", ["127.0.0.1:6379", "redis+sentinel://127.0.0.1", "redis+cluster://127.0.0.1:x", "redis+cluster://,"]
)
def test_a_wrong_url_is_refused_at_the_start(url):
    with pytest.raises(TripodError, match="Redis URL cannot be read"):
        open_cache(url)

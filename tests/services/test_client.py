"""The client, `tripod submit` and `tripod topics`."""

import asyncio
import json

import msgpack
import polars as pl
import pytest
from aiokafka import AIOKafkaConsumer, AIOKafkaProducer

from devstack.process import free_port
from tests.support.cli import tripod
from tests.support.cluster import library_replies, town_requests
from tripod.core.errors import TripodError
from tripod_services.client import Client, table

BAD_ROWS = [
    {"from_lat": "north"},
    {"depart": "03/04/2023 08:00"},
    {"depart": "2031-01-01T08:00"},
    {"from_lat": None, "from_lon": None, "from_stop": "nowhere"},
    {"to_lat": "0", "to_lon": "0"},
    {"algorithm": "astar"},
    {"max_trips": "-1"},
    {"profile": "absent"},
    {"expires_at": "2020-01-01T00:00"},
    {"depart": "2023-10-29T01:30"},
]
GOOD_ROWS = [{"depart": None, "arrive": "2023-09-11 12:00"}, {"algorithm": "mctb"}, {"id": "twice"}, {"id": "twice"}]
GOOD_ROWS += [{"shortlist": "true"}, {"live": "false"}]


def request_file(path, town, count, first_rows=()):
    rows = [
        {"id": request["id"], "depart": request["depart"]}
        | {f"{end}_{axis}": str(value) for end, name in (("from", "origin"), ("to", "destination"))
           for axis, value in request[name].items()}
        for request in town_requests(town, count, seed="row")
    ]  # fmt: skip
    changed = [rows[0] | changes for changes in first_rows]
    pl.DataFrame(changed + rows, infer_schema_length=None).write_csv(path)
    return path


@pytest.mark.parametrize(("name", "options"), [("out.csv", []), ("out.parquet", ["--legs"])])
def test_submit_writes_the_same_table_as_batch(town_cluster, town, town_store, tmp_path, monkeypatch, name, options):
    monkeypatch.setattr(table, "CHUNK_ROWS", 32)
    unsendable = [BAD_ROWS[0]] * 32  # so the first part of the table has no reply that names the zone
    requests = request_file(tmp_path / "in.csv", town, 300, [*unsendable, *BAD_ROWS, *GOOD_ROWS])
    submitted, batched = tmp_path / f"submit-{name}", tmp_path / f"batch-{name}"
    assert tripod("submit", requests, "--out", submitted, *options, *town_cluster.flags).code == 0
    assert tripod("batch", requests, "--out", batched, *options, "--store", town_store).code == 0
    read = pl.read_csv if name.endswith(".csv") else pl.read_parquet
    assert read(submitted).schema == read(batched).schema
    assert read(submitted).rows() == read(batched).rows()
    assert read(submitted)["status"].n_unique() == 7


def test_submit_names_what_is_unanswered_at_the_time_out(cluster, town, tmp_path, monkeypatch):
    monkeypatch.setattr(table, "CHUNK_ROWS", 4)
    requests = request_file(tmp_path / "in.csv", town, 100, BAD_ROWS[:1])
    result = tripod("submit", requests, "--out", tmp_path / "out.csv", "--timeout", 0.5, *cluster.flags)
    assert result.code == 1
    assert "100 of the requests (ids row-0, row-1, " in result.err
    assert pl.read_csv(tmp_path / "out.csv")["status"].to_list() == ["invalid_request"] + ["unanswered"] * 100


async def test_clients_that_run_at_once_with_the_same_ids_get_their_own_replies(town_cluster, town, town_planner):
    async def ask(seed):
        requests = [request | {"id": str(n)} for n, request in enumerate(town_requests(town, 200, seed))]
        async with Client(town_cluster.settings, timeout=600) as client:
            many, one = await asyncio.gather(client.route_many(requests[:-1]), client.route(requests[-1]))
        assert [*many, one] == list(library_replies(town_planner, requests).values())

    await asyncio.gather(*map(ask, range(3)))


async def test_repeated_replies_do_not_stand_in_for_a_missing_one(cluster):
    settings = cluster.settings
    servers = {"bootstrap_servers": settings.kafka_bootstrap}
    async with (
        Client(settings, timeout=600) as client,
        AIOKafkaConsumer(settings.request_topic, **servers, auto_offset_reset="earliest") as requests,
        AIOKafkaProducer(**servers) as replies,
    ):
        call = asyncio.create_task(client.route_many([{"id": "a"}, {"id": "b"}]))
        first, second = await requests.getone(), await requests.getone()
        for number, key in enumerate([first.key, first.key, b"another client's", second.key]):
            await replies.send_and_wait(settings.reply_topic, msgpack.packb({"number": number}), key, partition=0)
        assert await call == [{"id": "a", "number": 0}, {"id": "b", "number": 3}]
        with pytest.raises(TripodError, match="plain data"):
            await client.route({"depart": json})


def test_topics_are_created_once(cluster):
    flags = [*cluster.flags, f"--reply-topic={cluster.name}.new"]
    assert tripod("topics", "--partitions", 2, *flags).out.splitlines() == [
        f"{cluster.name}.requests: exists with 4 partitions",
        f"{cluster.name}.new: created with 2 partitions",
        f"{cluster.name}.dead: exists with 1 partition",
    ]
    refused = tripod("topics", "--replication-factor", 99, *cluster.flags, f"--reply-topic={cluster.name}.other")
    assert refused.code == 1
    assert "[topic_refused]" in refused.err


def test_a_missing_broker_or_topic_gets_one_sentence(cluster, town, tmp_path):
    submit = ["submit", request_file(tmp_path / "in.csv", town, 1), "--out", tmp_path / "out.csv", *cluster.flags]
    nobody = f"--kafka-bootstrap=127.0.0.1:{free_port()}"
    for arguments, status in [
        ([*submit, nobody], "kafka_unavailable"),
        (["topics", "--wait", 0, nobody], "kafka_unavailable"),
        ([*submit, "--request-topic=absent"], "missing_topic"),
    ]:
        result = tripod(*arguments)
        assert (result.code, result.err.splitlines()[-1].rpartition(" ")[2]) == (1, f"[{status}]")
    assert not (tmp_path / "out.csv").exists()

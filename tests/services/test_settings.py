"""Flags and variables, TLS and passwords, and that no password is ever shown."""

import asyncio
import json
import re
import socket
import subprocess
from pathlib import Path

import httpx
import pytest
import yaml

from devstack.kafka import Kafka
from devstack.process import free_port
from devstack.programs import find_program, provide_program
from devstack.redis import Redis
from tests.support.cli import tripod
from tests.support.cluster import Cluster, library_replies, logged, town_requests, until
from tests.support.tools import require
from tripod_services.client import Client
from tripod_services.live.metrics import LiveMetrics
from tripod_services.live.settings import LiveSettings
from tripod_services.preprocessor.metrics import PreprocessorMetrics
from tripod_services.preprocessor.settings import PreprocessorSettings
from tripod_services.process.settings import KafkaSettings, MetricsSettings
from tripod_services.process.status_server import status_server
from tripod_services.router.metrics import WorkerMetrics
from tripod_services.router.settings import WorkerSettings

PASSWORD = "correct-horse"
ROOT = Path(__file__).parents[2]


def test_a_flag_overrides_its_variable(cluster, monkeypatch):
    monkeypatch.setenv("TRIPOD_KAFKA_BOOTSTRAP", cluster.settings.kafka_bootstrap)
    monkeypatch.setenv("TRIPOD_REPLY_TOPIC", "not a topic")
    assert tripod("topics", *cluster.flags[1:]).out.count("exists") == 3


@pytest.mark.parametrize(
    ("flag", "cause"),
    [
        ("--batch-size=0", "TRIPOD_BATCH_SIZE"),
        ("--kafka-security-protocol=SASL_SSL", "TRIPOD_KAFKA_USERNAME"),
        ("--profile=a/b", "Cannot name a profile"),
        ("--reply-prefix=tripod.", "prefix"),
        ("--reply-topic=tripod.requests", "differ"),
    ],
)
def test_a_wrong_setting_is_named_and_no_password_is_shown(flag, cause):
    result = tripod("worker", flag, f"--kafka-password={PASSWORD}")
    assert result.code == 2
    assert cause in result.err
    assert PASSWORD not in result.err


def test_a_port_in_use_gets_one_sentence(cluster, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        worker = cluster.launch_worker(tmp_path, metrics_port=taken.getsockname()[1])
        assert worker.process.wait() == 1
    (line,) = worker.log.read_text().splitlines()
    assert line.endswith("[cannot_listen]")


def test_the_unspecified_ipv6_address_answers_probes_of_both_families():
    settings = MetricsSettings(metrics_host="::", metrics_port=free_port())
    with status_server(settings, WorkerMetrics().registry, health=lambda: None, readiness=lambda: None):
        for host in ["127.0.0.1", "[::1]"] if socket.has_dualstack_ipv6() else ["127.0.0.1"]:
            assert httpx.get(f"http://{host}:{settings.metrics_port}/readyz", trust_env=False).text == "ok\n"


def test_the_manual_names_every_setting_and_metric():
    manual = "".join((ROOT / "docs" / page).read_text() for page in ("operations.md", "live-service.md"))
    fields = WorkerSettings.model_fields | PreprocessorSettings.model_fields | LiveSettings.model_fields
    assert {f"TRIPOD_{name.upper()}" for name in fields} <= set(re.findall(r"TRIPOD_\w+", manual))
    registries = (WorkerMetrics().registry, PreprocessorMetrics().registry, LiveMetrics().registry)
    families = [family for registry in registries for family in registry.collect() if family.name.startswith("tripod_")]
    names = {family.name + "_total" * (family.type == "counter") for family in families}
    assert names == set(re.findall(r"^\| `(tripod_\w+)", manual, re.MULTILINE))


def test_docker_compose_accepts_the_compose_file():
    command = [provide_program("docker-compose"), "--file", ROOT / "compose.yaml", "config", "--quiet"]
    checked = subprocess.run(command, capture_output=True, text=True)
    assert (checked.returncode, checked.stderr) == (0, "")


def test_the_compose_file_uses_only_commands_flags_and_variables_that_exist():
    services = yaml.safe_load((ROOT / "compose.yaml").read_text())["services"]
    known = {f"TRIPOD_{name.upper()}" for name in WorkerSettings.model_fields}
    for name in ("topics", "preprocessor", "live", "worker"):
        assert {variable for variable in services[name]["environment"] if variable.startswith("TRIPOD_")} <= known
        arguments = " ".join(services[name]["command"]).rpartition("exec tripod ")[2].replace("\\", "").split()
        assert arguments[0] == name
        assert tripod(*arguments, "--help").code == 0


@pytest.fixture
def certificate(tmp_path):
    """One self-signed certificate for the servers, the clients and the authority: its PEM file, key and Java store."""
    require(find_program("openssl"), "openssl")
    for command in (
        "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1"
        " -keyout key.pem -out cert.pem",
        "openssl pkcs12 -export -in cert.pem -inkey key.pem -out store.p12 -passout pass:changeit",
    ):
        subprocess.run(command.split(), cwd=tmp_path, check=True, capture_output=True)
    return tmp_path / "cert.pem", tmp_path / "key.pem", tmp_path / "store.p12"


@pytest.fixture
def secure_cluster(certificate, tmp_path):
    """Its broker has a second listener, `secure_port`, with TLS and SASL."""
    port, secure_port = free_port(), free_port()
    login = f'org.apache.kafka.common.security.plain.PlainLoginModule required user_tripod="{PASSWORD}";'
    properties = {
        "listeners": f"PLAINTEXT://127.0.0.1:{port},SASL_SSL://127.0.0.1:{secure_port}",
        "ssl.keystore.location": certificate[2],
        "ssl.keystore.type": "PKCS12",
        "ssl.keystore.password": "changeit",
        "sasl.enabled.mechanisms": "PLAIN",
        "listener.name.sasl_ssl.plain.sasl.jaas.config": login,
    }
    with Kafka(tmp_path / "kafka", properties=properties), Cluster(f"127.0.0.1:{port}", tmp_path) as cluster:
        cluster.secure_port = secure_port
        yield cluster


async def test_tls_and_passwords_work_and_are_never_logged(
    secure_cluster, certificate, town, town_store, town_planner, tmp_path
):
    cert, key, _ = certificate
    secure = {
        "kafka_bootstrap": f"127.0.0.1:{secure_cluster.secure_port}",
        "kafka_security_protocol": "SASL_SSL",
        "kafka_ca_file": cert,
        "kafka_cert_file": cert,
        "kafka_key_file": key,
        "kafka_username": "tripod",
        "kafka_password": PASSWORD,
    }
    requests = town_requests(town, 5, seed="secure")
    tls_port = free_port()
    tls = ["--tls-port", str(tls_port), "--tls-cert-file", cert, "--tls-key-file", key, "--tls-auth-clients", "no"]
    with Redis(tmp_path / "redis", "--requirepass", PASSWORD, *tls):
        url = f"rediss://:{PASSWORD}@127.0.0.1:{tls_port}?ssl_ca_certs={cert}"
        wrong = secure | {"kafka_password": f"in{PASSWORD}"}
        refused = secure_cluster.launch_worker(town_store, log_level="debug", **wrong)
        worker = secure_cluster.launch_worker(town_store, log_level="debug", redis_url=url, **secure)
        async with Client(KafkaSettings(**secure_cluster.connection | secure), timeout=600) as client:
            for _ in range(2):
                assert await client.route_many(requests) == list(library_replies(town_planner, requests).values())
        assert worker.metric("tripod_cache_lookups_total", result="hit") == len(requests)
        await until(lambda: logged(refused, "Waiting for Kafka"))
        assert "SASL" in refused.get("/readyz").text
        for service in (worker, refused):
            assert await asyncio.to_thread(service.stop) == 0
            assert PASSWORD not in service.log.read_text()
            assert all("level" in json.loads(line) for line in service.log.read_text().splitlines())

"""A broker with passwords and ACLs: what each command needs, and what it says when that is missing."""

import asyncio
import subprocess

import pytest

from devstack.kafka import Kafka, kafka_home
from devstack.process import free_port
from devstack.programs import provide_program
from tests.support.cli import tripod
from tests.support.cluster import Cluster, assignments, logged, town_requests, until
from tripod.core.errors import TripodError
from tripod_services.client import Client
from tripod_services.process.settings import KafkaSettings

PASSWORD = "correct-horse"
# As docs/operations.md gives them: operation, kind of resource, end of its name.
ACLS = {
    "worker": [("Read", "topic", ".requests"), ("Read", "group", ""), ("Write", "topic", ".replies", ".dead")],
    "client": [("Write", "topic", ".requests"), ("Read", "topic", ".replies")],
}


@pytest.fixture(scope="module")
def guarded(tmp_path_factory):
    """The plain listener may do anything. `login(user)` gives the settings for the other one."""
    folder, port, sasl_port = tmp_path_factory.mktemp("guarded"), free_port(), free_port()
    users = " ".join(f'user_{user}="{PASSWORD}"' for user in ACLS)
    properties = {
        "listeners": f"PLAINTEXT://127.0.0.1:{port},SASL_PLAINTEXT://127.0.0.1:{sasl_port}",
        "sasl.enabled.mechanisms": "PLAIN",
        "listener.name.sasl_plaintext.plain.sasl.jaas.config": (
            f"org.apache.kafka.common.security.plain.PlainLoginModule required {users};"
        ),
        "authorizer.class.name": "kafka.security.auth.SimpleAclAuthorizer",
        "super.users": "User:ANONYMOUS",
        "group.min.session.timeout.ms": 6000,
    }
    with Kafka(folder / "kafka", properties=properties), Cluster(f"127.0.0.1:{port}", folder) as cluster:
        cluster.login = lambda user: (
            cluster.connection
            | {
                "kafka_bootstrap": f"127.0.0.1:{sasl_port}",
                "kafka_security_protocol": "SASL_PLAINTEXT",
                "kafka_username": user,
                "kafka_password": PASSWORD,
            }
        )
        for user, rights in ACLS.items():
            for operation, kind, *ends in rights:
                grant(port, user, operation, [word for end in ends for word in (f"--{kind}", cluster.name + end)])
        yield cluster


def grant(port, user, operation, resources):
    java = [provide_program("java"), "-XX:TieredStopAtLevel=1", "-cp", kafka_home() / "libs" / "*"]
    right = ["--add", "--allow-principal", f"User:{user}", "--operation", operation, *resources]
    command = [*java, "kafka.admin.AclCommand", "--bootstrap-server", f"127.0.0.1:{port}", *right]
    subprocess.run(command, check=True, capture_output=True)


def flags(settings):
    return [f"--{name.replace('_', '-')}={value}" for name, value in settings.items()]


async def test_the_documented_acls_are_enough(guarded, town, town_store):
    worker = guarded.worker(town_store, **guarded.login("worker"))
    async with Client(KafkaSettings(**guarded.login("client")), timeout=600) as client:
        assert (await client.route(*town_requests(town, 1, "acl")))["status"] == "ok"
    assert await asyncio.to_thread(worker.stop) == 0
    assert await guarded.committed() == 1


def test_topics_needs_the_create_acl_only_for_a_missing_topic(guarded):
    existing = tripod("topics", *flags(guarded.login("worker")))
    assert (existing.code, existing.out.count("exists")) == (0, 3)
    assert "fewer than 3 replicas" in existing.err
    missing = tripod("topics", *flags(guarded.login("worker")), "--reply-topic=absent")
    assert (missing.code, "grant this user Create" in missing.err) == (1, True)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"kafka_password": "wrong"}, "refuses the password of the user client"),
        ({"kafka_sasl_mechanism": "SCRAM-SHA-512"}, "refuses the SASL mechanism SCRAM-SHA-512"),
    ],
)
def test_a_refused_login_is_named_and_not_waited_for(guarded, change, cause):
    result = tripod("topics", "--wait=3600", *flags(guarded.login("client") | change))
    assert (result.code, cause in result.err, "[kafka_refused]" in result.err) == (1, True, True)


async def test_a_client_that_may_not_read_replies_is_told_so(guarded, town):
    with pytest.raises(TripodError, match="refuses access to"):
        async with Client(KafkaSettings(**guarded.login("worker")), timeout=600) as client:
            await client.route(*town_requests(town, 1, "barred"))


@pytest.mark.parametrize(
    ("change", "cause"), [({"session_seconds": 5}, "TRIPOD_SESSION_SECONDS"), ({"group": "other"}, "TRIPOD_GROUP")]
)
async def test_a_worker_that_cannot_join_is_never_ready(guarded, town_store, change, cause):
    worker = guarded.launch_worker(town_store, **guarded.login("worker") | change)

    def has_tried_twice():
        assert not worker.is_ready()
        return logged(worker, "Waiting for Kafka") and worker.metric("tripod_kafka_errors_total") >= 2

    await until(has_tried_twice)
    assert cause in worker.get("/readyz").text
    assert not assignments(worker)
    assert await asyncio.to_thread(worker.stop) == 0

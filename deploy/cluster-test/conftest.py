"""The cluster, and the servers that the production overlay expects to find outside it."""

import datetime as dt
import threading
from contextlib import ExitStack
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from zoneinfo import ZoneInfo

import pytest

from devstack.kafka import Kafka
from devstack.kubernetes.control_plane import ControlPlane
from devstack.kubernetes.node import BRIDGE_ADDRESS, prepare_namespaces, running_node
from devstack.process import free_port
from devstack.redis import Redis
from devstack.s3 import ACCESS_KEY, S3, SECRET_KEY
from tripod_services.sample.feed_file import TIMEZONE
from tripod_services.sample.town import write_town

HERE = Path(__file__).parent
PASSWORD, FEED_KEY = "correct-horse", "battery-staple"


class Agency(SimpleHTTPRequestHandler):
    def do_GET(self):
        if self.path.endswith(f"?key={FEED_KEY}"):
            super().do_GET()
        else:
            self.send_error(403)

    def log_message(self, *arguments):
        pass


@pytest.fixture(scope="session")
def folder(tmp_path_factory):
    prepare_namespaces(tmp_path_factory.mktemp("kernel-settings", numbered=False))
    return tmp_path_factory.getbasetemp()


@pytest.fixture(scope="session")
def today():
    return dt.datetime.now(ZoneInfo(TIMEZONE)).date()


@pytest.fixture(scope="session")
def town(folder, today):
    handler = partial(Agency, directory=folder / "town")
    with ThreadingHTTPServer((BRIDGE_ADDRESS, 8000), handler) as website:
        threading.Thread(target=website.serve_forever, daemon=True).start()
        yield write_town(folder / "town", today)
        website.shutdown()


@pytest.fixture(scope="session")
def kafka(folder):
    """Pods log in at the port 9093."""
    port = free_port()
    login = f'org.apache.kafka.common.security.plain.PlainLoginModule required user_tripod="{PASSWORD}";'
    properties = {
        "listeners": f"PLAINTEXT://{BRIDGE_ADDRESS}:{port},SASL_PLAINTEXT://{BRIDGE_ADDRESS}:9093",
        "sasl.enabled.mechanisms": "PLAIN",
        "listener.name.sasl_plaintext.plain.sasl.jaas.config": login,
    }
    with Kafka(folder / "kafka", properties=properties) as broker:
        broker.address = f"{BRIDGE_ADDRESS}:{port}"
        yield broker


@pytest.fixture(scope="session")
def cluster(folder, town, kafka):
    """As docs/deployment.md says: the Secrets, then the overlay."""
    with ExitStack() as stack:
        redis = stack.enter_context(Redis(folder / "redis", "--requirepass", PASSWORD))
        s3 = stack.enter_context(S3(folder / "s3", 8333))
        patch = stack.enter_context(pytest.MonkeyPatch.context())
        for name, value in (s3.environment | {"TRIPOD_CACHE_DIR": str(folder / "downloads")}).items():
            patch.setenv(name, value)
        plane = stack.enter_context(ControlPlane(folder))
        plane.start()
        stack.enter_context(running_node(folder, plane))
        keys = {"AWS_ACCESS_KEY_ID": ACCESS_KEY, "AWS_SECRET_ACCESS_KEY": SECRET_KEY}
        secrets = {
            "tripod-kafka": {"TRIPOD_KAFKA_USERNAME": "tripod", "TRIPOD_KAFKA_PASSWORD": PASSWORD},
            "tripod-redis": {"TRIPOD_REDIS_URL": f"redis://:{PASSWORD}@{redis.address}"},
            "tripod-feeds": {"FEED_KEY": FEED_KEY},
            "tripod-updates": {"FEED_KEY": FEED_KEY},
            "tripod-store-reader": keys,
            "tripod-store-writer": keys,
        }
        plane.kubectl("apply", "--filename", HERE / "../k8s/overlays/production/namespace.yaml")
        for name, values in secrets.items():
            plane.kubectl("create", "secret", "generic", name, *(f"--from-literal={k}={v}" for k, v in values.items()))
        assert "Warning" not in plane.kubectl("apply", "--kustomize", HERE)
        stack.callback(save_state, plane, folder / "pods.txt")
        yield plane


def save_state(plane, file):
    described = [plane.kubectl("get", "all"), plane.kubectl("get", "events")]
    described += [f"{log}\n{log.read_text()}" for log in sorted(Path("/var/log/pods").rglob("*.log"))]
    file.write_text("\n".join(described))

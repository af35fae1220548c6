import base64
import os
import re
import subprocess
from pathlib import Path
from urllib.parse import urlsplit

import kubernetes_validate
import pytest
import typer
from cloudcoil.models.keda import v1alpha1 as keda
from pydantic import ValidationError

from devstack.programs import find_program, provide_program
from tripod_services.cli.app import make_app
from tripod_services.live.settings import LiveSettings
from tripod_services.preprocessor.settings import PreprocessorSettings
from tripod_services.process.settings import KafkaSettings
from tripod_services.router.settings import WorkerSettings

PROJECT = Path(__file__).parents[2]
OLDEST_KUBERNETES = "1.33"
SETTINGS = {
    "worker": WorkerSettings,
    "preprocessor": PreprocessorSettings,
    "live": LiveSettings,
    "topics": KafkaSettings,
}


def validate(resource):
    if resource["apiVersion"] == "keda.sh/v1alpha1":
        getattr(keda, resource["kind"]).model_validate(resource, extra="forbid", by_name=False)
    else:
        kubernetes_validate.validate(resource, OLDEST_KUBERNETES, strict=True)


def parse(arguments):
    """Parse a command line as `tripod` would, without running it."""
    command = typer.main.get_command(make_app(arguments[0]))
    while hasattr(command, "commands"):
        command, arguments = command.commands[arguments[0]], arguments[1:]
    return command.make_context("tripod", list(arguments)).params


def selects(selector, pod):
    return selector["matchLabels"].items() <= pod["metadata"]["labels"].items()


@pytest.fixture
def enter(overlay, monkeypatch):
    """Take on a workload's environment, with a value for each key of the Secrets that the operator makes."""

    def enter(workload):
        for name in [name for name in os.environ if name.startswith("TRIPOD_")]:
            monkeypatch.delenv(name)
        given = {"TRIPOD_KAFKA_USERNAME": "user", "TRIPOD_KAFKA_PASSWORD": "password", "JOB_COMPLETION_INDEX": "0"}
        for name, value in (given | overlay.environment(workload)).items():
            monkeypatch.setenv(name, value)

    return enter


def test_every_resource_is_strictly_valid(overlay):
    assert {"Deployment", "CronJob", "ScaledObject", "PodDisruptionBudget", "NetworkPolicy"} <= {
        resource["kind"] for resource in overlay.resources
    }
    for resource in overlay.resources:
        validate(resource)


@pytest.mark.parametrize("kind", ["Deployment", "ScaledObject"])
def test_validation_notices_a_misspelt_field(render, kind):
    resource = render("production").of_kind(kind)["tripod-worker"]
    with pytest.raises((ValidationError, kubernetes_validate.ValidationError), match="replicaCount"):
        validate(resource | {"spec": resource["spec"] | {"replicaCount": 1}})


def test_every_command_exists_and_accepts_its_arguments_and_settings(overlay, enter):
    for workload in overlay.pods():
        enter(workload)
        arguments = overlay.container(workload)["args"]
        parse(arguments)
        if arguments[0] in SETTINGS:
            SETTINGS[arguments[0]]()


def test_every_variable_is_one_that_the_product_reads():
    fields = {f"TRIPOD_{field.upper()}" for settings in SETTINGS.values() for field in settings.model_fields}
    sources = [*PROJECT.glob("shared/**/*.py"), *PROJECT.glob("services/**/*.py")]
    by_name = {name for file in sources for name in re.findall(r'"(TRIPOD_\w+)"', file.read_text())}
    files = [PROJECT / "Dockerfile", PROJECT / "docs/deployment.md", *PROJECT.glob("deploy/k8s/**/*.yaml")]
    used = {name for file in files for name in re.findall(r"TRIPOD_[A-Z]\w+", file.read_text())}
    assert len(used) > 10
    assert used <= fields | by_name


def test_probes_and_scrapes_reach_the_workers_listener(overlay, enter):
    enter("tripod-worker")
    settings, container = WorkerSettings(), overlay.container("tripod-worker")
    assert settings.metrics_host == "::"
    assert container["ports"] == [{"name": "metrics", "containerPort": settings.metrics_port}]
    assert f"EXPOSE {settings.metrics_port}" in (PROJECT / "Dockerfile").read_text()
    annotations = overlay.pods()["tripod-worker"]["metadata"]["annotations"]
    assert annotations["prometheus.io/port"] == str(settings.metrics_port)
    for probe, path in {"startupProbe": "/healthz", "livenessProbe": "/healthz", "readinessProbe": "/readyz"}.items():
        assert container[probe]["httpGet"] == {"path": path, "port": "metrics"}


def test_a_worker_has_time_to_drain_and_takes_its_threads_from_its_limit(overlay, enter):
    enter("tripod-worker")
    pod = overlay.pods()["tripod-worker"]
    assert pod["spec"]["terminationGracePeriodSeconds"] > WorkerSettings().drain_seconds + 5
    assert "cpu" in overlay.container("tripod-worker")["resources"]["limits"]
    assert "TRIPOD_THREADS" not in os.environ
    assert selects(overlay.of_kind("PodDisruptionBudget")["tripod-worker"]["spec"]["selector"], pod)


def test_the_autoscaler_watches_the_workers_own_group(overlay):
    (scaler,) = (one["spec"] for one in overlay.of_kind("ScaledObject").values())
    worker = scaler["scaleTargetRef"]["name"]
    assert "replicas" not in overlay.of_kind("Deployment")[worker]["spec"]
    variables = {value for key, value in scaler["triggers"][0]["metadata"].items() if key.endswith("FromEnv")}
    assert variables == {"TRIPOD_KAFKA_BOOTSTRAP", "TRIPOD_GROUP", "TRIPOD_REQUEST_TOPIC"}
    assert variables <= set(overlay.environment(worker))
    assert scaler["maxReplicaCount"] <= parse(overlay.container("tripod-topics")["args"])["partitions"]


def test_each_shard_of_the_plan_has_a_pod(overlay):
    shards = parse(overlay.container("tripod-shard-plan")["args"])["shards"]
    for number in (1, 2):
        job = overlay.of_kind("CronJob")[f"tripod-shard-pass-{number}"]["spec"]["jobTemplate"]["spec"]
        assert (job["completionMode"], job["completions"]) == ("Indexed", shards)


def test_every_pod_is_locked_down(overlay):
    policy = overlay.of_kind("NetworkPolicy")["tripod"]["spec"]
    user = re.search(r"^USER (\d+)", (PROJECT / "Dockerfile").read_text(), re.MULTILINE)[1]
    for workload, pod in overlay.pods().items():
        container = overlay.container(workload)
        assert selects(policy["podSelector"], pod)
        assert pod["spec"]["securityContext"]["runAsUser"] == int(user)
        assert pod["spec"].get("serviceAccountName", "tripod-worker") in overlay.of_kind("ServiceAccount")
        assert container["securityContext"]["readOnlyRootFilesystem"]
        assert [mount["mountPath"] for mount in container["volumeMounts"]] == ["/tmp"]
        assert not [name for name in overlay.environment(workload) if re.search("PASSWORD|KEY|REDIS_URL", name)]


def test_production_holds_no_secret_and_names_only_documented_ones(render):
    production, manual = render("production"), (PROJECT / "docs/deployment.md").read_text()
    assert not production.of_kind("Secret")
    for workload in production.pods():
        for source in production.container(workload)["envFrom"]:
            assert "configMapRef" in source or f"`{source['secretRef']['name']}`" in manual


def test_development_runs_every_server_that_it_names(render):
    development = render("development")
    secrets = [value for one in development.of_kind("Secret").values() for value in one["data"].values()]
    values = [*development.environment("tripod-worker").values(), *(base64.b64decode(one).decode() for one in secrets)]
    urls = [urlsplit(value if "://" in value else f"//{value}") for value in values if re.search(r":\d+", value)]
    named = {(url.hostname.removesuffix(".tripod-dev.svc"), url.port) for url in urls}
    assert named == {(name, one["spec"]["ports"][0]["port"]) for name, one in development.of_kind("Service").items()}
    (allowed,) = development.of_kind("NetworkPolicy")["tripod-to-servers"]["spec"]["egress"]
    assert {port for _, port in named} == {one["port"] for one in allowed["ports"]}


def test_no_scheduled_job_blocks_the_next_or_takes_its_log_with_it(overlay):
    for name, hours_apart in {"tripod-refresh": 6, "tripod-prune": 24}.items():
        schedule = overlay.of_kind("CronJob")[name]["spec"]
        assert schedule["jobTemplate"]["spec"]["activeDeadlineSeconds"] < hours_apart * 3600
        assert "ttlSecondsAfterFinished" not in schedule["jobTemplate"]["spec"]
    for name in overlay.of_kind("Job"):
        assert overlay.pods()[name]["spec"]["restartPolicy"] == "OnFailure"


def test_the_workflow_passes_actionlint():
    command = [provide_program("actionlint"), PROJECT / ".github/workflows/ci.yml"]
    linted = subprocess.run(command, capture_output=True, text=True)
    assert (linted.returncode, linted.stdout) == (0, "")


def test_the_dockerfile_passes_hadolint():
    hadolint = find_program("hadolint")
    linted = subprocess.run([hadolint, PROJECT / "Dockerfile"], capture_output=True, text=True)
    assert (linted.returncode, linted.stdout) == (0, "")

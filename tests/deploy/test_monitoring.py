import datetime as dt
import json
import re
import subprocess
from pathlib import Path

import pytest
import yaml

from devstack.programs import find_program
from tests.support.tools import require
from tripod_services.live.metrics import LiveMetrics
from tripod_services.router.metrics import WorkerMetrics

MONITORING = Path(__file__).parents[2] / "deploy" / "monitoring"
RULES = yaml.safe_load((MONITORING / "alerts.yaml").read_text())["groups"][0]["rules"]
DASHBOARD = json.loads((MONITORING / "dashboard.json").read_text())
PANEL_QUERIES = [target["expr"] for panel in DASHBOARD["panels"] for target in panel["targets"]]
VARIABLE_QUERIES = [variable["query"] for variable in DASHBOARD["templating"]["list"] if variable["type"] == "query"]


@pytest.fixture
def promtool():
    program = require(find_program("promtool"), "Prometheus, for promtool")
    return lambda *arguments: subprocess.run([program, *arguments], capture_output=True, text=True)


@pytest.fixture(scope="module")
def samples():
    metrics = WorkerMetrics()
    metrics.watch_live(None, lambda: None)
    live = LiveMetrics()
    live.update_seconds.labels("")
    metrics.now_serving(None, "version", dt.date(2023, 9, 11), "UTC")
    metrics.lag.labels("0")
    return [sample for one in (metrics, live) for family in one.registry.collect() for sample in family.samples]


def test_each_alert_fires_when_it_should(promtool):
    tested = promtool("test", "rules", MONITORING / "alerts.test.yaml")
    assert tested.returncode == 0, tested.stderr
    cases = (MONITORING / "alerts.test.yaml").read_text()
    assert [rule["alert"] for rule in RULES if rule["alert"] not in cases] == []


def test_the_dashboards_queries_are_valid(promtool, tmp_path):
    queries = [query.replace("$__rate_interval", "5m") for query in PANEL_QUERIES]
    rules = [{"record": f"panel:{number}", "expr": query} for number, query in enumerate(queries)]
    (tmp_path / "panels.yaml").write_text(yaml.safe_dump({"groups": [{"name": "panels", "rules": rules}]}))
    checked = promtool("check", "rules", tmp_path / "panels.yaml")
    assert checked.returncode == 0, checked.stderr


def test_every_metric_label_and_value_is_one_that_a_service_exports(samples):
    for query in [*(rule["expr"] for rule in RULES), *PANEL_QUERIES, *VARIABLE_QUERIES]:
        selectors = re.findall(r"(tripod_\w+)(?:\{(.*?)\})?", query)
        assert selectors
        labels = {"namespace"}  # added by Prometheus
        for name, matchers in selectors:
            wanted = set(re.findall(r'(\w+)="(.*?)"', matchers))
            found = [sample for sample in samples if sample.name == name and wanted <= sample.labels.items()]
            assert found, f"{name}{{{matchers}}}"
            labels |= found[0].labels.keys()
        grouped = [label for group in re.findall(r"(?:by|ignoring) \((.*?)\)", query) for label in group.split(", ")]
        assert {*grouped, *re.findall(r"(\w+)=~", query)} <= labels, query

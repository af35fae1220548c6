import subprocess

from prometheus_client import CollectorRegistry, Histogram, generate_latest

from devstack.programs import find_program
from devstack.prometheus import Prometheus
from tests.support.cluster import PARTITIONS, town_requests, until
from tests.support.tools import require
from tripod_services.preprocessor.metrics import PreprocessorMetrics
from tripod_services.process.histogram import MAX_PENDING, BulkHistogram


def test_a_bulk_histogram_counts_like_the_librarys():
    ours, theirs = CollectorRegistry(), CollectorRegistry()
    bulk = BulkHistogram("size", "Sizes.", (0, 2, 5), ours)
    single = Histogram("size", "Sizes.", buckets=(0, 2, 5), registry=theirs)
    values = [number % 8 for number in range(MAX_PENDING + 100)]
    bulk.observe(values[:-50])
    bulk.observe(values[-50:])
    for value in values:
        single.observe(value)
    assert generate_latest(ours) == generate_latest(theirs)


async def test_promtool_accepts_the_metrics_and_prometheus_scrapes_the_phases(town_cluster, town, tmp_path):
    require(find_program("prometheus") and find_program("promtool"), "Prometheus (Debian: prometheus)")
    worker = town_cluster.only_worker
    requests = town_requests(town, 40, seed="metrics")
    async with town_cluster.wire() as wire:
        replies = await wire.ask(requests[:20] + [request | {"algorithm": "mctb"} for request in requests[20:]])

    for page in (worker.get("/metrics").content, generate_latest(PreprocessorMetrics().registry)):
        check = subprocess.run(["promtool", "check", "metrics"], input=page, capture_output=True)  # noqa: ASYNC221
        assert (check.returncode, check.stdout, check.stderr) == (0, b"", b"")

    with Prometheus(tmp_path, [worker.address]) as prometheus:
        medians = await until(
            lambda: prometheus.query("histogram_quantile(0.5, tripod_query_phase_seconds_bucket) > 0")
        )
        phases = {(series["metric"]["algorithm"], series["metric"]["phase"]) for series in medians}
        assert phases >= {("bm-tb", phase) for phase in ("snap", "street", "forward", "backward", "main", "unpack")}
        assert phases >= {("mctb", phase) for phase in ("snap", "street", "main", "unpack")}
        (bundle,) = prometheus.query("tripod_bundle_info")
        assert bundle["metric"]["version"] == replies[requests[0]["id"]]["bundle_version"]
        assert bundle["metric"]["last_date"] == "2023-09-12"
        await until(lambda: len(prometheus.query("tripod_consumer_lag == 0")) == PARTITIONS)
        for name in ("tripod_reply_journeys", "tripod_batch_requests", "tripod_request_latency_seconds"):
            assert prometheus.query(f"{name}_sum > 0")

"""What a worker measures beyond the queries themselves."""

from tripod_services.process.histogram import BulkHistogram
from tripod_services.serving.metrics import ServingMetrics

LATENCY_BOUNDS = (0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10, 60, 600)


class WorkerMetrics(ServingMetrics):
    def __init__(self) -> None:
        super().__init__()
        self.latency_seconds = BulkHistogram(
            "tripod_request_latency_seconds",
            "From a request's Kafka timestamp until its reply was acknowledged.",
            LATENCY_BOUNDS,
            self.registry,
        )
        self.lag = self.gauge("tripod_consumer_lag", "Requests not yet answered in an assigned partition.", "partition")
        self.dead_letters = self.counter("tripod_dead_letters_total", "Messages that could not be replied to.")
        self.kafka_errors = self.counter("tripod_kafka_errors_total", "Fetches, sends and commits that failed.")

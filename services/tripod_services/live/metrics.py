"""What the live service measures."""

from tripod_services.serving.metrics import Metrics


class LiveMetrics(Metrics):
    def __init__(self) -> None:
        super().__init__()
        self.snapshots = self.counter_by(
            "result",
            ("new", "unchanged", "stale", "invalid", "unavailable"),
            "tripod_live_snapshots_total",
            "What the sources delivered, or failed to.",
        )
        self.updates = self.counter_by(
            "result", ("published", "failed"), "tripod_live_updates_total", "Attempts to publish a live version."
        )
        self.update_seconds = self.gauge("tripod_live_update_seconds", "How long the last update took.", "profile")

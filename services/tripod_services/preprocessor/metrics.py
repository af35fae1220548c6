"""What the preprocessor measures."""

from typing import Literal, get_args

from tripod_services.serving.metrics import Metrics

Result = Literal["published", "unchanged", "refused", "failed"]


class PreprocessorMetrics(Metrics):
    def __init__(self) -> None:
        super().__init__()
        self.runs = self.counter_by(
            "result", get_args(Result), "tripod_preprocessor_runs_total", "Looks at the feeds, by what came of them."
        )
        self.build_seconds = self.gauge("tripod_preprocessor_build_seconds", "How long the last build took.", "effort")
        self.last_success = self.gauge(
            "tripod_preprocessor_last_success_timestamp_seconds", "When a look last ended as published or unchanged."
        )

"""The worker's settings."""

from typing import Self

from pydantic import Field, model_validator

from tripod_services.process.settings import KafkaSettings, MetricsSettings, ServingSettings, Topic


class WorkerSettings(MetricsSettings, KafkaSettings, ServingSettings):
    group: str = Field("tripod-workers", min_length=1, description="The consumer group that shares the requests.")
    reply_prefix: Topic = Field("tripod.replies.", description="A reply-to header may name topics that start so.")
    batch_size: int = Field(128, ge=1, le=10_000, description="The most requests that a thread answers together.")
    session_seconds: float = Field(10, ge=1, le=300, description="How long a dead worker keeps its partitions.")
    drain_seconds: float = Field(20, gt=0, le=3600, description="How long to finish what was taken after SIGTERM.")

    @model_validator(mode="after")
    def _replies_cannot_loop(self) -> Self:
        if self.request_topic.startswith(self.reply_prefix):
            raise ValueError("the reply prefix must not cover the request topic")
        return self

"""The live service's settings."""

import re

from pydantic import Field, field_validator

from tripod_services.process.feed_access import HeaderSettings
from tripod_services.process.settings import KafkaSettings, MetricsSettings, Port, ServiceSettings, Settings, Several

_NAMED = re.compile(r"([^=/:]+)=(.+)")


class UpdateSettings(Settings):
    updates: Several = Field(
        min_length=1,
        description="[FEED=]SOURCE of GTFS-Realtime snapshots: a file, a URL or kafka:TOPIC. "
        "Repeat it; the variable takes commas.",
    )
    watch: bool = Field(False, description="Keep running, and publish each new snapshot.")
    update_seconds: float = Field(10, gt=0, le=3600, description="How often to ask a URL for a new snapshot.")
    fetch_seconds: float = Field(15, gt=0, le=3600, description="How long a source may take to deliver one.")
    max_age_seconds: float = Field(300, gt=0, description="While watching, an older snapshot is not published.")
    serve_seconds: float = Field(300, gt=0, le=10**8, description="How long a live version is served.")

    @field_validator("updates")
    @classmethod
    def _all_named_or_none(cls, updates: list[str]) -> list[str]:
        if len({_NAMED.fullmatch(update) is None for update in updates}) > 1:
            raise ValueError("write FEED= before every source, or before none")
        return updates

    @property
    def sources(self) -> list[tuple[str | None, str]]:
        """The feed that each is for, if it is named, and its location."""
        return [(named[1], named[2]) if (named := _NAMED.fullmatch(one)) else (None, one) for one in self.updates]


class LiveSettings(KafkaSettings, MetricsSettings, ServiceSettings, HeaderSettings, UpdateSettings):
    metrics_port: Port = Field(9467, description="The port to serve metrics and health checks on while watching.")

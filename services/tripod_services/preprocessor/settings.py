"""The preprocessor's settings."""

from typing import Annotated, Literal

from pydantic import Field, field_validator
from pydantic_settings import NoDecode

from tripod_services.process.feed_access import HeaderSettings
from tripod_services.process.settings import MetricsSettings, Port, ServiceSettings, Settings


class InputSettings(HeaderSettings, ServiceSettings):
    """What to build. The values are checked by the library's `Recipe`, as for `tripod build`."""

    gtfs: Annotated[list[str], NoDecode] = Field(
        min_length=1,
        description="A feed: a path, or an HTTP or object-store URL. Repeat it; the variable takes commas.",
    )
    osm: str | None = Field(None, description="An OpenStreetMap extract: a path or a URL.")
    date: str | None = Field(None, description="A fixed first date, as YYYY-MM-DD. By default it moves on with today.")
    days: int = Field(7, description="How many dates a version covers.")
    effort: Literal["quick", "full"] = Field("full", description="quick builds sooner; full answers faster.")
    change_seconds: int = Field(60, description="The least time for changing vehicles.")
    mode: Literal["walk", "bike"] = Field("walk", description="How the streets are travelled.")
    speed: float | None = Field(None, description="The street speed in km/h, if not the mode's usual one.")
    horizon_hour: int = Field(8, description="A date's timetable holds the trips that start before this hour next day.")

    @field_validator("gtfs", mode="before")
    @classmethod
    def _split_at_commas(cls, value: str | list[str]) -> list[str]:
        return [part.strip() for part in value.split(",") if part.strip()] if isinstance(value, str) else value


class GuardSettings(Settings):
    """When a version is held back."""

    max_trip_loss: float = Field(0.3, ge=0, le=1, description="Refuse a version that loses a larger share of trips.")
    force: bool = Field(False, description="Publish although a check fails, or nothing has changed.")


class PreprocessorSettings(MetricsSettings, GuardSettings, InputSettings):
    quick_first: bool = Field(False, description="Publish a quick version of a changed feed, then the full one.")
    watch: bool = Field(False, description="Keep running, and look at the feeds again and again.")
    interval_seconds: float = Field(300, gt=0, le=10**7, description="How long to wait between looks.")
    min_days_left: int = Field(3, ge=1, description="Build again when fewer dates are left, counting today.")
    metrics_port: Port = Field(9465, description="The port to serve metrics and health checks on while watching.")

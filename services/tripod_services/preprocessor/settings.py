"""The preprocessor's settings."""

from typing import Literal, Self

from pydantic import Field, model_validator

from tripod_services.process.feed_access import HeaderSettings
from tripod_services.process.profiles import Profile
from tripod_services.process.settings import MetricsSettings, Port, ProfileEntries, ServiceSettings, Settings, Several

BUILD_OPTIONS = (
    *("date", "days", "effort", "horizon_hour", "change_seconds", "no_blocks", "skip_unusable"),
    *("mode", "speed", "vehicles", "without_route"),
)


class InputSettings(HeaderSettings, ServiceSettings):
    """What to build. The values are checked by the library's `Recipe`, as for `tripod build`."""

    gtfs: Several = Field(
        min_length=1,
        description="A feed: a path, or an HTTP or object-store URL. Repeat it; the variable takes commas.",
    )
    osm: str | None = Field(None, description="An OpenStreetMap extract: a path or a URL.")
    date: str | None = Field(None, description="A fixed first date, as YYYY-MM-DD. By default it moves on with today.")
    days: int = Field(7, description="How many dates a version covers.")
    effort: Literal["quick", "full"] = Field("full", description="quick builds sooner; full answers faster.")
    change_seconds: int = Field(60, description="The least time for changing vehicles.")
    mode: Literal["walk", "bike", "wheelchair"] = Field("walk", description="How the streets are travelled.")
    speed: float | None = Field(None, description="The street speed in km/h, if not the mode's usual one.")
    horizon_hour: int | None = Field(
        None, description="A date holds the trips that start before this hour next day. By default it follows the feed."
    )
    vehicles: str | None = Field(None, description="Use only these kinds of vehicle, such as bus,tram.")
    without_route: Several = Field(default_factory=list, description="Leave out the route with this id. Repeat it.")
    no_blocks: bool = Field(False, description="Let nobody stay on board from one trip of a block to the next.")
    skip_unusable: bool = Field(False, description="Build without a feed that cannot be used, and report it.")
    profile: ProfileEntries = Field(
        default_factory=list,
        description="A profile to build, with the options that differ: 'NAME mode=wheelchair vehicles=bus,tram'. "
        "Repeat it; - is the unnamed one, and the default.",
    )

    @model_validator(mode="after")
    def _profiles_have_build_options(self) -> Self:
        for options in self.profile_options.values():
            if unknown := options.keys() - set(BUILD_OPTIONS):
                raise ValueError(f"a profile has no option {min(unknown)}: choose from {', '.join(BUILD_OPTIONS)}")
        return self

    def recipe_options(self) -> dict[Profile, dict[str, object]]:
        """For each profile to build, the fields of its `Recipe` but for the files."""
        recipes = {}
        for profile, own in (self.profile_options or {None: {}}).items():
            options = self.model_dump(include=set(BUILD_OPTIONS)) | own
            routes, no_blocks = options.pop("without_route"), str(options.pop("no_blocks")).lower()
            recipes[profile] = options | {
                "without_routes": routes.split(",") if isinstance(routes, str) else routes,
                "blocks": {"true": False, "false": True}.get(no_blocks, f"no-blocks={no_blocks}"),
            }
        return recipes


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

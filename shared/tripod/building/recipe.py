"""What a build is asked for, checked before any work starts."""

import datetime as dt
import os
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError, field_validator

from tripod.bundle.manifest import Effort, Options
from tripod.core.errors import TripodError
from tripod.gtfs.nights import USUAL_HORIZON_HOUR
from tripod.gtfs.rider import Rider
from tripod.gtfs.routes import VEHICLES
from tripod.streets.model import DEFAULT_SPEED_KMH, Mode

FilePath = str | os.PathLike[str]

MAX_DAYS = 400
MAX_HORIZON_HOUR = 96


class Recipe(BaseModel):
    """The arguments of `tripod.build` that decide what is built."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, coerce_numbers_to_str=True)

    gtfs: Annotated[list[Path], Field(min_length=1)]
    osm: Path | None
    date: Annotated[dt.date, Field(ge=dt.date(1900, 1, 1), lt=dt.date(2200, 1, 1))] | None
    days: Annotated[int, Field(ge=1, le=MAX_DAYS)]
    effort: Effort
    change_seconds: Annotated[int, Field(ge=0, le=86_400)]
    mode: Mode
    speed: Annotated[float, Field(ge=0.5, le=100)] | None
    horizon_hour: Annotated[int, Field(ge=0, le=MAX_HORIZON_HOUR)] | None
    blocks: bool = True
    skip_unusable: bool = False
    vehicles: Annotated[list[str], Field(min_length=1)] | None = None
    without_routes: list[str] = Field(default_factory=list)

    @classmethod
    def checked(cls, **arguments: Any) -> Self:
        """Like the constructor, but a wrong argument gets one sentence."""
        try:
            return cls(**arguments)
        except ValidationError as error:
            first = error.errors()[0]
            name, problem = first["loc"][0], first["msg"].removeprefix("Value error, ")
            problem = problem[0].lower() + problem[1:]
            raise TripodError("invalid_option", f"Cannot build with {name} {first['input']!r}: {problem}.") from None

    @field_validator("gtfs", mode="before")
    @classmethod
    def _one_or_several(cls, feeds: FilePath | Sequence[FilePath]) -> Sequence[FilePath]:
        return [feeds] if isinstance(feeds, str | os.PathLike) else feeds

    @field_validator("vehicles", mode="before")
    @classmethod
    def _known_vehicles(cls, vehicles: object) -> object:
        if not isinstance(vehicles, Iterable):
            return vehicles
        names = {str(name).strip().lower() for name in (vehicles.split(",") if isinstance(vehicles, str) else vehicles)}
        if not names <= VEHICLES:
            raise ValueError(f"choose from {', '.join(sorted(VEHICLES))}")
        return sorted(names)

    @field_validator("without_routes", mode="before")
    @classmethod
    def _distinct_routes(cls, routes: object) -> object:
        routes = [routes] if isinstance(routes, str | int) else () if routes is None else routes
        return sorted(set(map(str, routes))) if isinstance(routes, Iterable) else routes

    @field_validator("date", mode="before")
    @classmethod
    def _iso_date(cls, date: object) -> object:
        # Left to itself, pydantic would read 20230911 as a Unix time.
        if isinstance(date, dt.date | None):
            return date.date() if isinstance(date, dt.datetime) else date
        try:
            return dt.date.fromisoformat(str(date))
        except ValueError:
            raise ValueError("write it as year-month-day, such as 2023-09-11") from None

    @property
    def options(self) -> Options:
        return Options(
            effort=self.effort,
            mode=self.mode,
            speed_kmh=self.speed or DEFAULT_SPEED_KMH[self.mode],
            change_seconds=self.change_seconds,
            horizon_hour=USUAL_HORIZON_HOUR if self.horizon_hour is None else self.horizon_hour,
            blocks=self.blocks,
            vehicles=self.vehicles,
            without_routes=self.without_routes,
        )

    @property
    def rider(self) -> Rider:
        on_foot = DEFAULT_SPEED_KMH["walk"] if self.mode == "bike" else self.options.speed_kmh  # in stations
        wheelchair, bike = self.mode == "wheelchair", self.mode == "bike"
        return Rider(on_foot / 3.6, wheelchair, bike, self.vehicles, self.without_routes, self.blocks)

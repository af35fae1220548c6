"""What an analysis is asked, and the limits on it."""

from collections.abc import Iterable
from typing import Annotated, Literal, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from tripod.core.limits import MAX_WINDOW_MINUTES
from tripod.planner.messages.request import MAX_STREET_SECONDS, MAX_TRIPS

MAX_MINUTES = 100_000
MAX_BOARD_SECONDS = 3600
MAX_CUTOFFS = 200
GRID_METERS = 100

Decay = Literal["step", "linear", "exponential", "logistic"]


def _each_once(values: object) -> object:
    """One value may stand for a list of it."""
    if isinstance(values, str) or not isinstance(values, Iterable):
        return (values,)
    listed = list(values)
    return tuple(value for number, value in enumerate(listed) if value not in listed[:number])


Several = BeforeValidator(_each_once)
Minutes = Annotated[float, Field(gt=0, le=MAX_MINUTES)]


class TimeOptions(BaseModel):
    """Which travel times are wanted."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)

    window_minutes: int = Field(1, ge=1, le=MAX_WINDOW_MINUTES)
    percentiles: Annotated[tuple[Annotated[int, Field(ge=1, le=100)], ...], Several] = Field((50,), min_length=1)
    max_minutes: Minutes | None = None
    max_trips: int | None = Field(None, ge=0, le=MAX_TRIPS)
    max_street_seconds: int | None = Field(None, ge=0, le=MAX_STREET_SECONDS)
    board_seconds: int = Field(0, ge=0, le=MAX_BOARD_SECONDS)
    live: bool = True

    def up_to(self, minutes: float | None) -> Self:
        """Longer times are of no use."""
        limits = [limit for limit in (self.max_minutes, minutes) if limit is not None]
        return self.model_copy(update={"max_minutes": min(limits, default=None)})


class CutoffOptions(TimeOptions):
    cutoffs: Annotated[tuple[Minutes, ...], Several] = Field(min_length=1, max_length=MAX_CUTOFFS)


class AccessibilityOptions(CutoffOptions):
    opportunities: Annotated[tuple[str, ...], Several] = Field(min_length=1)
    decay: Decay = "step"
    decay_minutes: Minutes | None = None

    @model_validator(mode="after")
    def _has_its_parameter(self) -> Self:
        meaning = {"linear": "width", "logistic": "standard deviation"}.get(self.decay)
        if meaning and self.decay_minutes is None:
            raise ValueError(f"the {self.decay} decay needs its {meaning} in decay_minutes")
        if not meaning and self.decay_minutes is not None:
            raise ValueError(f"the {self.decay} decay takes no decay_minutes, so leave it out or choose another decay")
        return self


class IsochroneOptions(CutoffOptions):
    grid_meters: int = Field(GRID_METERS, ge=10, le=10_000)

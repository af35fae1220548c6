"""What a planner is asked, and the limits on it."""

from collections.abc import Mapping
from datetime import datetime
from typing import Annotated, Any, Self, TypeVar, cast

import numpy as np
from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Discriminator,
    Field,
    Tag,
    ValidationError,
    WithJsonSchema,
    model_validator,
)

from tripod.core.errors import TripodError
from tripod.core.limits import MAX_ID_LENGTH, MAX_SLACK, MAX_WINDOW_MINUTES
from tripod.search.queries import Algorithm, Options
from tripod.tables.times import read_time

MAX_TRIPS = 100
MAX_STREET_SECONDS = 10_000_000

Model = TypeVar("Model", bound=BaseModel)


def _parse_time(value: object) -> datetime:
    """As a batch reads times. pydantic's own parser would also take any number for a Unix time."""
    if isinstance(value, datetime):
        return value
    if not isinstance(value, str):
        raise ValueError("write the time as text in ISO 8601, like 2023-09-11T08:00")
    return read_time(value)


Time = Annotated[
    datetime,
    BeforeValidator(_parse_time),
    WithJsonSchema(
        {
            "type": "string",
            "description": "ISO 8601. Without an offset, local time in the feed's zone.",
            "examples": ["2023-09-11T08:00:00"],
        }
    ),
]


class _Message(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True)


class Coordinates(_Message):
    """A point in WGS 84 degrees."""

    lat: float = Field(ge=-90, le=90)
    lon: float = Field(ge=-180, le=180)


class Stop(_Message):
    """A stop, or any platform of a station."""

    stop: str = Field(min_length=1, max_length=MAX_ID_LENGTH, description="ID, or FEED:ID where feeds share ids.")


def _kind_of_end(value: object) -> str:
    return "<stop>" if isinstance(value, Stop) or (isinstance(value, Mapping) and "stop" in value) else "<point>"


End = Annotated[Annotated[Coordinates, Tag("<point>")] | Annotated[Stop, Tag("<stop>")], Discriminator(_kind_of_end)]


class SearchOptions(_Message):
    """Which journeys are wanted."""

    algorithm: Algorithm = Field(
        "bm-tb", description="mctb: every trade-off. bm-tb: those within the slacks. tb: arrival and trips alone."
    )
    arrival_slack: float = Field(1.25, ge=1, le=MAX_SLACK, description="bm-tb: how many times as long as the fastest.")
    trip_slack: float = Field(1.25, ge=1, le=MAX_SLACK, description="bm-tb: how many times as many trips.")
    window_minutes: int = Field(0, ge=0, le=MAX_WINDOW_MINUTES, description="Also leave later, or arrive earlier.")
    max_trips: int | None = Field(None, ge=0, le=MAX_TRIPS)
    max_street_seconds: int | None = Field(None, ge=0, le=MAX_STREET_SECONDS)
    shortlist: bool = Field(False, description="Only the few journeys that are worth showing to a rider.")
    live: bool = Field(True, description="Use live updates, where there are any.")
    profile: str | None = Field(None, max_length=MAX_ID_LENGTH, description="One of the store's profiles.")

    def for_search(self, arrive_by: bool) -> Options:
        """The options as a search takes them."""
        slacks, limits = (self.arrival_slack, self.trip_slack), (self.max_trips, self.max_street_seconds)
        return Options(self.algorithm, arrive_by, *slacks, 60 * self.window_minutes, *limits)


class Request(SearchOptions):
    """A journey request. It has either `depart` or `arrive`."""

    id: str | None = Field(None, max_length=MAX_ID_LENGTH, description="Repeated in the reply.")
    origin: End
    destination: End
    depart: Time | None = None
    arrive: Time | None = None
    geometry: bool = Field(False, description="Add each leg's path and intermediate stops.")
    legs: bool = Field(True, description="With false, journeys have their totals and an empty list of legs.")
    expires_at: Time | None = None

    @model_validator(mode="after")
    def _has_one_time(self) -> Self:
        if (self.depart is None) == (self.arrive is None):
            raise ValueError("give either depart or arrive")
        return self

    @property
    def time(self) -> datetime:
        """`depart` or `arrive`, whichever it has."""
        return cast(datetime, self.depart or self.arrive)


def parse_place(place: object) -> object:
    """`LAT,LON`, `stop:ID` or a pair of numbers, as a request writes it. Anything else is left to validation."""
    if isinstance(place, str):
        if place[:5].lower() == "stop:":
            return {"stop": place[5:]}
        try:
            lat, lon = map(float, place.split(","))
        except ValueError:
            sentence = f"{place[:80]!r} is not a place: write LAT,LON as in 41.149,-8.611, or stop:ID."
            raise TripodError("invalid_request", sentence) from None
        return {"lat": lat, "lon": lon}
    if isinstance(place, tuple | list | np.ndarray) and len(place) == 2:
        return {"lat": place[0], "lon": place[1]}
    return place


def parse_request(data: object) -> Request:
    """A decoded message as a request, or a `TripodError` with the status `invalid_request`."""
    return validate(Request, data)


def validate(model: type[Model], data: object) -> Model:
    """Like `model_validate`, but the error is one sentence that names the fields."""
    try:
        return model.model_validate(data)
    except ValidationError as error:
        problems = "; ".join(map(_describe, error.errors(include_url=False)[:3]))
        raise TripodError("invalid_request", f"The request is not valid: {problems}.") from None


def _describe(problem: Mapping[str, Any]) -> str:
    field = ".".join(str(part)[:60] for part in problem["loc"] if part not in ("<stop>", "<point>"))
    match problem["type"]:
        case "extra_forbidden":
            return f"{field} is not a known field"
        case "missing":
            return f"{field} is missing"
        case "model_type":
            return f"{field} must be an object with lat and lon, or with stop" if field else "it must be an object"
    reason = problem["msg"].removeprefix("Value error, ").replace("Input should", "it should")
    if field.endswith(".lat") and isinstance(problem["input"], float) and 90 < abs(problem["input"]) <= 180:
        reason += " (are latitude and longitude swapped?)"
    return f"{field}: {reason}" if field else reason

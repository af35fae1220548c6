"""What a planner answers. A message leaves out the fields that have their default value."""

from typing import Annotated, Any, Literal

from pydantic import AwareDatetime, BaseModel, ConfigDict, Field

Status = Literal[
    "ok",
    "no_journey",
    "outside_service_dates",
    "origin_not_on_network",
    "destination_not_on_network",
    "unknown_stop",
    "unknown_profile",
    "invalid_request",
    "expired",
    "internal_error",
]
Arrangement = Literal["phone_agency", "ask_driver"]
Path = Annotated[list[tuple[float, float]] | None, Field(description="[lon, lat] points, if geometry was asked for.")]
# A reply as JSON and msgpack hold it. Replies share their parts, so copy what you want to change.
PlainReply = dict[str, Any]


class _Part(BaseModel):
    model_config = ConfigDict(frozen=True, populate_by_name=True, defer_build=True)


class Place(_Part):
    """An end of a leg: a stop, or the coordinates that the request gave."""

    stop: str | None = None
    name: str | None = None
    lat: float
    lon: float


class Call(Place):
    """A stop that a vehicle serves on the way."""

    arrival: AwareDatetime
    departure: AwareDatetime


class _Leg(_Part):
    mode: str
    from_: Place = Field(alias="from")
    to: Place
    departure: AwareDatetime
    arrival: AwareDatetime
    geometry: Path = None


class StreetLeg(_Leg):
    """A walk or a bike ride."""

    mode: Literal["walk", "bike"]
    meters: int = Field(description="The leg's time at the bundle's speed.")
    estimated: bool = Field(False, description="From straight lines: there is no map, or an end is off it.")


class VehicleLeg(_Leg):
    """A ride on one trip. Its mode is that of the GTFS route type, such as bus, tram or rail."""

    route: str
    route_id: str
    trip_id: str
    headsign: str
    color: str | None = Field(None, description="The route's colour, as #RRGGBB.")
    approximate: bool = Field(False, description="The feed gives a headway, not these times.")
    pickup: Arrangement | None = None
    drop_off: Arrangement | None = None
    stays_on_board: bool = Field(False, description="The vehicle of the leg before runs on as this trip.")
    scheduled_departure: AwareDatetime | None = Field(None, description="Set if the leg's own times are predictions.")
    scheduled_arrival: AwareDatetime | None = None
    added: bool = Field(False, description="A live update added the trip; it is in no schedule.")
    stops: list[Call] | None = Field(None, description="The stops in between, if geometry was asked for.")


class Journey(_Part):
    """One trade-off between time, trips and street time."""

    departure: AwareDatetime
    arrival: AwareDatetime
    trips: int
    street_seconds: int
    legs: list[Annotated[StreetLeg | VehicleLeg, Field(union_mode="left_to_right")]]


class Horizon(_Part):
    """The span of the timetable that was searched: no trip that starts after `to` is in it."""

    from_: AwareDatetime = Field(alias="from")
    to: AwareDatetime


class Reply(_Part):
    """The journeys, by arrival and then trips. Any status but `ok` has none, and a message."""

    id: str | None
    status: Status
    message: str | None = Field(None, description="Why there are no journeys, or why a better one may be missing.")
    bundle_version: str | None = None
    timezone: str | None = Field(None, description="The IANA zone of the bundle's local times.")
    snapshot_time: AwareDatetime | None = Field(None, description="When the live updates that were used were taken.")
    horizon: Horizon | None = None
    journeys: list[Journey]

    def to_dict(self) -> PlainReply:
        """The reply as it is sent in JSON."""
        return self.model_dump(mode="json", by_alias=True, exclude_unset=True)


def refusal(request_id: str | None, status: str, message: str) -> PlainReply:
    """The reply to a request that gets no journeys."""
    return {"id": request_id, "status": status, "message": message, "journeys": []}

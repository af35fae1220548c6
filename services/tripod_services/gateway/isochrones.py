"""Isochrones over HTTP: one origin at a time, and a limit on each thing that their work grows with."""

from typing import Annotated, Any

import orjson
from fastapi import APIRouter, Query, Response
from pydantic import BaseModel, ConfigDict, Field, field_validator

from tripod.core.limits import MAX_ID_LENGTH
from tripod.planner.messages.request import MAX_STREET_SECONDS, MAX_TRIPS
from tripod.planner.planner import Planner
from tripod_services.gateway.gateway import Shared
from tripod_services.gateway.problems import PROBLEMS

MOST_CUTOFFS = 6
LONGEST_CUTOFF_MINUTES = 120
LONGEST_WINDOW_MINUTES = 60
MOST_GRID_POINTS = 60_000

router = APIRouter(tags=["Planning"], responses=PROBLEMS)


class IsochroneQuery(BaseModel):
    model_config = ConfigDict(extra="forbid")

    origin: str = Field(max_length=MAX_ID_LENGTH, description="LAT,LON or stop:ID.")
    depart: str = Field(max_length=100, description="ISO 8601. Without an offset, local time in the feed's zone.")
    cutoffs: list[Annotated[int, Field(ge=1, le=LONGEST_CUTOFF_MINUTES)]] = Field(
        [15, 30, 45], max_length=MOST_CUTOFFS, description="Minutes, repeated or with commas between."
    )
    window_minutes: int = Field(1, ge=1, le=LONGEST_WINDOW_MINUTES, description="Leave at each of this many minutes.")
    percentile: int = Field(50, ge=1, le=99, description="Of the travel times in the window.")
    max_trips: int | None = Field(None, ge=0, le=MAX_TRIPS)
    max_street_seconds: int | None = Field(None, ge=0, le=MAX_STREET_SECONDS)
    board_seconds: int = Field(0, ge=0, le=3600, description="How long before a vehicle one must be at its stop.")
    profile: str | None = Field(None, max_length=MAX_ID_LENGTH)
    live: bool = Field(True, description="Use live updates, if there are any.")

    @field_validator("cutoffs", mode="before")
    @classmethod
    def _split_at_commas(cls, values: list[Any]) -> list[str]:
        return [part for value in values for part in str(value).split(",")]


@router.get(
    "/isochrones",
    summary="Draw the areas within reach",
    response_class=Response,
    responses={200: {"description": "A MultiPolygon for each cutoff.", "content": {"application/geo+json": {}}}},
)
async def isochrones(gateway: Shared, query: Annotated[IsochroneQuery, Query()]) -> Response:
    """Nested areas as GeoJSON, the largest first. A wide area gets a coarser grid, which `grid_meters` states."""

    def draw(planner: Planner) -> Response:
        options = query.model_dump(exclude={"percentile", "profile", "live"})
        planner = planner if query.live else planner.without_live()
        areas = planner.isochrones_from(**options, percentiles=[query.percentile], max_points=MOST_GRID_POINTS)
        return Response(orjson.dumps(areas | {"bundle_version": planner.version}), media_type="application/geo+json")

    return await gateway.run(draw, query.profile, lane=gateway.slow_lane)

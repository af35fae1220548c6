"""Serving the map page, and the data that only it uses. Nothing under /map is a promised interface."""

from pathlib import Path
from typing import Annotated, Any

import orjson
from fastapi import APIRouter, FastAPI, Query, Request, Response
from fastapi import Path as PathParameter
from fastapi.responses import FileResponse
from fastapi.staticfiles import StaticFiles
from xstatic.pkg import leaflet

from tripod.core.limits import MAX_ID_LENGTH
from tripod.planner.planner import Planner
from tripod.planner.profiles import Profiles
from tripod_services.gateway.api import Profile
from tripod_services.gateway.gateway import Shared, describe
from tripod_services.gateway.places import PlaceSearch
from tripod_services.gateway.tiles import MAX_ZOOM, Tile, tile_content

PAGE = Path(__file__).parent / "page"
Zoom = Annotated[int, PathParameter(ge=0, le=MAX_ZOOM)]
Index = Annotated[int, PathParameter(ge=0, lt=2**MAX_ZOOM)]

router = APIRouter(include_in_schema=False)


class _RevalidatedFiles(StaticFiles):
    """Or a browser might mix the modules of two releases."""

    def file_response(self, *arguments: Any, **options: Any) -> Response:
        response = super().file_response(*arguments, **options)
        response.headers["Cache-Control"] = "no-cache"
        return response


@router.get("/")
async def page(gateway: Shared) -> Response:
    images = "*" if gateway.settings.tile_url else "'self'"
    policy = f"default-src 'self'; img-src {images} data:; base-uri 'none'; form-action 'self'"
    return FileResponse(PAGE / "index.html", headers={"Content-Security-Policy": policy, "Cache-Control": "no-cache"})


def _first_view(planner: Planner) -> list[list[float | None]]:
    """South-west and north-east of most stops: a long branch line or a stop at 0,0 must not shrink the city."""
    stops = planner.bundle.locations.head(planner.bundle.manifest.stop_count)
    return [[stops[axis].quantile(share, "nearest") for axis in ("lat", "lon")] for share in (0.02, 0.98)]


@router.get("/map/setup")
async def setup(gateway: Shared, profile: Profile = None) -> dict[str, Any]:
    def respond(profiles: Profiles) -> dict[str, Any]:
        # The page must start even from a link to a profile that has gone, to offer the others.
        about = describe(profiles, profile if profile in profiles.names else None)
        planner = profiles.pick(about["profile"])
        tiles = gateway.settings.model_dump(include={"tile_url", "tile_credit"})
        return about | tiles | {"view": _first_view(planner), "schedule": planner.bundle.schedule_version}

    return await gateway.run_on_all(respond)


@router.get("/map/places")
async def places(
    http: Request, gateway: Shared, q: Annotated[str, Query(max_length=MAX_ID_LENGTH)], profile: Profile = None
) -> list[dict[str, Any]]:
    return await gateway.run(lambda planner: http.app.state.places.suggest(planner, q), profile)


@router.get("/map/streets/{zoom}/{x}/{y}")
async def streets(
    gateway: Shared, zoom: Zoom, x: Index, y: Index, version: str = "", profile: Profile = None
) -> Response:
    def respond(planner: Planner) -> Response:
        tile = Tile(zoom, x % 2**zoom, min(y, 2**zoom - 1))
        body = orjson.dumps(tile_content(planner.bundle, tile), option=orjson.OPT_SERIALIZE_NUMPY)
        lifetime = "max-age=86400" if version == planner.bundle.schedule_version else "no-store"
        return Response(body, headers={"Cache-Control": lifetime}, media_type="application/json")

    return await gateway.run(respond, profile)


def add_map_page(app: FastAPI) -> None:
    app.state.places = PlaceSearch()
    app.include_router(router)
    app.mount("/map/page", _RevalidatedFiles(directory=PAGE))
    app.mount("/map/leaflet", _RevalidatedFiles(directory=leaflet.BASE_DIR))

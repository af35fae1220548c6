"""The OpenAPI document. `/route` reads its own body, to limit and decode it, so its schema is added here."""

from typing import Any

from fastapi import FastAPI
from fastapi.openapi.utils import get_openapi

from tripod.planner.messages.request import Request
from tripod.planner.planner import Planner

SCHEMAS = "#/components/schemas/"


def _example(planner: Planner) -> dict[str, Any]:
    """A request that the version being served can answer, so that "Try it out" works as it stands."""
    stops = planner.bundle.locations.head(planner.bundle.manifest.stop_count).select("lat", "lon")
    origin, destination = (stops.row(row, named=True) for row in (0, len(stops) // 2))
    return {"origin": origin, "destination": destination, "depart": f"{planner.bundle.dates[0]}T08:00"}


def describe_api(app: FastAPI, planner: Planner | None) -> dict[str, Any]:
    document = get_openapi(title=app.title, version=app.version, description=app.description, routes=app.routes)
    request = Request.model_json_schema(ref_template=SCHEMAS + "{model}")
    document["components"]["schemas"] |= request.pop("$defs") | {"Request": request}
    body = {"schema": {"$ref": SCHEMAS + "Request"}} | ({"example": _example(planner)} if planner else {})
    document["paths"]["/route"]["post"]["requestBody"] = {"required": True, "content": {"application/json": body}}
    return document

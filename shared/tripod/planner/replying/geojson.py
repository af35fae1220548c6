"""A reply as GeoJSON."""

from typing import Any

from tripod.planner.messages.reply import PlainReply


def to_geojson(reply: PlainReply) -> dict[str, Any]:
    """A line for each leg. Its properties are flat, so that a GIS shows them as columns."""
    features = [
        _feature(leg, {"journey": journey_number, "leg": leg_number, **_totals(journey)})
        for journey_number, journey in enumerate(reply["journeys"], 1)
        for leg_number, leg in enumerate(journey["legs"], 1)
    ]
    return {"type": "FeatureCollection", "features": features}


def _totals(journey: dict[str, Any]) -> dict[str, Any]:
    return {f"journey_{name}": value for name, value in journey.items() if name != "legs"}


def _feature(leg: dict[str, Any], about_journey: dict[str, Any]) -> dict[str, Any]:
    own = {name: value for name, value in leg.items() if not isinstance(value, dict | list)}
    ends = {f"{end}_{name}": leg[end].get(name) for end in ("from", "to") for name in ("stop", "name")}
    points = leg.get("geometry") or [[leg[end]["lon"], leg[end]["lat"]] for end in ("from", "to")]
    line = {"type": "LineString", "coordinates": points}
    return {"type": "Feature", "geometry": line, "properties": about_journey | own | ends}

"""What an OpenStreetMap way's tags mean for walkers, cyclists and wheelchairs.

The rules follow the OSM wiki, and OSRM's and GraphHopper's profiles where the wiki leaves room.
"""

import math
from typing import NamedTuple

from tripod.streets.model import Kind, Mode
from tripod.streets.reading.tags import Right, Tags, has_high_kerb, numbers, right, right_or_open, suits_wheelchairs

_HIGHWAYS = {
    Kind.MAIN_ROAD: "motorway motorway_link trunk trunk_link primary primary_link secondary secondary_link",
    Kind.ROAD: "tertiary tertiary_link busway bus_guideway",
    Kind.MINOR_ROAD: "residential unclassified living_street road pedestrian",
    Kind.PATH: "service track path footway cycleway bridleway steps corridor elevator crossing",
    Kind.PLATFORM: "platform pier",
}
KINDS = {highway: kind for kind, highways in _HIGHWAYS.items() for highway in highways.split()}
FOR_MOTORS = {"motorway", "motorway_link", "busway", "bus_guideway"}
FOR_WALKERS = {"footway", "pedestrian", "platform", "pier", "corridor", "elevator", "crossing", "bridleway", "steps"}
NO_WAYS = {"proposed", "planned", "razed", "demolished", "removed", "no", "via_ferrata"}  # whatever else is tagged
# Not highways, but walked where `foot=yes` says so.
WALKED_BY_LEAVE = {
    "man_made": ("breakwater", "dyke", "embankment", "groyne", "quay"),
    "railway": ("abandoned", "disused"),
}
DIRECTIONS = {"yes": 1, "true": 1, "1": 1, "-1": -1, "reverse": -1, "no": 0, "false": 0, "0": 0}
ALONG, AGAINST = 1, -1
SUFFIXES = {ALONG: "forward", AGAINST: "backward"}
TOO_ROUGH_TO_ROLL = ("horrible", "very_horrible", "impassable")
STEEPEST_RAMP = 1 / 12


class Passage(NamedTuple):
    """How a way may be used."""

    kind: Kind
    direction: int  # ALONG the way only, AGAINST it only, or 0 for both
    pushed: bool  # a cyclist walks here
    private: bool


def highway_of(tags: Tags) -> str | None:
    """The `highway` tag, or what stands in for it."""
    if "highway" in tags:
        return tags["highway"]
    if "platform" in (tags.get("railway"), tags.get("public_transport")):
        return "platform"
    if tags.get("man_made") == "pier":
        return "pier"
    by_leave = any(tags.get(key) in values for key, values in WALKED_BY_LEAVE.items())
    return "path" if by_leave and right(tags, "foot") == Right.OPEN else None


def _directed(heading: int, *keys: str) -> list[str]:
    """Each key, after its form for one direction."""
    return [name for key in keys for name in (f"{key}:{SUFFIXES[heading]}", key)]


def _needs_leave(tags: Tags, highway: str) -> bool:
    """Closed unless a tag names the traveller."""
    return highway not in KINDS or highway in FOR_MOTORS or tags.get("motorroad") == "yes"


def _walking_direction(tags: Tags, highway: str) -> int:
    if tags.get("oneway:foot") in DIRECTIONS:
        return DIRECTIONS[tags["oneway:foot"]]
    conveying = tags.get("conveying", "no")
    if conveying in SUFFIXES.values():
        return ALONG if conveying == "forward" else AGAINST
    # `oneway` speaks to vehicles, unless there can be none.
    return DIRECTIONS.get(tags.get("oneway", ""), 0) if highway in ("steps", "corridor") or conveying != "no" else 0


def _walking(tags: Tags, highway: str, heading: int) -> Right:
    if _walking_direction(tags, highway) == -heading and right(tags, f"foot:{SUFFIXES[heading]}") is None:
        return Right.CLOSED
    if (named := right(tags, *_directed(heading, "foot"))) is not None:
        return named
    sidewalk = highway in KINDS and any(
        key.startswith("sidewalk") and side in ("yes", "both", "left", "right") for key, side in tags.items()
    )
    if _needs_leave(tags, highway) and not sidewalk:
        return Right.CLOSED
    return right_or_open(tags, *_directed(heading, "access"))


def _cycling_direction(tags: Tags) -> int:
    if tags.get("oneway:bicycle") in DIRECTIONS:
        return DIRECTIONS[tags["oneway:bicycle"]]
    implied = tags.get("junction") in ("roundabout", "circular") or tags.get("highway") == "motorway"
    direction = DIRECTIONS.get(tags.get("oneway", ""), int(implied))
    for key, value in tags.items():
        lane_against = key.endswith(":oneway") and DIRECTIONS.get(value, direction) != direction
        if key.startswith("cycleway") and (value.startswith("opposite") or lane_against):
            return 0
    return direction


def _riding(tags: Tags, highway: str, heading: int) -> Right:
    own_key = f"bicycle:{SUFFIXES[heading]}"
    dismount = tags.get(own_key, tags.get("bicycle")) == "dismount"
    if dismount or highway == "steps" or tags.get("smoothness") == "impassable":
        return Right.CLOSED
    if _cycling_direction(tags) == -heading and right(tags, own_key) is None:
        return Right.CLOSED
    if (named := right(tags, own_key, "bicycle")) is not None:
        return named
    if highway in FOR_WALKERS or _needs_leave(tags, highway):
        return Right.CLOSED
    return right_or_open(tags, *_directed(heading, "vehicle", "access"))


def _pushing(tags: Tags, highway: str, heading: int) -> Right:
    named = right(tags, *_directed(heading, "bicycle"))
    if named == Right.CLOSED or (highway == "steps" and named is None and tags.get("ramp:bicycle") != "yes"):
        return Right.CLOSED
    return _walking(tags, highway, heading)


def _slope(tags: Tags) -> float:
    incline = tags.get("incline", "")
    size = max(map(abs, numbers(incline)), default=0)
    return math.tan(math.radians(min(size, 89))) if incline.endswith("°") else size / 100


def _stops_wheelchairs(tags: Tags, highway: str) -> bool:
    if tags.get("wheelchair") == "no" or (highway == "steps" and tags.get("conveying", "no") != "no"):
        return True
    if suits_wheelchairs(tags) or tags.get("ramp:wheelchair") == "yes":
        return False
    if highway == "steps" or tags.get("smoothness") in TOO_ROUGH_TO_ROLL or tags.get("sac_scale", "hiking") != "hiking":
        return True
    # A road's kerb lies beside it, and a steep road is often the only way to its houses.
    return highway in {*FOR_WALKERS, "path", "cycleway"} and (has_high_kerb(tags) or _slope(tags) > STEEPEST_RAMP)


def passage(tags: Tags, mode: Mode) -> Passage | None:
    """How a way with these tags may be used, or None if it may not."""
    highway = highway_of(tags)
    if highway is None or highway in NO_WAYS or tags.get("impassable") == "yes" or tags.get("status") == "impassable":
        return None
    if mode == "wheelchair" and _stops_wheelchairs(tags, highway):
        return None
    is_area = tags.get("area") == "yes" or tags.get("type") == "multipolygon"
    kind = Kind.OUTLINE if is_area else KINDS.get(highway, Kind.PATH)
    for wanted in (Right.OPEN, Right.PRIVATE):
        for travel in (_riding, _pushing) if mode == "bike" else (_walking,):
            if headings := [heading for heading in SUFFIXES if travel(tags, highway, heading) == wanted]:
                return Passage(kind, sum(headings), travel is _pushing, wanted == Right.PRIVATE)
    return None


def is_carriageway(highway: str) -> bool:
    """A road that a bus may run along, as against a path, a drive or a pedestrian street."""
    return KINDS.get(highway, Kind.PATH) < Kind.PATH and highway not in FOR_WALKERS


def is_river(tags: Tags) -> bool:
    return tags.get("waterway") == "river"

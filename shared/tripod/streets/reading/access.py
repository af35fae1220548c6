"""What an OpenStreetMap way's tags mean for walkers and cyclists."""

from collections.abc import Mapping
from typing import NamedTuple

from tripod.streets.model import Kind, Mode

Tags = Mapping[str, str]

WAY_KEYS = ("highway", "railway", "public_transport")
# Every key that the rules below read, as a regular expression. Ways that agree on these are judged once.
KEYS = (
    "highway|railway|public_transport|waterway|area|type|access|foot|vehicle|bicycle|motorroad|junction|oneway(?::bicycle)?"
    "|cycleway(?::left|:right|:both)?(?::oneway)?|sidewalk(?::left|:right|:both)?"
)

_HIGHWAYS = {
    Kind.MAIN_ROAD: "motorway motorway_link trunk trunk_link primary primary_link secondary secondary_link",
    Kind.ROAD: "tertiary tertiary_link busway bus_guideway",
    Kind.MINOR_ROAD: "residential unclassified living_street road pedestrian",
    Kind.PATH: "service track path footway cycleway bridleway steps corridor elevator crossing",
    Kind.PLATFORM: "platform",
}
KINDS = {highway: kind for kind, highways in _HIGHWAYS.items() for highway in highways.split()}
FOR_MOTORS = {"motorway", "motorway_link", "busway", "bus_guideway"}
FOR_WALKERS = {"footway", "pedestrian", "platform", "corridor", "elevator", "crossing", "bridleway"}
ALLOWING = {"yes", "designated", "permissive", "official", "destination"}
FORBIDDING = {"no", "private", "use_sidepath", "military", "permit", "delivery", "agricultural", "forestry"}
DIRECTIONS = {"yes": 1, "true": 1, "1": 1, "-1": -1, "reverse": -1, "no": 0, "false": 0, "0": 0}


class Passage(NamedTuple):
    """How a way may be used."""

    kind: Kind
    direction: int = 0  # 1 along the way only, -1 against it only, 0 both
    pushed: bool = False  # a cyclist walks here


def _highway(tags: Tags) -> str | None:
    if "highway" not in tags and "platform" in (tags.get("railway"), tags.get("public_transport")):
        return "platform"
    return tags.get("highway")


def _forbidden(tags: Tags, *keys: str) -> bool:
    """The first of these keys that is tagged decides."""
    value = next((tags[key] for key in keys if key in tags), "yes")
    return set(value.split(";")) <= FORBIDDING


def _for_motors(tags: Tags) -> bool:
    return tags.get("highway") in FOR_MOTORS or tags.get("motorroad") == "yes"


def _walkable(tags: Tags) -> bool:
    if _forbidden(tags, "foot", "access"):
        return False
    sidewalk = any(
        key.startswith("sidewalk") and side in ("yes", "both", "left", "right") for key, side in tags.items()
    )
    return not _for_motors(tags) or tags.get("foot") in ALLOWING or sidewalk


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


def _cycling(tags: Tags, highway: str, kind: Kind) -> Passage | None:
    bicycle = tags.get("bicycle")
    if _forbidden(tags, "bicycle") or (highway == "steps" and bicycle not in {*ALLOWING, "dismount"}):
        return None
    closed = highway in FOR_WALKERS or _for_motors(tags) or _forbidden(tags, "bicycle", "vehicle", "access")
    if highway != "steps" and bicycle != "dismount" and (bicycle in ALLOWING or not closed):
        return Passage(kind, _cycling_direction(tags))
    return Passage(kind, pushed=True) if _walkable(tags) else None


def passage(tags: Tags, mode: Mode) -> Passage | None:
    """How a way with these tags may be used, or None if it may not."""
    highway = _highway(tags)
    if highway is None or highway not in KINDS:
        return None
    is_area = tags.get("area") == "yes" or tags.get("type") == "multipolygon"
    kind = Kind.OUTLINE if is_area else KINDS[highway]
    if mode == "bike":
        return _cycling(tags, highway, kind)
    return Passage(kind) if _walkable(tags) else None


def is_river(tags: Tags) -> bool:
    return tags.get("waterway") == "river"

"""How far a way is from the ground, as metres added to its distance when a place looks for its street."""

from tripod.streets.reading.tags import Tags, numbers

BELOW_METERS = 100
ABOVE_METERS = 25  # less, since stops stand on bridges far more often than in tunnels
UNSURE_METERS = 15  # `layer` alone only orders ways that cross, and an indoor way is behind a wall

_OPEN_AIR_TUNNELS = ("no", "building_passage", "passage", "avalanche_protector")
_LOW_BRIDGES = ("no", "boardwalk", "low_water_crossing")


def level_handicap(tags: Tags) -> int:
    levels, layer = numbers(tags.get("level", "")) or [0], (numbers(tags.get("layer", "")) or [0])[0]
    in_tunnel = tags.get("tunnel", "no") not in _OPEN_AIR_TUNNELS
    if in_tunnel or tags.get("location") == "underground" or max(levels) < 0 or layer < -1:
        return BELOW_METERS
    if tags.get("bridge", "no") not in _LOW_BRIDGES or min(levels) > 0 or layer > 1:
        return ABOVE_METERS
    indoors = tags.get("indoor", "no") != "no" or tags.get("highway") == "corridor"
    return UNSURE_METERS if layer or indoors else 0


def is_raised(tags: Tags) -> bool:
    return level_handicap(tags) == ABOVE_METERS or tags.get("layer") == "1"


def is_stop(tags: Tags) -> bool:
    """A node that shows where vehicles call."""
    return (
        tags.get("public_transport") in ("stop_position", "platform")
        or tags.get("highway") == "bus_stop"
        or tags.get("railway") == "tram_stop"
    )

"""The vocabulary that the rules for ways and for nodes share."""

import math
import re
from collections.abc import Mapping
from enum import IntEnum

Tags = Mapping[str, str]

HIGHEST_KERB_METERS = 0.03
_UNIT_METERS = {"": 1.0, "m": 1.0, "cm": 0.01, "mm": 0.001, '"': 0.0254, "in": 0.0254}


class Right(IntEnum):
    """Who may pass, from nobody to everybody."""

    CLOSED = 0
    PRIVATE = 1  # those who start or end there
    OPEN = 2


_VALUES = {
    Right.OPEN: "yes designated permissive official public destination customers discouraged dismount",
    Right.PRIVATE: "private permit residents employees staff members",
    Right.CLOSED: "no use_sidepath restricted military emergency service delivery agricultural forestry psv bus",
}
_RIGHTS = {value: right for right, values in _VALUES.items() for value in values.split()}


def unescaped(text: str) -> str:
    """osmium writes a space as `%20%`, and likewise commas and most scripts beyond Latin and Cyrillic."""
    return re.sub("%([0-9a-f]+)%", lambda code: chr(int(code[1], 16)), text)


def parse_tags(text: str) -> dict[str, str]:
    """From "key=value,…". Values lose their case and the spaces around them."""
    return {key: unescaped(value).strip().lower() for key, _, value in (tag.partition("=") for tag in text.split(","))}


def right(tags: Tags, *keys: str) -> Right | None:
    """What the first of these keys with a known value says. Of a list of values, the most generous holds."""
    for key in keys:
        if known := [_RIGHTS[value] for value in map(str.strip, tags.get(key, "").split(";")) if value in _RIGHTS]:
            return max(known)
    return None


def right_or_open(tags: Tags, *keys: str) -> Right:
    found = right(tags, *keys)
    return Right.OPEN if found is None else found


def numbers(text: str) -> list[float]:
    """The numbers in a value such as `-1;0` or `2-4`."""
    return [float(number) for number in re.findall(r"(?<![0-9.])-?[0-9]+(?:\.[0-9]+)?", text)]


def kerb_meters(tags: Tags) -> float:
    """The tagged height of a kerb, or NaN."""
    height = tags.get("kerb:height") or tags.get("height" if tags.get("barrier") == "kerb" else "kerb", "")
    parts = re.fullmatch(r"([0-9]*[.,]?[0-9]+) *(\D*)", height)
    return float(parts[1].replace(",", ".")) * _UNIT_METERS.get(parts[2], math.nan) if parts else math.nan


def has_high_kerb(tags: Tags) -> bool:
    meters = kerb_meters(tags)
    return tags.get("kerb") in ("raised", "rolled") if math.isnan(meters) else meters > HIGHEST_KERB_METERS + 1e-9


def suits_wheelchairs(tags: Tags) -> bool:
    """The map says so outright."""
    return tags.get("wheelchair") in ("yes", "designated")

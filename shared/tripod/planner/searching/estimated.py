"""Which street legs rest on straight-line estimates."""

import numpy as np

from tripod.bundle.bundle import Bundle
from tripod.core.arrays import BoolArray, Int32Array, Int64Array
from tripod.planner.searching.dispatch import Found
from tripod.streets.model import Streets


def estimated_legs(bundle: Bundle, found: Found, query: Int64Array) -> BoolArray:
    """One flag for each leg, given its query. A ride's flag means nothing."""
    streets, legs = bundle.streets, found.legs
    estimated = _off_the_map(streets, legs.source, found.origins.snapped.estimated[query])
    estimated |= _off_the_map(streets, legs.target, found.destinations.snapped.estimated[query])
    return estimated


def _off_the_map(streets: Streets, location: Int32Array, at_end: BoolArray) -> BoolArray:
    """What is not a stop is an end of the journey: a point or a station."""
    is_stop = (location >= 0) & (location < len(streets.stop_off_map))
    return np.where(is_stop, streets.stop_off_map.take(location, mode="clip"), at_end)

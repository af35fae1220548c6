"""Joining the places that requests name to the street graph."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from tripod.core.arrays import Float64Array, Int32Array, Int64Array
from tripod.core.errors import TripodError
from tripod.planner.searching.stops import POINT, Stops
from tripod.streets.joining.snapping import ESTIMATE_REACH_METERS, STREET_REACH_METERS, Snapped, snap
from tripod.streets.model import Streets

Role = Literal["origin", "destination"]
Refusals = dict[int, TripodError]  # by row; a row keeps the first reason found


class NamedPlaces(NamedTuple):
    """Places as they were asked for: each has a stop's name, or else coordinates."""

    lat: Float64Array
    lon: Float64Array
    stop: Sequence[str | None]


class Ends(NamedTuple):
    """The origins or the destinations of some requests."""

    lat: Float64Array
    lon: Float64Array
    location: Int32Array  # or POINT
    snapped: Snapped

    def take(self, rows: Int64Array) -> "Ends":
        """The ends in these rows, which are distinct and in order."""
        if len(rows) == len(self.lat):
            return self
        return Ends(self.lat[rows], self.lon[rows], self.location[rows], self.snapped.take(rows))


def locate(streets: Streets, stops: Stops, places: NamedPlaces, role: Role, refusals: Refusals) -> Ends:
    """Find every place, and refuse the rows of those that cannot be found."""
    lat, lon, names = places
    location, platforms = np.full(len(lat), POINT, np.int32), None
    if any(names):
        location, unknown = stops.look_up(names)
        platforms = stops.platforms(location)
        refusals |= {row: error for row, error in unknown.items() if row not in refusals}
    snapped = snap(streets, lat, lon, platforms)
    if lost := [row for row in np.flatnonzero(~snapped.found).tolist() if row not in refusals]:
        for row, swapped in zip(lost, snap(streets, lon[lost], lat[lost]).found, strict=True):
            refusals[row] = _off_the_network(streets, role, lat[row], lon[row], swapped)
    return Ends(lat, lon, location, snapped)


def _off_the_network(streets: Streets, role: Role, lat: float, lon: float, swapped: bool) -> TripodError:
    reach = (
        f"{STREET_REACH_METERS:g} m from any street"
        if streets.has_map
        else f"{ESTIMATE_REACH_METERS:g} m from any stop"
    )
    fix = f"latitude and longitude look swapped, so try {lon},{lat}" if swapped else "choose a place that it covers"
    return TripodError(f"{role}_not_on_network", f"The {role} {lat},{lon} is more than {reach} of the bundle: {fix}.")

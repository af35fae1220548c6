"""Which trips and stops serve the rider that a build is for."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import polars as pl

from tripod.core.arrays import BoolArray
from tripod.gtfs import fields
from tripod.gtfs.findings import Findings
from tripod.gtfs.stops import NOT_ACCESSIBLE, UNKNOWN


class Rider(NamedTuple):
    meters_per_second: float = 1.25  # on a feed's own footpaths
    wheelchair: bool = False
    bike: bool = False
    vehicles: Sequence[str] | None = None  # the modes to keep
    without_routes: Sequence[str] = ()  # ID, or FEED:ID
    blocks: bool = True  # stays on board from one trip of a block to the next


def takes_line(vehicles: Sequence[str] | None, without_routes: Sequence[str]) -> pl.Expr:
    """For a frame of `model.LINES`."""
    unwanted = pl.any_horizontal(name.is_in(list(without_routes)) for name in route_names())
    return ~unwanted if vehicles is None else ~unwanted & pl.col("mode").is_in(list(vehicles))


def route_names() -> tuple[pl.Expr, pl.Expr]:
    return pl.col("id"), pl.concat_str("feed", "id", separator=":")


def usable_trips(findings: Findings, rider: Rider, trips: pl.DataFrame, lines: pl.DataFrame) -> BoolArray:
    """`lines` has a row for each trip."""
    usable = lines.select(takes_line(rider.vehicles, rider.without_routes)).to_series()
    message = "trips of the vehicles and routes that the build leaves out"
    findings.note("skipped", "trips.txt", message, trips.filter(~usable), "trip_id", "route_id")
    needs = [("wheelchair_accessible", "wheelchairs")] * rider.wheelchair + [("bikes_allowed", "bikes")] * rider.bike
    for column, things in needs:
        value = fields.option(trips[column], NOT_ACCESSIBLE).fill_null(UNKNOWN)
        barred, unknown = (trips.filter(usable & (value == meaning)) for meaning in (NOT_ACCESSIBLE, UNKNOWN))
        findings.note("skipped", "trips.txt", f"trips that take no {things}", barred, "trip_id")
        message = f"trips that do not say whether they take {things}, allowed"
        findings.note("repaired", "trips.txt", message, unknown, "trip_id", column)
        usable &= value != NOT_ACCESSIBLE
    return usable.to_numpy()


def closed_stops(findings: Findings, rider: Rider, locations: pl.DataFrame) -> BoolArray:
    """The locations at which the rider cannot get on or off. Vehicles still pass them."""
    if not rider.wheelchair:
        return np.zeros(locations.height, np.bool_)
    served = locations.filter("served")
    barred, unknown = (served.filter(wheelchair_boarding=meaning) for meaning in (NOT_ACCESSIBLE, UNKNOWN))
    findings.note("skipped", "stops.txt", "stops where a wheelchair cannot get on or off", barred, "id")
    findings.note("repaired", "stops.txt", "stops that do not say whether they are accessible, allowed", unknown, "id")
    return (locations["wheelchair_boarding"] == NOT_ACCESSIBLE).to_numpy()

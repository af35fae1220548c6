"""Joining a table of places to the network."""

from typing import NamedTuple

import numpy as np
import polars as pl

from tripod.core.arrays import Int64Array
from tripod.planner.searching.dispatch import Dispatcher
from tripod.planner.searching.ends import Ends, Role
from tripod.planner.tabulating.batch import invalid_rows, named_places, outcomes

SAME_SPOT_DEGREES = 0.0002  # about 20 m


class Located(NamedTuple):
    outcomes: pl.DataFrame  # every place's id, status and message
    rows: Int64Array  # of the places that were found
    ends: Ends  # of the same


def locate_places(dispatcher: Dispatcher, places: pl.DataFrame, role: Role) -> Located:
    """`places` comes from `tripod.tables.places`."""
    refusals = invalid_rows(places["problem"])
    ends = dispatcher.locate(named_places(_at_their_stops(dispatcher, places)), role, refusals)
    if unknown := next((error for error in refusals.values() if error.status == "unknown_profile"), None):
        raise unknown  # no place is at fault
    rows = np.setdiff1d(np.arange(len(places)), list(refusals))
    table = outcomes(places["id"].cast(pl.String), refusals).with_columns(id=places["id"])
    return Located(table, rows, ends.take(rows))


def _at_their_stops(dispatcher: Dispatcher, places: pl.DataFrame) -> pl.DataFrame:
    """A row of a stops.txt is its stop if the bundle has one of that id there. Another feed's stays a point."""
    if not places["stop_here"].count():
        return places
    known = dispatcher.stops.table.select(stop_here="id", label="stop", at_lat="lat", at_lon="lon")
    is_near = pl.all_horizontal(
        (pl.col(axis) - pl.col(f"at_{axis}")).abs() < SAME_SPOT_DEGREES for axis in ("lat", "lon")
    )
    matches = places.with_row_index("row").join(known, on="stop_here", maintain_order="left_right").filter(is_near)
    matches = matches.unique("row", keep="first", maintain_order=True)
    _, unusable = dispatcher.stops.look_up(matches["label"].to_list())  # such as entrances
    matches = matches.filter(~pl.int_range(pl.len()).is_in(list(unusable)))
    return places.with_columns(places["stop"].clone().scatter(matches["row"], matches["label"]))

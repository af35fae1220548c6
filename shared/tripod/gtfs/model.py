"""What the importer hands on, beyond the arrays of `tripod.core.network`."""

import datetime as dt
from collections.abc import Sequence
from typing import NamedTuple, TypeVar

import numpy as np
import polars as pl
from numpy.typing import NDArray

from tripod.core.arrays import (
    BoolArray,
    Float32Array,
    IndexArray,
    Int16Array,
    Int32Array,
    Int64Array,
    UInt8Array,
    offsets,
    ranges,
)
from tripod.core.network import Trips
from tripod.core.report import Finding

# The kinds of location, numbered as GTFS numbers `location_type`.
STOP, STATION, ENTRANCE, NODE, BOARDING_AREA = range(5)
# How passengers get on or off, numbered as GTFS numbers `pickup_type` and `drop_off_type`.
REGULAR, NOT_AVAILABLE, PHONE_AGENCY, ASK_DRIVER = range(4)
SCHEDULED, UPDATED, ADDED = range(3)
NO_SHAPE = -1

LOCATIONS = pl.Schema(
    {
        "feed": pl.String(),
        "id": pl.String(),  # unique within its feed
        "name": pl.String(),
        "lat": pl.Float64(),
        "lon": pl.Float64(),
        "parent": pl.Int32(),  # a row of this table, or null: a stop's parent is its station
        "kind": pl.UInt8(),
        "closed": pl.Boolean(),  # the rider that the build is for cannot get on or off there
    }
)
LINES = pl.Schema(  # what GTFS calls routes
    {
        "feed": pl.String(),
        "id": pl.String(),
        "name": pl.String(),  # the short name, else the long one, else the id
        "long_name": pl.String(),  # or null
        "mode": pl.String(),  # "bus", "tram", ...
        "color": pl.String(),  # "#RRGGBB", or null
        "text_color": pl.String(),
    }
)
TRIPS = pl.Schema({"id": pl.String(), "line": pl.Int32(), "shape": pl.Int32(), "direction": pl.UInt8()})

ANY = -1  # in place of a line or a trip
USUAL = -2  # in place of a rule's seconds: the walk plus the build's change time
TRIP_RULES = pl.Schema(  # rules for changing that name a line or a trip, in order of precedence
    dict.fromkeys(("source", "target", "from_line", "to_line", "from_trip", "to_trip", "seconds"), pl.Int32())
)


class Shapes(NamedTuple):
    """The paths that vehicles follow."""

    shape_first_point: Int32Array  # shape -> its first point; one more entry ends the last shape
    point_lat: Float32Array
    point_lon: Float32Array
    point_distance: Float32Array  # shape_dist_traveled in the feed's unit, or NaN


class Labels(NamedTuple):
    """What searches do not need to know of a day's GTFS trips and their stop events."""

    trip_first_event: Int32Array  # one more entry ends the last trip
    trip_number: Int32Array  # among the day's trips, as `Links` names them; a timetable may hold a trip twice
    trip_row: Int32Array  # of `Schedule.trips`
    trip_approximate: BoolArray  # it stands for a headway, not for published times
    trip_day: Int16Array  # its service day, counted from the timetable's date
    trip_start: Int32Array  # as the feed writes it, in seconds of that service day
    event_headsign: Int32Array  # a row of `Schedule.headsigns`; row 0 is empty
    event_pickup: UInt8Array  # REGULAR, NOT_AVAILABLE, PHONE_AGENCY or ASK_DRIVER
    event_drop_off: UInt8Array
    event_distance: Float32Array  # along the trip's shape, like `Shapes.point_distance`
    event_sequence: IndexArray  # stop_sequence

    def take(self, trips: NDArray[np.integer]) -> "Labels":
        """The labels of these trips, in this order."""
        first, events = events_of(self.trip_first_event, trips)
        columns = list(self._asdict().items())[1:]
        return Labels._make(
            [first, *(column[trips if name.startswith("trip_") else events] for name, column in columns)]
        )

    def trip_of(self, events: NDArray[np.integer]) -> Int64Array:
        return self.trip_first_event.searchsorted(events.astype(np.int32), "right") - 1


class Links(NamedTuple):
    """Pairs of a day's trips that one vehicle runs in turn, so that passengers can stay on board."""

    source: Int32Array
    target: Int32Array


class Predictions(NamedTuple):
    """How live times differ from the schedule's, for the trips and stop events of some `Labels`."""

    trip_state: UInt8Array  # SCHEDULED, UPDATED or ADDED
    event_arrival_delay: Int32Array
    event_departure_delay: Int32Array


class ServiceDay(NamedTuple):
    """One date's trips. Their times are seconds that truly elapse from `start`, across clock changes."""

    date: dt.date
    start: int  # the date's local midnight, in Unix seconds
    since: int  # seconds from `start`; no trip that ends then or later is missing
    horizon: int  # every trip starts before it
    trips: Trips
    labels: Labels
    links: Links
    report: list[Finding]  # how this date's stop events follow from the feeds' rows


Groups = TypeVar("Groups", Trips, Labels, Shapes)


def events_of(first: Int32Array, trips: NDArray[np.integer]) -> tuple[Int32Array, Int64Array]:
    """The offsets that these trips have when laid end to end, and their stop events."""
    counts = first[trips + 1] - first[trips]
    return offsets(counts).astype(np.int32), ranges(first[trips], counts)


def take_trips(trips: Trips, chosen: NDArray[np.integer]) -> Trips:
    first, events = events_of(trips.trip_first_event, chosen)
    return Trips._make([first, *(column[events] for column in trips[1:])])


def joined(parts: Sequence[Groups]) -> Groups:
    """One set of groups from several. The first field holds the offsets into the others."""
    first, *columns = zip(*parts, strict=True)
    sizes = np.concatenate([np.diff(part) for part in first])
    return type(parts[0])._make([offsets(sizes).astype(np.int32), *map(np.concatenate, columns)])

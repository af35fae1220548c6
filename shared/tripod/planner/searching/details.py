"""What legs say beyond their places and times, as columns. Replies and tables both start from these."""

from typing import NamedTuple

import numpy as np

from tripod.bundle.bundle import Bundle
from tripod.core.arrays import BoolArray, Int32Array, Int64Array, UInt8Array, owners
from tripod.gtfs.model import ASK_DRIVER, PHONE_AGENCY
from tripod.planner.searching.dispatch import Found
from tripod.planner.searching.estimated import estimated_legs
from tripod.planner.searching.legs import NO_EVENT

ARRANGEMENTS = {PHONE_AGENCY: "phone_agency", ASK_DRIVER: "ask_driver"}

STREET_MODES = {"walk": "walk", "wheelchair": "walk", "bike": "bike"}


class Details(NamedTuple):
    """One entry for each leg. A column that belongs to the other kind of leg holds zero."""

    query: Int64Array
    is_ride: BoolArray
    meters: Int64Array
    estimated: BoolArray
    trip_row: Int32Array
    headsign: Int32Array
    approximate: BoolArray
    pickup: UInt8Array
    drop_off: UInt8Array
    stays_on_board: BoolArray
    state: UInt8Array  # SCHEDULED, UPDATED or ADDED
    departure_delay: Int32Array
    arrival_delay: Int32Array


def leg_details(bundle: Bundle, found: Found) -> Details:
    """A street leg's length follows from its time, so no path is unpacked."""
    legs, labels = found.legs, found.day.labels
    query = owners(legs.journey_first_leg[found.answers.query_first_journey]).astype(np.int64)
    is_ride = legs.board_event != NO_EVENT
    meters = ((legs.arrival - legs.departure).astype(np.int64) * bundle.streets.meters_per_hour + 1800) // 3600
    estimated = estimated_legs(bundle, found, query)

    board, alight = legs.board_event[is_ride], legs.alight_event[is_ride]
    trip, stays = legs.trip[is_ride], legs.stays_on_board > 0
    gets_on, gets_off = ~stays[is_ride], ~np.append(stays[1:], False)[: len(stays)][is_ride]
    predictions, on_time = found.day.predictions, np.zeros(len(trip), np.int32)
    of_rides = (
        labels.trip_row[trip],
        labels.event_headsign[board],
        labels.trip_approximate[trip],
        labels.event_pickup[board] * gets_on,
        labels.event_drop_off[alight] * gets_off,
        ~gets_on,
        predictions.trip_state[trip] if predictions else on_time.astype(np.uint8),
        predictions.event_departure_delay[board] if predictions else on_time,
        predictions.event_arrival_delay[alight] if predictions else on_time,
    )
    columns = [np.zeros(len(is_ride), values.dtype) for values in of_rides]
    for column, values in zip(columns, of_rides, strict=True):
        column[is_ride] = values
    return Details(query, is_ride, meters * ~is_ride, estimated & ~is_ride, *columns)

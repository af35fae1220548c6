"""Reading a timetable's labels of any format."""

from typing import NamedTuple

import numpy as np

from tripod.bundle.manifest import Part
from tripod.bundle.parts import Parts
from tripod.core.arrays import BoolArray, Float32Array, Int32Array, UInt8Array
from tripod.gtfs.model import Labels
from tripod.timetable.model import Timetable


class _FirstLabels(NamedTuple):
    """In format 1, each trip of a timetable is one GTFS trip, and nothing serves to match live updates."""

    trip_row: Int32Array
    trip_approximate: BoolArray
    event_headsign: Int32Array
    event_pickup: UInt8Array
    event_drop_off: UInt8Array
    event_distance: Float32Array


def read_labels(parts: Parts, part: Part, bundle_format: int, timetable: Timetable) -> Labels:
    """The labels as this release holds them. They are not checked yet."""
    if bundle_format > 1:
        return parts.tree(Labels, part)
    old, trips = parts.tree(_FirstLabels, part), len(timetable.trip_first_event) - 1
    return Labels(
        trip_first_event=timetable.trip_first_event.view(np.int32),
        trip_number=np.arange(trips, dtype=np.int32),
        trip_day=np.zeros(trips, np.int16),
        trip_start=np.zeros(trips, np.int32),
        event_sequence=np.zeros(len(timetable.event_stop), np.uint32),
        **old._asdict(),
    )

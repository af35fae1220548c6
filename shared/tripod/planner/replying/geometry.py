"""The paths of legs, and the stops that vehicles serve on the way."""

import numpy as np

from tripod.bundle.bundle import Bundle, BundleDay
from tripod.core.arrays import Float64Array
from tripod.gtfs.geometry import ride_line
from tripod.planner.replying.vocabulary import Fields, Vocabulary
from tripod.planner.searching.dispatch import Found
from tripod.planner.searching.ends import Ends
from tripod.planner.searching.legs import NO_EVENT
from tripod.streets.geometry import leg_polyline
from tripod.streets.joining.snapping import Snapped, at_stops


def leg_geometry(bundle: Bundle, vocabulary: Vocabulary, found: Found, query: int, leg: int) -> Fields:
    """The fields that a leg gains when geometry is asked for."""
    legs = found.legs
    if legs.board_event[leg] != NO_EVENT:
        return _ride(bundle, vocabulary, found.day, int(legs.board_event[leg]), int(legs.alight_event[leg]))
    source = _street_end(bundle, legs.source[leg], found.origins, query)
    target = _street_end(bundle, legs.target[leg], found.destinations, query)
    return {"geometry": _points(leg_polyline(bundle.streets, bundle.hierarchy, source, target))}


def _ride(bundle: Bundle, vocabulary: Vocabulary, day: BundleDay, board: int, alight: int) -> Fields:
    """The whole trip is laid on its shape, since only that tells apart the two visits of a loop."""
    timetable, labels = day.search.timetable, day.labels
    trip = int(labels.trip_of(np.array([board]))[0])
    first, end = labels.trip_first_event[trip : trip + 2].tolist()
    places = [vocabulary.place(stop) for stop in timetable.event_stop[first:end].tolist()]
    lat, lon = (np.array([place[axis] for place in places], np.float64) for axis in ("lat", "lon"))
    shape = bundle.trips["shape"][int(labels.trip_row[trip])]
    line = ride_line(bundle.shapes, shape, lat, lon, labels.event_distance[first:end], board - first, alight - first)

    arrivals = vocabulary.times(day.start, timetable.event_arrival[board + 1 : alight])
    departures = vocabulary.times(day.start, timetable.event_departure[board + 1 : alight])
    calls = zip(places[board + 1 - first : alight - first], arrivals, departures, strict=True)
    stops = [place | {"arrival": arrival, "departure": departure} for place, arrival, departure in calls]
    return {"geometry": _points(line[:, ::-1]), "stops": stops}


def _street_end(bundle: Bundle, location: int, ends: Ends, query: int) -> Snapped:
    if location == ends.location[query]:
        return ends.snapped.take(np.array([query]))
    return at_stops(bundle.streets, np.array([location], np.int32))


def _points(line: Float64Array) -> list[list[float]]:
    """Six decimals are a tenth of a metre."""
    return line.round(6).tolist()

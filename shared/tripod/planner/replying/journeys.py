"""The fields of journeys and legs. Every form of a reply is written from this description."""

from collections.abc import Sequence

import numpy as np

from tripod.bundle.bundle import Bundle
from tripod.core.arrays import BoolArray, Int32Array, owners
from tripod.gtfs.model import ADDED, UPDATED
from tripod.planner.messages.request import Request
from tripod.planner.replying.columns import Column, Glossary, Lists, Objects
from tripod.planner.replying.vocabulary import Fields, Vocabulary
from tripod.planner.searching.details import ARRANGEMENTS, STREET_MODES, leg_details
from tripod.planner.searching.dispatch import Found
from tripod.planner.searching.stops import POINT

_ARRANGEMENTS = Glossary.of(ARRANGEMENTS.__getitem__).remembered()
_FLAGS = Glossary.of(bool).remembered()
_MODES = {name: Glossary.of([mode].__getitem__).remembered() for name, mode in STREET_MODES.items()}
_NO_LEGS = Objects([Column("meters", np.zeros(0, np.int64))])


def journey_objects(bundle: Bundle, vocabulary: Vocabulary, found: Found, requests: Sequence[Request]) -> Objects:
    """`requests` has one for each query."""
    answers, wanted = found.answers, [request.legs for request in requests]
    legs = _legs(bundle, vocabulary, found, requests) if any(wanted) else _NO_LEGS
    first, end = found.legs.journey_first_leg[:-1], found.legs.journey_first_leg[1:]
    if not all(wanted):
        shown = np.array(wanted)[owners(answers.query_first_journey)]
        first, end = first * shown, end * shown
    columns = [
        _times("departure", vocabulary, found, answers.journey_departure),
        _times("arrival", vocabulary, found, answers.journey_arrival),
        Column("trips", answers.journey_first_ride[1:] - answers.journey_first_ride[:-1]),
        Column("street_seconds", answers.journey_street_seconds),
    ]
    return Objects(columns, Lists("legs", legs, first, end))


def _legs(bundle: Bundle, vocabulary: Vocabulary, found: Found, requests: Sequence[Request]) -> Objects:
    legs, details = found.legs, leg_details(bundle, found)
    rides, on_street = details.is_ride, ~details.is_ride

    def end(number: int) -> Fields:
        request = requests[number // 2]
        return dict(vars(request.destination if number % 2 else request.origin))

    places = vocabulary.places.followed_by(vocabulary.place_count, Glossary.of(end))
    origin = vocabulary.place_count + 2 * details.query
    columns = [
        Column(None, details.trip_row, vocabulary.trips, rides),
        Column("headsign", details.headsign, vocabulary.headsigns, rides),
        Column("mode", np.zeros(len(rides), np.uint8), _MODES[bundle.manifest.options.mode], on_street),
        Column("from", np.where(legs.source == POINT, origin, legs.source), places),
        Column("to", np.where(legs.target == POINT, origin + 1, legs.target), places),
        _times("departure", vocabulary, found, legs.departure),
        _times("arrival", vocabulary, found, legs.arrival),
        Column("meters", details.meters, where=on_street),
        _flags("estimated", details.estimated),
        _flags("approximate", details.approximate),
        _flags("stays_on_board", details.stays_on_board),
    ]
    if found.day.predictions:
        updated = details.state == UPDATED
        columns += [
            _times("scheduled_departure", vocabulary, found, legs.departure - details.departure_delay, updated),
            _times("scheduled_arrival", vocabulary, found, legs.arrival - details.arrival_delay, updated),
            _flags("added", details.state == ADDED),
        ]
    columns += [
        Column("pickup", details.pickup, _ARRANGEMENTS, details.pickup > 0),
        Column("drop_off", details.drop_off, _ARRANGEMENTS, details.drop_off > 0),
    ]
    if any(drawn := [request.geometry and request.legs for request in requests]):
        from tripod.planner.replying.geometry import leg_geometry

        paths = Glossary.of(lambda leg: leg_geometry(bundle, vocabulary, found, int(details.query[leg]), leg))
        columns.append(Column(None, np.arange(len(rides)), paths, np.array(drawn)[details.query]))
    return Objects([column for column in columns if column.where is None or np.count_nonzero(column.where)])


def _times(
    name: str, vocabulary: Vocabulary, found: Found, seconds: Int32Array, where: BoolArray | None = None
) -> Column:
    return Column(name, seconds + np.int64(found.day.start), vocabulary.minutes, where, is_time=True)


def _flags(name: str, flags: BoolArray) -> Column:
    """Left out where false."""
    return Column(name, flags.view(np.uint8), _FLAGS, flags)

"""From requests to columns, and from what was found to replies as plain data."""

import math
import time
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from tripod.core.arrays import owners
from tripod.core.errors import TripodError
from tripod.gtfs.model import ADDED, UPDATED
from tripod.planner.messages.reply import PlainReply
from tripod.planner.messages.request import Coordinates, Request, Stop
from tripod.planner.replying.vocabulary import Fields, Vocabulary
from tripod.planner.searching.details import ARRANGEMENTS, STREET_MODES, Details, leg_details
from tripod.planner.searching.dispatch import EXPIRED, Dispatcher, Found, Questions, Wishes
from tripod.planner.searching.ends import NamedPlaces, Refusals
from tripod.planner.searching.stops import POINT
from tripod.search.queries import PHASES
from tripod.tables.times import parse_time


class Answer(NamedTuple):
    """A reply, and where its time went."""

    reply: PlainReply
    phase_seconds: dict[str, float]  # snap, then PHASES; empty if nothing was searched


class Replier:
    """Answers requests that came as messages. Thread-safe."""

    def __init__(self, dispatcher: Dispatcher) -> None:
        self._dispatcher = dispatcher
        self._bundle = dispatcher.bundle
        self._vocabulary = Vocabulary(self._bundle, dispatcher.stops)
        self._about = {"bundle_version": self._bundle.schedule_version, "timezone": self._bundle.timezone}
        live = self._bundle.manifest.live
        self._snapshot_time = self._vocabulary.times(live.snapshot_time, np.zeros(1, np.int32))[0] if live else ""

    def answer(self, requests: Sequence[Request]) -> list[Answer]:
        """The answers, in order."""
        refusals: Refusals = {}
        answers = {}
        for found in self._dispatcher.search(self._questions(requests, refusals), refusals):
            rows, day = found.rows.tolist(), found.day
            start, end = self._vocabulary.times(day.start, np.array([day.since, day.horizon], np.int32))
            about = self._about | {"horizon": {"from": start, "to": end}}
            if day.predictions:
                about |= {"bundle_version": self._bundle.version, "snapshot_time": self._snapshot_time}
            journeys = self._journeys(found, [requests[row] for row in rows])
            phases = (found.answers.phase_nanoseconds / 1e9).tolist()
            for row, own, seconds in zip(rows, journeys, phases, strict=True):
                outcome = _outcome(refusals[row]) if row in refusals else {"status": "ok"}
                if row in found.notes:
                    outcome["message"] = found.notes[row]
                reply = {"id": requests[row].id, **outcome, **about, "journeys": own}
                answers[row] = Answer(reply, {"snap": found.snap_seconds, **dict(zip(PHASES, seconds, strict=True))})
        answers |= {row: self.refuse(requests[row].id, error) for row, error in refusals.items() if row not in answers}
        return [answers[row] for row in range(len(requests))]

    def refuse(self, request_id: str | None, error: TripodError) -> Answer:
        """The answer to a request that was not searched."""
        return Answer({"id": request_id, **_outcome(error), **self._about, "journeys": []}, {})

    def check_expiry(self, request: Request) -> None:
        """Raise if the request has expired, or its expiry is no real time."""
        if request.expires_at and parse_time(request.expires_at, self._bundle.timezone) < time.time():
            raise TripodError(EXPIRED.status, EXPIRED.message)

    def _questions(self, requests: Sequence[Request], refusals: Refusals) -> Questions:
        times, rows_with = np.zeros(len(requests), np.int64), defaultdict(list)
        for row, request in enumerate(requests):
            try:
                times[row] = parse_time(request.time, self._bundle.timezone)
                self.check_expiry(request)
            except TripodError as error:
                refusals[row] = error.with_traceback(None)
            rows_with[Wishes(request.for_search(request.depart is None), request.shortlist, request.live)].append(row)
        origins, destinations = _named(r.origin for r in requests), _named(r.destination for r in requests)
        return Questions(origins, destinations, times, rows_with)

    def _journeys(self, found: Found, requests: list[Request]) -> list[list[Fields]]:
        answers, times = found.answers, self._vocabulary.times
        legs = self._legs(found, requests) if any(request.legs for request in requests) else []
        journeys = [
            {
                "departure": departure,
                "arrival": arrival,
                "trips": end_ride - first_ride,
                "street_seconds": street_seconds,
                "legs": legs[first:end] if requests[query].legs else [],
            }
            for query, departure, arrival, (first, end), (first_ride, end_ride), street_seconds in zip(
                owners(answers.query_first_journey).tolist(),
                times(found.day.start, answers.journey_departure),
                times(found.day.start, answers.journey_arrival),
                pairwise(found.legs.journey_first_leg.tolist()),
                pairwise(answers.journey_first_ride.tolist()),
                answers.journey_street_seconds.tolist(),
                strict=True,
            )
        ]
        return [journeys[first:end] for first, end in pairwise(answers.query_first_journey.tolist())]

    def _legs(self, found: Found, requests: list[Request]) -> list[Fields]:
        vocabulary, mode = self._vocabulary, STREET_MODES[self._bundle.manifest.options.mode]
        place, trip, headsign = vocabulary.place, vocabulary.trip, vocabulary.headsign
        details = leg_details(self._bundle, found)
        query = details.query.tolist()
        origins, destinations = [dict(vars(r.origin)) for r in requests], [dict(vars(r.destination)) for r in requests]
        sources = [
            origins[q] if at == POINT else place(at) for q, at in zip(query, found.legs.source.tolist(), strict=True)
        ]
        targets = [
            destinations[q] if at == POINT else place(at)
            for q, at in zip(query, found.legs.target.tolist(), strict=True)
        ]
        departures = vocabulary.times(found.day.start, found.legs.departure)
        arrivals = vocabulary.times(found.day.start, found.legs.arrival)
        columns = (details.is_ride, details.trip_row, details.headsign, details.meters)
        legs: list[Fields] = [
            {**trip(row), "headsign": headsign(sign), "from": source, "to": target, "departure": left, "arrival": came}
            if is_ride
            else {"mode": mode, "from": source, "to": target, "departure": left, "arrival": came, "meters": meters}
            for source, target, left, came, is_ride, row, sign, meters in zip(
                sources, targets, departures, arrivals, *(column.tolist() for column in columns), strict=True
            )
        ]
        for name in ("estimated", "approximate", "stays_on_board"):
            for leg in getattr(details, name).nonzero()[0].tolist():
                legs[leg][name] = True
        if found.day.predictions:
            self._add_scheduled_times(found, details, legs)
        for name, kinds in (("pickup", details.pickup), ("drop_off", details.drop_off)):
            for leg in kinds.nonzero()[0].tolist():
                legs[leg][name] = ARRANGEMENTS[kinds[leg]]
        if any(request.geometry for request in requests):
            from tripod.planner.replying.geometry import leg_geometry

            for leg, q in enumerate(query):
                if requests[q].geometry and requests[q].legs:
                    legs[leg] |= leg_geometry(self._bundle, vocabulary, found, q, leg)
        return legs

    def _add_scheduled_times(self, found: Found, details: Details, legs: list[Fields]) -> None:
        updated = np.flatnonzero(details.state == UPDATED)
        for name, times in (
            ("scheduled_departure", found.legs.departure - details.departure_delay),
            ("scheduled_arrival", found.legs.arrival - details.arrival_delay),
        ):
            for leg, text in zip(
                updated.tolist(), self._vocabulary.times(found.day.start, times[updated]), strict=True
            ):
                legs[leg][name] = text
        for leg in np.flatnonzero(details.state == ADDED).tolist():
            legs[leg]["added"] = True


def _outcome(error: TripodError) -> Fields:
    return {"status": error.status, "message": error.message}


def _named(places: Iterable[Coordinates | Stop]) -> NamedPlaces:
    rows = [(math.nan, math.nan, p.stop) if isinstance(p, Stop) else (p.lat, p.lon, None) for p in places]
    return NamedPlaces(np.array([row[0] for row in rows]), np.array([row[1] for row in rows]), [row[2] for row in rows])

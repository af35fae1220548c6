"""From requests to columns, and from what was found to replies in any form."""

import math
import time
from collections import defaultdict
from collections.abc import Iterable, Sequence
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np

from tripod.core.errors import TripodError
from tripod.planner.messages.reply import PlainReply
from tripod.planner.messages.request import Coordinates, Request, SearchOptions, Stop
from tripod.planner.replying.columns import WRITE, Column, Form, Glossary, Lists, Objects, plain_objects
from tripod.planner.replying.encoding import encoded_objects
from tripod.planner.replying.journeys import journey_objects
from tripod.planner.replying.vocabulary import Fields, Vocabulary
from tripod.planner.searching.dispatch import EXPIRED, Dispatcher, Found, Questions, Wishes
from tripod.planner.searching.ends import NamedPlaces, Refusals
from tripod.search.queries import PHASES
from tripod.tables.times import parse_time

TIMED_PHASES = ("snap", *PHASES)

_options_of = attrgetter(*SearchOptions.model_fields)


class Answer(NamedTuple):
    """A reply, and where its time went."""

    reply: PlainReply
    phase_seconds: dict[str, float]  # TIMED_PHASES; empty if nothing was searched


class Written(NamedTuple):
    """A reply in some form, and what a service counts of it."""

    reply: Any  # plain data, or bytes with a null id, so that a cache can give them to others
    status: str
    journeys: int
    phase_seconds: Sequence[float]  # in the order of TIMED_PHASES; empty if nothing was searched

    @staticmethod
    def refusal(reply: PlainReply, form: Form) -> "Written":
        return Written(reply if form == "plain" else WRITE[form](reply | {"id": None}), reply["status"], 0, ())

    def answer(self) -> Answer:
        """Of a plain one."""
        return Answer(self.reply, dict(zip(TIMED_PHASES, self.phase_seconds, strict=False)))


class Replier:
    """Answers requests that came as messages. Thread-safe."""

    def __init__(self, dispatcher: Dispatcher) -> None:
        self._dispatcher = dispatcher
        self._bundle = dispatcher.bundle
        self._vocabulary = Vocabulary(self._bundle, dispatcher.stops)
        self._about = {"bundle_version": self._bundle.schedule_version, "timezone": self._bundle.timezone}
        live = self._bundle.manifest.live
        self._snapshot_time = self._vocabulary.times(live.snapshot_time, np.zeros(1, np.int32))[0] if live else ""

    def write(self, requests: Sequence[Request], form: Form) -> list[Written]:
        """The replies, in order."""
        refusals: Refusals = {}
        written: dict[int, Written] = {}
        for found in self._dispatcher.search(self._questions(requests, refusals), refusals):
            written.update(zip(found.rows.tolist(), self._write_found(found, requests, refusals, form), strict=True))
        for row in refusals.keys() - written.keys():
            written[row] = self.refuse(requests[row].id, refusals[row], form)
        return [written[row] for row in range(len(requests))]

    def refuse(self, request_id: str | None, error: TripodError, form: Form) -> Written:
        """The reply to a request that was not searched."""
        return Written.refusal({"id": request_id, **_outcome(error), **self._about, "journeys": []}, form)

    def check_expiry(self, request: Request) -> None:
        """Raise if the request has expired, or its expiry is no real time."""
        if request.expires_at and parse_time(request.expires_at, self._bundle.timezone) < time.time():
            raise TripodError(EXPIRED.status, EXPIRED.message)

    def _questions(self, requests: Sequence[Request], refusals: Refusals) -> Questions:
        times, alike = np.zeros(len(requests), np.int64), defaultdict(list)
        for row, request in enumerate(requests):
            try:
                times[row] = parse_time(request.time, self._bundle.timezone)
                self.check_expiry(request)
            except TripodError as error:
                refusals[row] = error.with_traceback(None)
            alike[_options_of(request), request.depart is None].append(row)
        rows_with: dict[Wishes, list[int]] = defaultdict(list)
        for (_, arrive_by), rows in alike.items():
            request = requests[rows[0]]
            rows_with[Wishes(request.for_search(arrive_by), request.shortlist, request.live)] += rows
        origins, destinations = _named(r.origin for r in requests), _named(r.destination for r in requests)
        return Questions(origins, destinations, times, rows_with)

    def _write_found(self, found: Found, requests: Sequence[Request], refusals: Refusals, form: Form) -> list[Written]:
        rows, day, first = found.rows.tolist(), found.day, found.answers.query_first_journey
        start, end = self._vocabulary.times(day.start, np.array([day.since, day.horizon], np.int32))
        about = self._about | {"horizon": {"from": start, "to": end}}
        if day.predictions:
            about |= {"bundle_version": self._bundle.version, "snapshot_time": self._snapshot_time}
        outcomes, outcome_of = [{"status": "ok"}], [0] * len(rows)
        for query, row in enumerate(rows):
            if row in refusals or row in found.notes:
                outcome_of[query] = len(outcomes)
                outcomes.append(
                    _outcome(refusals[row]) if row in refusals else {"status": "ok", "message": found.notes[row]}
                )
        heads = Glossary.of(lambda number: {"id": None, **outcomes[number], **about})
        journeys = journey_objects(self._bundle, self._vocabulary, found, [requests[row] for row in rows])
        objects = Objects(
            [Column(None, np.array(outcome_of), heads)], Lists("journeys", journeys, first[:-1], first[1:])
        )
        replies: Sequence[PlainReply | bytes]
        if form == "plain":
            replies = [
                reply | {"id": requests[row].id} for row, reply in zip(rows, plain_objects(objects), strict=True)
            ]
        else:
            replies = encoded_objects(objects, form)
        phases = np.full((len(rows), len(TIMED_PHASES)), found.snap_seconds)
        phases[:, 1:] = found.answers.phase_nanoseconds / 1e9
        statuses = [outcomes[number]["status"] for number in outcome_of]
        return list(map(Written, replies, statuses, (first[1:] - first[:-1]).tolist(), phases.tolist()))


def _outcome(error: TripodError) -> Fields:
    return {"status": error.status, "message": error.message}


def _named(places: Iterable[Coordinates | Stop]) -> NamedPlaces:
    rows = [(math.nan, math.nan, p.stop) if isinstance(p, Stop) else (p.lat, p.lon, None) for p in places]
    return NamedPlaces(np.array([row[0] for row in rows]), np.array([row[1] for row in rows]), [row[2] for row in rows])

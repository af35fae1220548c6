"""Which run of the schedule an update speaks of."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from tripod.gtfs.fields import DAY
from tripod.live.catalogue import Catalogue
from tripod.live.fields import Note, UnusableError, absolute_time, clock, service_day
from tripod.live.runs import DayRuns, Run, RunKey
from tripod.live.snapshots import Message

UNKNOWN_TRIP = "updates of trips that the static feed does not have"
NOT_RUNNING = "updates of trips that do not run then in this version"
FARTHEST_SECONDS = DAY // 2  # a run that lies farther from its predictions is another day's


class Candidate(NamedTuple):
    key: RunKey
    source: DayRuns
    number: int

    def seconds_from(self, time: int) -> int:
        start, end = self.source.span(self.number)
        return max(start - time, time - end, 0)

    def run(self) -> Run:
        return self.source.run(self.key, self.number)


def candidates(days: Sequence[DayRuns], row: int) -> list[Candidate]:
    """A trip's runs on these dates, each once."""
    return list({key: Candidate(key, day, one) for day in days for key, one in day.of_trip(row).items()}.values())


def find_run(catalogue: Catalogue, days: Sequence[DayRuns], feed: str, update: Message, now: int, note: Note) -> Run:
    """The run as it is scheduled."""
    trip, start = update.trip, clock(update.trip.start_time)
    found = _by_id(catalogue, days, feed, trip) if trip.trip_id else _by_route(catalogue, days, feed, trip, start)
    repeats = any(one.source.labels.trip_approximate[one.number] for one in found)
    if repeats or max(Counter(one.key[:2] for one in found).values(), default=0) > 1:
        if start is None:
            raise UnusableError("updates of a frequency without a start_time")
        found = _starting_at(found, start, repeats)
    predicted = next(filter(None, map(absolute_time, update.stop_time_update)), None)
    found = _on_the_day(found, service_day(trip.start_date), predicted, now, note)
    if len(found) > 1:
        raise UnusableError("updates without a trip_id that fit several trips")
    return found[0].run()


def _by_id(catalogue: Catalogue, days: Sequence[DayRuns], feed: str, trip: Message) -> list[Candidate]:
    if (row := catalogue.trip_of.get((feed, trip.trip_id))) is None:
        raise UnusableError(UNKNOWN_TRIP)
    return candidates(days, row)


def _by_route(
    catalogue: Catalogue, days: Sequence[DayRuns], feed: str, trip: Message, start: int | None
) -> list[Candidate]:
    if not trip.route_id or start is None:
        raise UnusableError("updates with neither a trip_id nor a route and start_time")
    if (line := catalogue.line_of.get((feed, trip.route_id))) is None:
        raise UnusableError(UNKNOWN_TRIP)
    ways = (None, trip.direction_id) if trip.HasField("direction_id") else (None, 0, 1)
    rows = (row for row, direction in catalogue.trips_of_line[line] if direction in ways)
    return [one for row in rows for one in candidates(days, row) if (one.key.start - start) % DAY == 0]


def _starting_at(found: list[Candidate], start: int, approximate: bool) -> list[Candidate]:
    """Vehicles that keep a headway may start at any time, and then stand for each day's nearest run."""
    if not approximate:
        return [one for one in found if (one.key.start - start) % DAY == 0]
    by_distance = sorted(found, key=lambda one: abs(one.key.start - start), reverse=True)
    return list({one.key[:2]: one for one in by_distance}.values())


def _on_the_day(
    found: list[Candidate], day: int | None, predicted: int | None, now: int, note: Note
) -> list[Candidate]:
    if day is not None:
        stated = [one for one in found if one.key.day == day]
        if stated and (predicted is None or stated[0].seconds_from(predicted) <= FARTHEST_SECONDS):
            return stated
        # Some feeds give the date on the calendar for a run that starts after midnight.
        found = [one for one in found if one.key.day + one.key.start // DAY == day and one not in stated]
    distances = [one.seconds_from(predicted or now) for one in found]
    if not found or min(distances) > FARTHEST_SECONDS:
        raise UnusableError(NOT_RUNNING)
    if day is not None:
        note("repaired", "updates whose start_date is the day after their service day")
    return [one for one, distance in zip(found, distances, strict=True) if distance == min(distances)]

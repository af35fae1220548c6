"""A run's predicted times: those given, those that follow from them, and the repairs that put them in order."""

from collections.abc import Mapping

from tripod.gtfs.fields import DAY
from tripod.gtfs.model import NOT_AVAILABLE
from tripod.live.fields import NO_DATA, SKIPPED_STOP, Note
from tripod.live.runs import Call
from tripod.live.snapshots import Message

LONGEST_DELAY_SECONDS = 2 * DAY


def predict(calls: list[Call], updates: Mapping[int, Message], delay: int, note: Note) -> None:
    """Set the calls' times from the stop updates at their positions. `delay` holds until the first of them."""
    given, skipped = set(), set()
    delay = delay if abs(delay) <= LONGEST_DELAY_SECONDS else 0
    for position, call in enumerate(calls):
        arrival = departure = None
        if (update := updates.get(position)) is not None:
            if update.schedule_relationship == SKIPPED_STOP:
                note("read", "skipped stops")
                call.pickup = call.drop_off = NOT_AVAILABLE
                skipped.add(position)
            elif update.schedule_relationship == NO_DATA:
                delay = 0
            else:
                arrival = _delay(update.arrival, call.scheduled_arrival, note)
                departure = _delay(update.departure, call.scheduled_departure, note)
        if known := [seconds for seconds in (arrival, departure) if seconds is not None]:
            given.add(position)
        call.arrival, delay = call.scheduled_arrival + (known or [delay])[0], (known or [delay])[-1]
        call.departure = call.scheduled_departure + delay
    put_in_order(calls, given, skipped, note)


def put_in_order(calls: list[Call], given: set[int], skipped: set[int], note: Note) -> None:
    """Times that were `given` pull earlier guesses back. Then whatever is still too early is put off."""
    served = [call for position, call in enumerate(calls) if position not in skipped] or calls
    before = [(call.arrival, call.departure) for call in served]
    latest = None
    for position, call in reversed(list(enumerate(calls))):
        if position in given:
            latest = call.arrival
        elif latest is not None:
            call.arrival, call.departure = min(call.arrival, latest), min(call.departure, latest)
    earliest = served[0].arrival
    for call in served:
        call.arrival = max(call.arrival, earliest)
        call.departure = earliest = max(call.departure, call.arrival)
    if before != [(call.arrival, call.departure) for call in served]:
        note("repaired", "trips whose times ran backwards, put in order")
    _fit_skipped(calls, skipped if served is not calls else set())


def _fit_skipped(calls: list[Call], skipped: set[int]) -> None:
    """Between their neighbours, so that they move no other time."""
    for position in sorted(skipped, reverse=True):
        if position + 1 < len(calls):
            calls[position].arrival = min(calls[position].arrival, calls[position + 1].arrival)
    for position in sorted(skipped):
        call = calls[position]
        call.arrival = call.departure = max(call.arrival, calls[position - 1].departure) if position else call.arrival


def _delay(event: Message, scheduled: int, note: Note) -> int | None:
    if not (event.time or event.HasField("delay")):
        return None
    seconds: int = event.time - scheduled if event.time else event.delay
    if abs(seconds) > LONGEST_DELAY_SECONDS:
        note("skipped", "predictions that are over two days from the schedule")
        return None
    return seconds

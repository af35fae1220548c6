"""What to say when the best journey reaches past the span of the timetable that was searched."""

import datetime as dt
from zoneinfo import ZoneInfo

import numpy as np

from tripod.bundle.bundle import BundleDay
from tripod.core.arrays import BoolArray, owners
from tripod.search.queries import Answers

# Nobody walks this long rather than wait for a trip that the timetable lacks.
LONGEST_STREET_SECONDS = 4 * 3600


def past_the_horizon(answers: Answers, day: BundleDay, arrive_by: bool) -> tuple[BoolArray, BoolArray] | None:
    """The queries whose journeys all reach past it, and those of them that have only endless walks. None if none do."""
    within = answers.journey_departure >= day.since if arrive_by else answers.journey_arrival <= day.horizon
    if within.all():
        return None
    query, count = owners(answers.query_first_journey), len(answers.query_first_journey) - 1
    beyond = (np.diff(answers.query_first_journey) > 0) & (np.bincount(query[within], minlength=count) == 0)
    bearable = answers.journey_street_seconds <= LONGEST_STREET_SECONDS
    return beyond, beyond & (np.bincount(query[bearable], minlength=count) == 0)


def explain(day: BundleDay, timezone: str, arrive_by: bool, has_journeys: bool) -> str:
    edge = dt.datetime.fromtimestamp(day.start + (day.since if arrive_by else day.horizon), ZoneInfo(timezone))
    where = f"{'before' if arrive_by else 'past'} the timetable's horizon at {edge:%Y-%m-%d %H:%M}"
    fix = (
        "build the day before too, or ask for a later time"
        if arrive_by
        else "ask for a time on the next day, or build with a later --horizon-hour"
    )
    if has_journeys:
        return f"The best journey reaches {where}, so a better one may be missing: {fix}."
    hours = LONGEST_STREET_SECONDS // 3600
    return f"Every journey reaches {where}, with over {hours} hours on the street: {fix}."

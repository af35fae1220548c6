"""What both travel-time kernels are asked."""

from typing import NamedTuple

from tripod.core.arrays import NEVER
from tripod.core.jit import step

NO_TIME_LIMIT = NEVER // 2  # more than any journey takes, and less than NEVER minus any departure


class Window(NamedTuple):
    """Departures a minute apart, and the limits on their journeys."""

    first_departure: int
    minutes: int
    board_seconds: int  # the least wait for the first vehicle
    max_seconds: int
    max_trips: int
    street_limit: int  # street times must be shorter


@step
def deadline_for(window: Window, departure: int) -> int:
    return departure + window.max_seconds if window.max_seconds < NO_TIME_LIMIT else NEVER


@step
def within(window: Window, seconds: int) -> int:
    return seconds if seconds <= window.max_seconds else NEVER

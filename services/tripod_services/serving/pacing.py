"""Loading a version in the time that the requests leave free."""

import time

LEAST_SHARE = 0.25  # of a core, which fits into what the autoscaler leaves free
LONGEST_REST_SECONDS = 1.0
PRESUMED_BUSY_SECONDS = 0.05


class Pacer:
    """Its rests show how busy the process is without the loading."""

    def __init__(self) -> None:
        self._resumed = time.monotonic()
        self._rested = self._busy = PRESUMED_BUSY_SECONDS

    def rest(self) -> None:
        """For a time in proportion to the work since the last call."""
        started, cpu = time.monotonic(), time.process_time()
        time.sleep(rest_seconds(started - self._resumed, self._busy / self._rested))
        self._resumed = time.monotonic()
        self._rested += self._resumed - started
        self._busy += time.process_time() - cpu


def rest_seconds(worked: float, busy_share: float) -> float:
    share = max(LEAST_SHARE, 1 - busy_share)
    return min(worked * (1 - share) / share, LONGEST_REST_SECONDS)

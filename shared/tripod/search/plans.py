"""Each query's options as the kernels take them, so that one call serves queries that differ in them."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tripod.search.queries import Options, street_limit, trip_limit

# Pruning takes a row of limits for each trip allowed, and beyond this slack it saves nothing for them.
WIDEST_PRUNED_TRIP_SLACK = 4
EVERY, WITHIN_SLACK, ANCHORS = range(3)
WANTED = {"mctb": EVERY, "bm-tb": WITHIN_SLACK, "tb": ANCHORS}

PLAN = np.dtype(
    [
        ("arrival_slack", np.float64),
        ("trip_slack", np.float64),
        ("max_trips", np.int32),
        ("street_limit", np.int32),  # street times must be shorter
        ("window_seconds", np.int32),
        ("wanted", np.uint8),
        ("bounded", np.bool_),  # the pruning searches run first
    ],
    align=True,
)


def plans_for(options: Sequence[Options]) -> NDArray[Any]:
    numbers: dict[Options, int] = {}
    chosen = [numbers.setdefault(own, len(numbers)) for own in options]
    return np.array([_plan(own) for own in numbers], PLAN)[chosen]


def _plan(options: Options) -> tuple[float, ...]:
    slacks = (1, 1) if options.algorithm == "tb" else (options.arrival_slack, options.trip_slack)
    # The pruning searches know no street time, and serve one departure. Otherwise the full answer is filtered.
    can_prune = options.max_street_seconds is None and not options.window_seconds
    bounded = options.algorithm != "mctb" and can_prune and slacks[1] <= WIDEST_PRUNED_TRIP_SLACK
    limits = trip_limit(options.max_trips), street_limit(options.max_street_seconds)
    return *slacks, *limits, options.window_seconds, WANTED[options.algorithm], bounded

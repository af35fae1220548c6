"""Departure windows: the journeys worth taking for some departure in a span of time.

An answer holds until the first of its journeys has left, so the query is repeated from one second after that.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tripod.core.arrays import NEVER, BoolArray, Int64Array
from tripod.search.journeys import Found, joined, no_phases, wanted_journeys
from tripod.search.queries import Queries

Search = Callable[[NDArray[Any], Queries], Found]


def search_window(search: Search, plans: NDArray[Any], queries: Queries) -> Found:
    """`search` finds full answers. A plan picks from each for the departure of its journeys that leave first."""
    count = len(queries.time)
    parts: list[Found] = []
    wanted, phases = [], no_phases(count)
    active, time, window_end = np.arange(count), queries.time, queries.time.astype(np.int64) + plans["window_seconds"]
    while len(active):
        found = search(plans[active], queries.take(active)._replace(time=time))
        phases[active] += found.phase_nanoseconds
        journeys = found.journeys
        journeys["query"] = active[journeys["query"]]
        rides = journeys["trips"] > 0
        holds_until = np.full(count, NEVER, np.int64)
        np.minimum.at(holds_until, journeys["query"][rides], journeys["departure"][rides])
        is_last = holds_until >= window_end
        holds_until = np.minimum(holds_until, window_end)
        # A journey is judged in the last answer that holds it. The walk is given once, for the window's start.
        leaves = rides & (is_last[journeys["query"]] | (journeys["departure"] == holds_until[journeys["query"]]))
        due = leaves | (~rides & (len(parts) == 0))
        wanted.append(wanted_journeys(_walking_from(journeys, holds_until), holds_until, plans)[due])
        parts.append(found.where(due))
        active = active[~is_last[active]]
        time = (holds_until[active] + 1).astype(np.int32)
    found = joined(parts, phases)
    return found.where(np.concatenate([np.empty(0, np.bool_), *wanted]) & _leaves_latest(found.journeys))


def _walking_from(journeys: NDArray[Any], departures: Int64Array) -> NDArray[Any]:
    """The journeys, with each walk put off until its query's departure."""
    journeys, walks = journeys.copy(), journeys["trips"] == 0
    journeys["arrival"][walks] = departures[journeys["query"][walks]] + journeys["street_seconds"][walks]
    return journeys


def _leaves_latest(journeys: NDArray[Any]) -> BoolArray:
    """Which journeys have no equal that leaves later."""
    value = ["query", "arrival", "trips", "street_seconds"]
    order = np.lexsort([journeys[key] for key in ("departure", *value)])
    in_order = journeys[order][value]
    latest = np.ones(len(journeys), np.bool_)
    latest[order[:-1]] = in_order[:-1] != in_order[1:]
    return latest

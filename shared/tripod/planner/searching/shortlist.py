"""The few journeys of an exact answer that are worth showing to a rider. docs/api.md states the rule.

Arrive-by is the same rule with time running backwards.
"""

import numpy as np

from tripod.core.arrays import BoolArray, Int32Array, Int64Array, owners
from tripod.core.jit import kernel, step
from tripod.search.queries import Answers, Options

MOST_JOURNEYS = 6
VEHICLE_SECONDS = 240  # what a vehicle adds to a journey's cost
LEAST_GAIN_SECONDS = 180  # above twice NEAR_SECONDS, so that no two journeys which are kept match each other
MOST_LOSS_FOR_GAIN = 4
NEAR_SECONDS = 60

# A journey's costs, in seconds. START is its departure negated, so that less is better in all four.
START, END, STREET, VEHICLES = range(4)


def shortlisted(answers: Answers, time: Int32Array, options: Options) -> Answers:
    """`time` is each query's. A query that has journeys keeps at least one, and they stay in their order."""
    query = owners(answers.query_first_journey)
    start, end = answers.journey_departure, answers.journey_arrival
    if options.arrive_by:
        start, end, time = -end, -start, -time
    costs = np.empty((len(query), 4), np.int64)
    costs[:, START] = -start if options.window_seconds else -time[query]
    costs[:, END] = end
    costs[:, STREET] = answers.journey_street_seconds
    costs[:, VEHICLES] = VEHICLE_SECONDS * np.diff(answers.journey_first_ride)
    cheapest_first = np.lexsort((end, costs.sum(axis=1), query))
    kept = np.empty(len(query), np.bool_)
    kept[cheapest_first] = _choose(answers.query_first_journey.astype(np.int64), costs[cheapest_first])
    return answers.where(kept)


@kernel
def _choose(query_first_journey: Int64Array, costs: Int64Array) -> BoolArray:
    """Which journeys stay. Each query's come by rising cost."""
    kept = np.zeros(len(costs), np.bool_)
    for query in range(len(query_first_journey) - 1):
        first, end = query_first_journey[query], query_first_journey[query + 1]
        if first < end:
            own_costs, own_kept = costs[first:end], kept[first:end]
            _keep_those_that_pay(own_costs, own_kept)
            _keep_few(own_costs, own_kept, _keep_an_early_one(own_costs, own_kept))
    return kept


@step
def _keep_those_that_pay(costs: Int64Array, kept: BoolArray) -> None:
    for journey in range(len(costs)):
        kept[journey] = True
        for cheaper in range(journey):
            if kept[cheaper] and not _pays(costs, journey, cheaper):
                kept[journey] = False
                break


@step
def _pays(costs: Int64Array, journey: int, cheaper: int) -> bool:
    """Whether a journey gains enough on a cheaper one, and at a fair price."""
    # A window gives its walk once, but one can set off on it at any time.
    put_off = costs[cheaper, START] - costs[journey, START] if costs[cheaper, VEHICLES] == 0 else 0
    gain = loss = 0
    for criterion, shift in enumerate((-put_off, put_off, 0, 0)):
        saved = costs[cheaper, criterion] + shift - costs[journey, criterion]
        gain += max(saved, 0)
        loss += max(-saved, 0)
    return gain >= LEAST_GAIN_SECONDS and loss <= MOST_LOSS_FOR_GAIN * gain


@step
def _keep_an_early_one(costs: Int64Array, kept: BoolArray) -> int:
    """The cheapest kept journey within two minutes of the first arrival. One is added if there is none."""
    earliest = costs[0, END]
    for journey in range(len(costs)):
        earliest = min(earliest, costs[journey, END])
    for journey in range(len(costs)):
        if kept[journey] and costs[journey, END] <= earliest + 2 * NEAR_SECONDS:
            return journey
    # From the first minute, so that none of those kept can match it.
    early = 0
    while costs[early, END] > earliest + NEAR_SECONDS:
        early += 1
    for journey in range(len(costs)):
        kept[journey] = journey == early or (kept[journey] and not _matches(costs, early, journey))
    return early


@step
def _matches(costs: Int64Array, journey: int, other: int) -> bool:
    return (
        costs[journey, VEHICLES] <= costs[other, VEHICLES]
        and costs[journey, START] <= costs[other, START] + NEAR_SECONDS
        and costs[journey, END] <= costs[other, END] + NEAR_SECONDS
        and costs[journey, STREET] <= costs[other, STREET] + NEAR_SECONDS
    )


@step
def _keep_few(costs: Int64Array, kept: BoolArray, early: int) -> None:
    """Drop the dearest, but neither the early one nor the one that walks least."""
    count, restful = 0, early
    for journey in range(len(costs)):
        if kept[journey]:
            count += 1
            if costs[journey, STREET] < costs[restful, STREET]:
                restful = journey
    for journey in range(len(costs) - 1, -1, -1):
        if count > MOST_JOURNEYS and kept[journey] and journey != early and journey != restful:
            kept[journey] = False
            count -= 1

"""One function for each experiment. Each returns plain data."""

from collections.abc import Callable
from functools import partial
from itertools import product
from typing import Any, get_args

import numpy as np

from tripod.core.arrays import NEVER, Float64Array
from tripod.core.network import Places
from tripod.search.baselines.round_based import RoundBased, Variant
from tripod.search.queries import Answers, Queries
from tripod.search.slack import Slack
from tripod.shortcuts.footpaths import closure, short_walks
from tripod.shortcuts.passes import ShortcutSearch
from tripod.streets.routing.hierarchy import contract
from tripod.timetable.changes import Changes
from tripod_services.bench.runs import Bench, Search, measure, seconds_of

Figures = dict[str, Any]

WALKING_KMH = 4.5
SPEEDS_KMH = (WALKING_KMH, 10.0, 20.0)
TRIP_SLACKS, ARRIVAL_SLACKS = (1.25, 1.5), (1.2, 1.25, 1.3, 1.5)
SAVING_SLACKS = (Slack(1.1, 1.0), Slack(1.25, 1.25), Slack(1.5, 1.5))
SAVING_SHARES = tuple(range(0, 100, 5))
# The round-based searches take up to a second on a large network, so they get one pass over some of the queries.
SLOW_QUERIES = 100


def preprocessing(bench: Bench, threads: int) -> Figures:
    """Counts and times of each step. Leaves the bench with the shortcuts of both passes."""
    figures: Figures = {"hierarchy_seconds": seconds_of(lambda: bench.hierarchy)}
    search = ShortcutSearch(
        bench.timetable, bench.hierarchy, Changes.between_stops(bench.timetable, bench.network.rules), threads
    )

    def timed(name: str, run: Callable[[], Any]) -> None:
        figures[f"{name}_seconds"] = seconds_of(lambda: setattr(bench, "shortcuts", run()))
        figures[name] = bench.shortcuts.size

    timed("first_pass", lambda: search.merge_first_pass([search.first_pass()]))
    timed("second_pass", lambda: search.merge_second_pass(bench.shortcuts, [search.second_pass(bench.shortcuts)]))
    return figures | {
        "augmentation_seconds": seconds_of(lambda: bench.day),
        "augmented": [len(direction.reach.target_slot) for direction in bench.day],
        "stop_to_stop": len(bench.stop_shortcuts.edge_source),
        "stops": bench.network.graph.stop_count,
        "events": len(bench.timetable.event_stop),
    }


def query_times(bench: Bench) -> Figures:
    """Every algorithm on the same queries, and the plain ones on closed footpaths between random stops."""
    queries = _some(bench.network.queries)
    ultra = ("mcr", "mcraptor", "mctb", "raptor", "tb", "bm-raptor", "bm-tb")
    figures = {name: _timed(bench.search(name), queries) for name in ultra}
    walks = short_walks(bench.hierarchy)
    limited = RoundBased(contract(walks), bench.timetable, closure(walks), bench.network.rules.change_seconds)
    ends = np.random.default_rng(1).choice(np.unique(bench.timetable.call_stop), (2, len(queries.time)))
    between_stops = queries._replace(origins=Places.at_vertices(ends[0]), destinations=Places.at_vertices(ends[1]))
    for variant in get_args(Variant):
        figures[f"limited {variant}"] = _timed(partial(limited.search, variant=variant), between_stops)
    return figures


def slack_values(bench: Bench) -> list[Figures]:
    queries = _some(bench.network.queries)
    return [
        {"trip_slack": trips, "arrival_slack": arrival}
        | {name: _timed(bench.search(name, Slack(arrival, trips)), queries) for name in ("bm-raptor", "bm-tb")}
        for trips, arrival in product(TRIP_SLACKS, ARRIVAL_SLACKS)
    ]


def at_speed(walking: Bench, kmh: float, threads: int) -> Figures:
    """Shortcuts of the first pass, query times and savings, with every street taken at this speed."""
    graph = walking.network.graph
    seconds = np.rint(graph.edge_seconds * (WALKING_KMH / kmh)).astype(np.int32)
    bench = Bench(walking.network._replace(graph=graph._replace(edge_seconds=seconds)), "quick", threads)
    queries = bench.network.queries
    two_criteria = _least_street_time(bench.search("tb")(queries))
    savings = {}
    for slack in SAVING_SLACKS:
        three_criteria = _least_street_time(bench.search("bm-tb", slack)(queries))
        saved = 100 * (two_criteria - three_criteria) / np.maximum(two_criteria, 1)
        savings[f"{slack.arrival:g} / {slack.trips:g}"] = [
            100 * float(np.mean(saved > share)) for share in SAVING_SHARES
        ]
    few = _some(queries, SLOW_QUERIES // 4)
    return {
        "kmh": kmh,
        "shortcuts": bench.shortcuts.size,
        "stop_to_stop": len(bench.stop_shortcuts.edge_source),
        "mean_ms": {name: _timed(bench.search(name), few)["mean_ms"] for name in ("mcr", "mcraptor", "mctb", "bm-tb")},
        "savings": savings,
    }


def _some(queries: Queries, count: int = SLOW_QUERIES) -> Queries:
    return queries.take(np.arange(min(count, len(queries.time))))


def _timed(search: Search, queries: Queries) -> Figures:
    figures, _ = measure(search, queries, passes=1)
    is_quick = figures["mean_ms"] * len(queries.time) < 2_000
    return measure(search, queries)[0] if is_quick else figures


def _least_street_time(answers: Answers) -> Float64Array:
    """For each query that has a journey."""
    starts = answers.query_first_journey[:-1][np.diff(answers.query_first_journey) > 0]
    return np.minimum.reduceat(np.append(answers.journey_street_seconds, NEVER), starts).astype(np.float64)

"""Preparing a benchmark network for each algorithm, and timing it."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property, partial
from itertools import pairwise
from typing import Any, cast, get_args

import numpy as np

from tripod.core.arrays import Int32Array
from tripod.core.errors import TripodError
from tripod.core.network import ChangeRules, StreetGraph, Trips
from tripod.core.progress import Progress, silent
from tripod.search.baselines.mcr import Core, Mcr
from tripod.search.baselines.round_based import DEFAULT_SLACK, RoundBased, Variant
from tripod.search.day import Day, prepare_day
from tripod.search.queries import PHASES, Algorithm, Answers, Options, Queries
from tripod.search.searcher import Searcher
from tripod.search.slack import Slack
from tripod.shortcuts.model import Shortcuts
from tripod.shortcuts.passes import Effort, ShortcutSearch, compute_shortcuts
from tripod.shortcuts.stop_pairs import stop_shortcuts
from tripod.streets.routing.cells import CELL_VERTICES
from tripod.streets.routing.hierarchy import Hierarchy, contract
from tripod.timetable.changes import Changes
from tripod.timetable.grouping import group_into_routes
from tripod_services.bench.network import Network

Search = Callable[[Queries], Answers]

TRIP_BASED = get_args(Algorithm)
ALGORITHMS = (*TRIP_BASED, "mcr", *get_args(Variant))
PASSES = 3


class Bench:
    """A network with each kind of preprocessing, made when first needed."""

    def __init__(
        self,
        network: Network,
        effort: Effort,
        threads: int,
        progress: Progress = silent,
        shortcut_threads: int | None = None,
    ) -> None:
        self.network = network
        self._effort, self._threads, self._progress = effort, threads, progress
        self._shortcut_threads = shortcut_threads or threads
        self._seconds = {"second_pass_seconds": 0.0}
        with self._timing("grouping"):
            self.timetable, _ = group_into_routes(network.trips, network.graph.stop_count)

    @cached_property
    def hierarchy(self) -> Hierarchy:
        with self._timing("hierarchy"):
            return contract(self.network.graph, self._progress, self._threads)

    @cached_property
    def shortcuts(self) -> Shortcuts:
        hierarchy = self.hierarchy
        with self._timing("shortcut"):
            with self._timing("first_pass"):
                changes = Changes.between_stops(self.timetable, self.network.rules)
                search = ShortcutSearch(self.timetable, hierarchy, changes, self._shortcut_threads, self._progress)
                quick = search.merge_first_pass([search.first_pass()])
            if self._effort == "quick":
                return quick
            with self._timing("second_pass"):
                return search.merge_second_pass(quick, [search.second_pass(quick)])

    @cached_property
    def day(self) -> Day:
        shortcuts = self.shortcuts
        with self._timing("day"):
            return prepare_day(self.timetable, shortcuts, self._threads, self._progress)

    @cached_property
    def stop_shortcuts(self) -> StreetGraph:
        return stop_shortcuts(self.timetable, self.shortcuts)

    def search(self, algorithm: str, slack: Slack = DEFAULT_SLACK) -> Search:
        if algorithm in TRIP_BASED:
            options = Options(cast(Algorithm, algorithm), arrival_slack=slack.arrival, trip_slack=slack.trips)
            return partial(Searcher(self.hierarchy, self.day).search, options=options)
        self.refuse_pair_rules([algorithm])
        change_seconds = self.network.rules.change_seconds
        if algorithm == "mcr":
            return Mcr(Core.of(self.network.graph), self.timetable, change_seconds).search
        ultra = RoundBased(self.hierarchy, self.timetable, self.stop_shortcuts, change_seconds)
        return partial(ultra.search, variant=cast(Variant, algorithm), slack=slack)

    def preprocess(self) -> dict[str, Any]:
        """The number of shortcuts, and the time of each step that the trip-based searches need."""
        compile_preprocessing()
        return {"shortcuts": self.day.shortcuts.size, **self._seconds}

    def report(self, algorithms: Sequence[str]) -> dict[str, Any]:
        """The times of the preprocessing, and each algorithm's times and answers."""
        self.refuse_pair_rules(algorithms)
        report: dict[str, Any] = self.preprocess() | {"algorithms": {}}
        for algorithm in algorithms:
            search = self.search(algorithm)
            with self._progress(f"Timing {algorithm}"):
                figures, answers = measure(search, self.network.queries)
            report["algorithms"][algorithm] = {**figures, "answers": answer_lists(answers)}
        return report

    def refuse_pair_rules(self, algorithms: Sequence[str]) -> None:
        for algorithm in algorithms:
            if algorithm not in TRIP_BASED and len(self.network.rules.rule_source):
                message = f"{algorithm} cannot honour this network's rules for pairs of stops; use mctb, bm-tb or tb."
                raise TripodError("unsupported_network", message)

    @contextmanager
    def _timing(self, step: str) -> Iterator[None]:
        start = time.perf_counter()
        yield
        self._seconds[f"{step}_seconds"] = time.perf_counter() - start


def seconds_of(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def measure(search: Search, queries: Queries, passes: int = PASSES) -> tuple[dict[str, Any], Answers]:
    """The best of a few passes over the queries, after one query that loads the kernels."""
    first = np.arange(min(1, len(queries.time)))
    search(queries.take(first))
    runs = []
    for _ in range(passes):
        start = time.perf_counter()
        answers = search(queries)
        runs.append((time.perf_counter() - start, answers))
    seconds, answers = min(runs, key=lambda run: run[0])
    count = max(1, len(queries.time))
    phase_ms = dict(zip(PHASES, (answers.phase_nanoseconds.sum(axis=0) / count / 1e6).tolist(), strict=True))
    return {
        "mean_ms": seconds * 1e3 / count,
        "phase_ms": phase_ms,
        "journeys": len(answers.journey_arrival) / count,
    }, answers


def journey_values(answers: Answers) -> Int32Array:
    """A row of trips, arrival and street seconds for each journey."""
    return np.column_stack(
        [np.diff(answers.journey_first_ride), answers.journey_arrival, answers.journey_street_seconds]
    )


def answer_lists(answers: Answers) -> list[list[list[int]]]:
    """Each query's `journey_values`."""
    values = journey_values(answers).tolist()
    return [values[first:end] for first, end in pairwise(answers.query_first_journey)]


def compile_preprocessing() -> None:
    """Run it on one trip between two stops, so that no time measured afterwards includes compiling."""
    stops, both = np.arange(2, dtype=np.int32), np.ones(2, np.bool_)
    timetable, _ = group_into_routes(Trips(2 * stops, stops, stops, stops, both, both), 2)
    hierarchy = contract(StreetGraph(2, 2, stops, 1 - stops, stops))
    contract(StreetGraph(2, 2 * CELL_VERTICES, stops, 1 - stops, stops))  # so large that it is split into cells
    shortcuts = compute_shortcuts(timetable, hierarchy, ChangeRules(0, stops, stops, stops), "full", 1)
    prepare_day(timetable, shortcuts, 1)

"""Sample queries that a version must get right before it is served.

Every journey returned can be travelled. MCR, which uses neither shortcuts nor the rules for pairs of stops,
finds no journey that keeps the rules and is better.
"""

from typing import get_args

import numpy as np

from tripod.building.travel import Traveller, journeys_of
from tripod.bundle.bundle import Bundle, BundleDay
from tripod.core.arrays import NEVER, Int32Array
from tripod.core.errors import TripodError
from tripod.core.network import Places
from tripod.search.baselines.mcr import Core, Mcr
from tripod.search.queries import Algorithm, Options, Queries

_LONGEST_WAIT_SECONDS = 1800


def self_check(bundle: Bundle, queries: int = 100) -> None:
    """Verify every part, then spread this many queries over the distinct timetables. Raises `self_check_failed`."""
    bundle.load()
    traveller, core = Traveller(bundle), Core.of(bundle.streets.graph)
    random = np.random.default_rng(int(bundle.version, 16))
    dates = {entry.searched: entry for entry in bundle.entries if entry.events}
    for day in map(bundle.open_day, dates.values()):
        sample = _sample(bundle, day, random, -(-queries // len(dates)))
        if failure := _first_failure(bundle, day, sample, traveller, core):
            query, problem = failure
            raise TripodError(
                "self_check_failed",
                f"Version {bundle.version} failed its self-check on {day.date} at second {sample.time[query]}, from"
                f" vertex {sample.origins.link_vertex[query]} to {sample.destinations.link_vertex[query]}"
                f" ({problem}): keep the current version, and report this with the input files.",
            )


def _sample(bundle: Bundle, day: BundleDay, random: np.random.Generator, count: int) -> Queries:
    """Busy stops and hours are drawn more often. Every fourth end lies anywhere on the streets."""
    timetable = day.search.timetable

    def places(events: Int32Array) -> Places:
        anywhere = random.integers(bundle.streets.graph.vertex_count, size=count)
        return Places.at_vertices(np.where(random.random(count) < 0.25, anywhere, timetable.event_stop[events]))

    starts, ends = random.integers(len(timetable.event_stop), size=(2, count), dtype=np.int32)
    time = timetable.event_departure[starts] - random.integers(_LONGEST_WAIT_SECONDS, size=count)
    return Queries(places(starts), places(ends), np.full(count, NEVER, np.int32), time.clip(min=0).astype(np.int32))


def _first_failure(
    bundle: Bundle, day: BundleDay, sample: Queries, traveller: Traveller, core: Core
) -> tuple[int, str] | None:
    answers = {algorithm: day.searcher.search(sample, Options(algorithm)) for algorithm in get_args(Algorithm)}
    baseline = Mcr(core, day.search.timetable, bundle.rules.change_seconds).search(sample)
    asked = (sample.origins.link_vertex, sample.destinations.link_vertex, sample.time)
    for query, (origin, destination, time) in enumerate(zip(*asked, strict=True)):
        for algorithm, found in answers.items():
            for journey in journeys_of(found, query):
                if fault := traveller.fault(day, origin, destination, time, journey):
                    return query, f"a journey of {algorithm} {fault}"
        full = list(journeys_of(answers["mctb"], query))
        for journey in journeys_of(baseline, query):
            if traveller.keeps_gaps(day, journey) and not any(own.is_as_good_as(journey) for own in full):
                return query, f"mctb misses a journey that arrives at second {journey.arrival}"
    return None

"""How cost grows from a city to a country, on copies of Porto laid on a grid (see `town_grid`)."""

import json
import sys
from collections.abc import Iterator
from typing import Any

from benchmarks.figures import Figure
from benchmarks.plain_network import network_file
from benchmarks.workbench import GIGABYTE, Workbench, run

STEPS = {
    "hierarchy": "hierarchy_seconds",
    "pass 1": "first_pass_seconds",
    "pass 2": "second_pass_seconds",
    "augmenting": "day_seconds",
}


def towns(bench: Workbench) -> Iterator[Figure]:
    """16 towns over one, on one thread: shortcuts for each town, and a query within one town."""
    side = 2 if bench.smoke else 4
    one, many = _measure(bench, [1, side], ["bm-tb"], threads=1, near=bench.count(500))
    count = side * side
    for name, key, target in (
        ("Shortcuts", "shortcut_seconds", 1.35),
        ("Pass 1", "first_pass_seconds", None),
        ("Pass 2", "second_pass_seconds", None),
    ):
        yield Figure(f"{name}, one town", one[key], "s")
        yield Figure(f"{name} for each town, {count} towns over one", many[key] / count / one[key], "x", target)
    alone, among = (report["bm-tb near"]["mean_ms"] for report in (one, many))
    yield Figure("bm-tb, one town", alone, "ms")
    yield Figure(f"bm-tb within one town, {count} towns over one", among / alone, "x", at_most=1.4)


def across(bench: Workbench) -> Iterator[Figure]:
    """Queries across 9 towns: McTB's answers beside those of MCR, which uses no shortcuts. Not a timing."""
    side, count = (2, 10) if bench.smoke else (3, 30)
    [report] = _measure(bench, [side], ["mctb", "mcr"], far=count)
    pairs = zip(report["mctb far"]["answers"], report["mcr far"]["answers"], strict=True)
    wrong = sum(sorted(ours) != sorted(theirs) for ours, theirs in pairs)
    yield Figure(f"Of {count} queries across {side * side} towns, mctb differs from mcr", wrong, "", at_most=0)


def country(bench: Workbench) -> Iterator[Figure]:
    """100 towns on two threads: time, memory, and queries within one town and across the country."""
    side, algorithms = 2 if bench.smoke else 10, ["mctb", "bm-tb"]
    [report], name = _measure(bench, [side], algorithms, near=bench.count(300), far=36), f"{side * side} towns"
    for what, key in (("stops", "stops"), ("vertices", "vertices"), ("stop events", "events")):
        yield Figure(f"{name}, {what}", report[key], "")
    yield Figure(f"{name}, shortcuts", report["shortcuts"], "")
    yield from (Figure(f"{name}, {step}", report[key], "s") for step, key in STEPS.items())
    minutes = sum(report[key] for key in ("grouping_seconds", *STEPS.values())) / 60
    yield Figure(f"{name}, all preprocessing, two threads", minutes, "min", at_most=25)
    yield Figure(f"{name}, peak memory", report["peak_bytes"] / GIGABYTE, "GB", at_most=14)
    for algorithm in algorithms:
        for kind, where in (("near", "within one town"), ("far", "across the country")):
            result = report[f"{algorithm} {kind}"]
            yield Figure(f"{name}, {algorithm} {where}", result["mean_ms"], "ms")
            yield Figure(f"{name}, {algorithm} {where}, journeys", result["journeys"], "")


def _measure(
    bench: Workbench, sides: list[int], algorithms: list[str], threads: int = 2, near: int = 0, far: int = 0
) -> list[dict[str, Any]]:
    town, listed = network_file(bench, bench.porto), ",".join(map(str, sides))
    done = run(sys.executable, "-m", "benchmarks.country_run", town, listed, threads, near, far, *algorithms)
    return [report | {"peak_bytes": done.peak_bytes} for report in json.loads(done.output)]

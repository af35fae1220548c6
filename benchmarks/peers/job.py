"""A peer's job, as the driver describes it on the command line."""

import csv
import json
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

Point = tuple[float, float]


class Job(NamedTuple):
    feeds: list[str]
    osm: str
    date: str
    report: str  # the JSON file to write
    requests: str | None = None  # CSV files, as Tripod reads them
    places: str | None = None
    window: int | None = None  # minutes of departures for the matrix, which only cafein offers

    def do(
        self,
        build: Callable[[], Any],
        route: Callable[[Any, Point, Point, str], object],
        matrix: Callable[[Any, list[Point], str], object],
    ) -> None:
        """Time the peer's three functions. Imports and start-up are left out, in the peer's favour."""
        network, seconds = _timed(build)
        report = {"build_seconds": seconds}
        if self.requests:
            rows = [(_point(row, "from_"), _point(row, "to_"), row["depart"]) for row in _rows(self.requests)]
            answers, seconds = _timed(lambda: [route(network, *row) for row in rows])
            report |= {"request_seconds": seconds / len(rows), "answers": answers}
        if self.places:
            points = [_point(row) for row in _rows(self.places)]
            report["matrix_seconds"] = _timed(lambda: matrix(network, points, f"{self.date}T08:00:00"))[1]
        Path(self.report).write_text(json.dumps(report, default=str))


def read_job() -> Job:
    return Job(**json.loads(sys.argv[1]))


def _timed(work: Callable[[], Any]) -> tuple[Any, float]:
    started = time.perf_counter()
    return work(), time.perf_counter() - started


def _rows(path: str) -> list[dict[str, str]]:
    return list(csv.DictReader(Path(path).read_text().splitlines()))


def _point(row: dict[str, str], prefix: str = "") -> Point:
    return float(row[f"{prefix}lat"]), float(row[f"{prefix}lon"])

"""What a benchmark reports, as JSON and as a table."""

import json
import os
import platform
import re
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple


class Figure(NamedTuple):
    measure: str
    value: float
    unit: str
    at_most: float | None = None
    at_least: float | None = None

    def for_stand_in(self, city: str) -> "Figure":
        """Without the real cities' names, and without the targets, which were set for them. Checks stay."""
        measure = re.sub("Porto|New York", lambda _: city, self.measure)
        return Figure(measure, self.value, self.unit, 0 if self.at_most == 0 else None)


Results = dict[str, list[Figure]]  # by section


def load_results(path: Path) -> Results:
    """Earlier runs, so that repeating one section keeps the others."""
    sections = json.loads(path.read_text())["sections"] if path.exists() else {}
    return {name: [Figure(**figure) for figure in figures] for name, figures in sections.items()}


def save_results(path: Path, results: Results) -> None:
    machine = {"platform": platform.platform(), "cores": len(os.sched_getaffinity(0))}
    sections = {name: [figure._asdict() for figure in figures] for name, figures in results.items()}
    path.write_text(json.dumps({"machine": machine, "sections": sections}, indent=1))


def markdown(figures: Iterable[Figure]) -> str:
    rows = [f"| {f.measure} | {amount(f.value, f.unit)} | {_target(f)} |" for f in figures]
    return "\n".join(["| Measure | Result | Target |", "|---|--:|---|", *rows])


def amount(value: float, unit: str) -> str:
    """To three digits, or whole."""
    number = f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"
    return number + (unit if unit[:1] in "x%" else f" {unit}")


def _target(figure: Figure) -> str:
    if figure.at_most is not None:
        met, text = figure.value <= figure.at_most, f"at most {amount(figure.at_most, figure.unit)}"
    elif figure.at_least is not None:
        met, text = figure.value >= figure.at_least, f"at least {amount(figure.at_least, figure.unit)}"
    else:
        return ""
    return text if met else f"{text}: **missed**"

"""Writing a long table part by part, for the commands that answer files."""

import warnings
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import polars as pl

from tripod.core.errors import TripodError
from tripod.tables.notices import TripodWarning
from tripod.tables.output import open_table
from tripod.tables.sources import count_rows
from tripod_services.cli.progress import progress_bars
from tripod_services.cli.terminal import inert, stderr


def protect_inputs(out: Path, *inputs: Path | None) -> None:
    """Refuse to write over what is being read."""
    if out.exists() and any(path and path.exists() and out.samefile(path) for path in inputs):
        raise TripodError("invalid_request", f"{out} is also an input, and would be lost: choose another --out.")


@contextmanager
def plain_warnings() -> Iterator[None]:
    """Print Tripod's warnings as sentences, without Python's file and line."""
    with warnings.catch_warnings():
        show = warnings.showwarning

        def plainly(message: Warning | str, category: type[Warning], *where: Any) -> None:
            if issubclass(category, TripodWarning):
                stderr.print(f"warning: {inert(str(message))}", style="yellow", soft_wrap=True)
            else:
                show(message, category, *where)

        warnings.simplefilter("default", TripodWarning)
        warnings.showwarning = plainly  # type: ignore[assignment]
        yield


def write_parts(
    parts: Iterable[tuple[int, pl.DataFrame]], source: Path | int, out: Path, stage: str, geometry: str | None = None
) -> None:
    """Each part comes with the number of rows that it covers of `source`, which is a file or its number of rows.

    Ends by saying which rows are not ok. `geometry` is as for `open_table`.
    """
    written, failures, examples = 0, Counter[str](), dict[str, str]()
    total = source if isinstance(source, int) else count_rows(source)
    with (
        plain_warnings(),
        open_table(out, geometry) as write,
        progress_bars() as progress,
        progress(stage, total or None) as advance,
    ):
        for done, table in parts:
            write(table)
            advance(done)
            written += len(table)
            failed = table.select(pl.col("^(status|message)$")).filter(pl.col("status") != "ok")
            for (status,), rows in failed.group_by("status"):
                failures[status] += len(rows)
                examples.setdefault(status, f", such as: {inert(rows['message'][0])}" if "message" in rows else ".")
    stderr.print(f"Wrote {written:,} rows to {inert(str(out))}.", soft_wrap=True)
    for status, count in failures.most_common():
        stderr.print(f"{count:,} with status {status}{examples[status]}", style="yellow", soft_wrap=True)

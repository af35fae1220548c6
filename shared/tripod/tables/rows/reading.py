"""The rows of a table, with an id each and every known column."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import chain

import polars as pl

from tripod.core.errors import TripodError
from tripod.tables.columns import Spellings
from tripod.tables.formats.chunk import INVALID, Chunk
from tripod.tables.rows.checks import MISSING
from tripod.tables.rows.ids import Numbering
from tripod.tables.sources import Source, can_be_read_twice, read_chunks, source_name

Need = tuple[list[str], list[str]]  # a table must have one of these two sets of columns


def place_columns(end: str) -> Need:
    return [f"{end}lat", f"{end}lon"], [f"{end}stop"]


def read_rows(
    source: Source, role: str, spellings: Spellings, needs: Sequence[Need], arrange: Callable[[Chunk], Chunk]
) -> Iterator[Chunk]:
    """Check the columns at once, then read as the chunks are consumed: at least one, and no other that is empty.

    `arrange` derives a chunk's standard columns from those that stand in for them.
    """
    name = source_name(source, role)

    def read() -> Iterator[Chunk]:
        return map(arrange, read_chunks(source, spellings, role))

    chunks = read()
    first = next(chunks, None)
    for one, other in needs:
        if first is None or not any(set(columns) <= set(first.rows.columns) for columns in (one, other)):
            names = ", ".join(repr(name[:40]) for name in first.names[:12] if name) if first else ""
            raise TripodError(
                INVALID,
                f"{name} needs the column{'s' * (len(one) > 1)} {' and '.join(one)}, or {other[0]}, "
                f"but has {names or 'no named columns'}; name them in its first row.",
            )
    assert first is not None
    complete = partial(_complete, spellings, Numbering(name, read if can_be_read_twice(source) else None))

    def completed() -> Iterator[Chunk]:
        empty = True
        for chunk in chain([first], chunks):
            if chunk.rows.height:
                empty = False
                yield complete(chunk)
        if empty:
            yield complete(first)

    return completed()


def _complete(spellings: Spellings, numbering: Numbering, chunk: Chunk) -> Chunk:
    absent = {name: pl.lit(None, pl.String) for name in [*spellings.values(), "problem"] if name not in chunk.rows}
    values = pl.exclude("^.*(id|stop)$").replace(MISSING, None)
    return chunk._replace(rows=chunk.rows.with_columns(**absent).with_columns(values, numbering.ids(chunk)))

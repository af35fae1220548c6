"""Tables of places, for a matrix and the analyses."""

from collections.abc import Iterator, Sequence

import polars as pl

from tripod.core.errors import TripodError
from tripod.tables.columns import name_key
from tripod.tables.formats.chunk import GIVEN_ID, INVALID, Chunk
from tripod.tables.rows.amounts import read_amounts
from tripod.tables.rows.checks import MISSING, PLACE_WORDS, checked, place_checks, place_values
from tripod.tables.rows.reading import place_columns, read_rows
from tripod.tables.sources import Source, source_name

SPELLINGS = {name_key(word): part for part, words in PLACE_WORDS.items() for word in words} | {
    "id": "id",
    "stopid": "stop_id",
    "stoplat": "lat",
    "stoplon": "lon",
}


def read_places(source: Source, role: str = "") -> Iterator[pl.DataFrame]:
    """Places from a file or a frame: `id` as text, `lat`, `lon`, `stop` and `problem`.

    `stop_here` names a stop that is said to lie at the row's coordinates, as in a feed's stops.txt.
    """
    return (_parse(chunk.rows) for chunk in read_rows(source, role, SPELLINGS, [place_columns("")], _arrange))


def read_all_places(source: Source, role: str, amounts: Sequence[str] = ()) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The same in one frame, with `id` in the type that it came in; and the numbers in the columns named `amounts`."""
    name = source_name(source, role)
    columns = {name_key(amount): f"amount {number}" for number, amount in enumerate(amounts)}
    if len(columns) < len(amounts) or columns.keys() & SPELLINGS.keys():
        raise TripodError("invalid_request", "Name each column of opportunities once, and not an id or a place.")
    present: set[str] = set()

    def arrange(chunk: Chunk) -> Chunk:
        chunk = _arrange(chunk)
        present.update(chunk.rows.columns)
        return chunk

    chunks = list(read_rows(source, role, SPELLINGS | columns, [place_columns("")], arrange))
    for amount, column in zip(amounts, columns.values(), strict=True):
        if column not in present:
            names = ", ".join(repr(name[:40]) for name in chunks[0].names[:30] if name)
            raise TripodError(INVALID, f"{name} has no column {amount!r}; choose among {names}.")
    text = pl.concat((chunk.rows for chunk in chunks), how="diagonal_relaxed")
    places = _parse(text)
    if GIVEN_ID in text and (given := text[GIVEN_ID]).dtype not in (pl.String, pl.Null):
        made_up = places["id"].cast(given.dtype, strict=False) if given.dtype.is_numeric() else None
        places = places.with_columns(id=pl.coalesce(given, made_up))
    elif "id" not in present:
        places = places.with_columns(pl.col("id").cast(pl.Int64))
    cells = text.select(pl.col(column).alias(amount) for amount, column in zip(amounts, columns.values(), strict=True))
    return places, pl.DataFrame([read_amounts(column, places["id"], chunks[0].separator, name) for column in cells])


def _arrange(chunk: Chunk) -> Chunk:
    """A `stop_id` alone is the place. Beside coordinates it describes them, and serves as the id."""
    rows, stop = chunk.rows, pl.col("stop_id")
    if "stop_id" not in rows:
        return chunk
    given = [pl.col("stop")] if "stop" in rows else []
    if "lat" not in rows or "lon" not in rows:
        rows = rows.with_columns(stop=pl.coalesce(*given, stop)).drop("stop_id")
        return chunk._replace(rows=rows if "id" in rows else rows.drop(GIVEN_ID, strict=False))
    unlocated = pl.all_horizontal(pl.col("lat", "lon").replace(MISSING, None).is_null())
    rows = rows.with_columns(stop=pl.coalesce(*given, pl.when(unlocated).then(stop)))
    is_stops_file = any(name_key(name) == "stoplat" for name in chunk.names)
    ids = stop if is_stops_file else pl.when(~unlocated).then(stop)
    return chunk._replace(rows=rows if "id" in rows else rows.with_columns(id=ids))


def _parse(text: pl.DataFrame) -> pl.DataFrame:
    return checked(text, [*place_values(text, ""), text["stop_id"].alias("stop_here")], place_checks(""))

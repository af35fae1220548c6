"""Request tables, as frames with fixed columns."""

from collections.abc import Iterator

import polars as pl

from tripod.tables.columns import name_key
from tripod.tables.formats.chunk import Chunk
from tripod.tables.rows.checks import MISSING, PLACE_WORDS, checked, place_checks, place_values, too_long, unreadable
from tripod.tables.rows.moments import TIME_PARTS, with_whole_times
from tripod.tables.rows.reading import place_columns, read_rows
from tripod.tables.rows.strays import Strays
from tripod.tables.sources import Source, source_name
from tripod.tables.values import booleans, numbers, whole_numbers

CHUNK_ROWS = 8192
END_WORDS = {"from_": ("from", "origin"), "to_": ("to", "destination")}
TIMES = ("depart", "arrive", "expires_at")
SLACKS = ("arrival_slack", "trip_slack")
COUNTS = ("window_minutes", "max_trips", "max_street_seconds")
SWITCHES = ("live", "shortlist")
OPTIONS = ("algorithm", "profile", *SLACKS, *COUNTS, *SWITCHES)

SPELLINGS = {name_key(name): name for name in ("id", *TIMES, *sorted(TIME_PARTS), *OPTIONS)} | {
    name_key(prefix + word): end + part
    for end, prefixes in END_WORDS.items()
    for prefix in prefixes
    for part, words in PLACE_WORDS.items()
    for word in words
}


def read_requests(source: Source, chunk_rows: int = CHUNK_ROWS) -> Iterator[pl.DataFrame]:
    """Requests from a file or a frame. Times stay text, since reading them takes the timetable's zone.

    A row that cannot be used stays in its place, with the reason in the column `problem`.
    """
    needs = [*map(place_columns, END_WORDS), (["depart"], ["arrive"])]
    chunks = read_rows(source, "", SPELLINGS, needs, _arrange)
    strays = Strays(source_name(source), SPELLINGS, (*OPTIONS, "expires_at"))

    def frames() -> Iterator[pl.DataFrame]:
        for chunk in chunks:
            strays.check(chunk.names)
            rows = _parse(chunk.rows)
            yield from rows.iter_slices(chunk_rows) if rows.height else [rows]

    return frames()


def _arrange(chunk: Chunk) -> Chunk:
    parts = (pl.col(name).replace(MISSING, None) for name in chunk.rows.columns if name in TIME_PARTS)
    return chunk._replace(rows=with_whole_times(chunk.rows.with_columns(parts)))


def _parse(text: pl.DataFrame) -> pl.DataFrame:
    depart, arrive = pl.col("depart").is_not_null(), pl.col("arrive").is_not_null()
    values = [
        *(value for end in END_WORDS for value in place_values(text, end)),
        *text.select(TIMES),
        text["algorithm"].str.to_lowercase(),
        *(numbers(text[name]) for name in SLACKS),
        *(whole_numbers(text[name]) for name in COUNTS),
        *(booleans(text[name]) for name in SWITCHES),
        text["profile"],
    ]
    checks = [
        *(check for end in END_WORDS for check in place_checks(end)),
        (depart & arrive, "The row has both depart and arrive; keep one."),
        (~depart & ~arrive, "The row has no time; fill in depart or arrive."),
        *(unreadable(name, "a number like 1.25") for name in SLACKS),
        *(unreadable(name, "a whole number in plain digits") for name in COUNTS),
        *(unreadable(name, "true or false") for name in SWITCHES),
        too_long("profile"),
    ]
    return checked(text, values, checks)

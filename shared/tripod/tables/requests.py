"""Request files and the place files of a matrix, as frames with fixed columns.

A row that cannot be used stays in its place, with the reason in the column `problem`.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import chain

import polars as pl

from tripod.core.errors import TripodError
from tripod.core.limits import MAX_ID_LENGTH
from tripod.tables.columns import Spellings, name_key
from tripod.tables.sources import INVALID, Source, read_chunks, source_name
from tripod.tables.values import booleans, numbers, whole_numbers

CHUNK_ROWS = 8192
PLACE_WORDS = {"lat": ("lat", "latitude"), "lon": ("lon", "lng", "long", "longitude"), "stop": ("stop", "stop_id")}
END_WORDS = {"from_": ("from", "origin"), "to_": ("to", "destination")}
TIMES = ("depart", "arrive", "expires_at")
SLACKS = ("arrival_slack", "trip_slack")
COUNTS = ("window_minutes", "max_trips", "max_street_seconds")
SWITCHES = ("live", "shortlist")
OPTIONS = ("algorithm", "profile", *SLACKS, *COUNTS, *SWITCHES)
MISSING = ["NA", "NaN", "nan", "NULL", "null"]  # how R, pandas and databases write an empty cell

PLACE_SPELLINGS = {"id": "id", "stoplat": "lat", "stoplon": "lon"} | {
    name_key(word): part for part, words in PLACE_WORDS.items() for word in words
}
REQUEST_SPELLINGS = {name_key(name): name for name in ("id", *TIMES, *OPTIONS)} | {
    name_key(prefix + word): end + part
    for end, prefixes in END_WORDS.items()
    for prefix in prefixes
    for part, words in PLACE_WORDS.items()
    for word in words
}

Check = tuple[pl.Expr, pl.Expr | str]  # which rows fail, and what to tell them
Parse = Callable[[pl.DataFrame], pl.DataFrame]


def read_requests(source: Source, chunk_rows: int = CHUNK_ROWS) -> Iterator[pl.DataFrame]:
    """Requests from a file or a frame. Times stay text, since reading them takes the timetable's zone."""
    needs = [*map(_place_columns, END_WORDS), (["depart"], ["arrive"])]
    return _read(source, REQUEST_SPELLINGS, needs, _parse_requests, chunk_rows)


def read_places(source: Source, chunk_rows: int = CHUNK_ROWS) -> Iterator[pl.DataFrame]:
    """Places from a file or a frame: `id`, `lat`, `lon`, `stop` and `problem`."""
    return _read(source, PLACE_SPELLINGS, [_place_columns("")], _parse_places, chunk_rows)


def _read(
    source: Source, spellings: Spellings, needs: Sequence[tuple[list[str], list[str]]], parse: Parse, chunk_rows: int
) -> Iterator[pl.DataFrame]:
    """Check at once that the table has one of each need's two sets of columns, then parse it as it is consumed."""
    chunks = read_chunks(source, spellings)
    first = next(chunks, None)
    for one, other in needs:
        if first is None or not any(set(columns) <= set(first.rows.columns) for columns in (one, other)):
            names = ", ".join(repr(name[:40]) for name in first.names[:12] if name) if first else ""
            raise TripodError(
                INVALID,
                f"{source_name(source)} needs the column{'s' * (len(one) > 1)} {' and '.join(one)}, or {other[0]}, "
                f"but has {names or 'no named columns'}; name them in its first row.",
            )
    assert first is not None
    absent = dict.fromkeys([*spellings.values(), "problem"], pl.lit(None, pl.String))

    def parsed(rows: pl.DataFrame, done: int) -> pl.DataFrame:
        rows = rows.with_columns(**{name: null for name, null in absent.items() if name not in rows})
        number = pl.int_range(done + 1, pl.len() + done + 1, dtype=pl.Int64).cast(pl.String)
        values = pl.exclude("id", "^.*stop$").replace(MISSING, None)
        return parse(rows.with_columns(values, pl.col("id").fill_null(number)))

    def frames() -> Iterator[pl.DataFrame]:
        done = 0
        for chunk in chain([first], chunks):
            if chunk.rows.height:
                yield from parsed(chunk.rows, done).iter_slices(chunk_rows)
                done += chunk.rows.height
        if not done:
            yield parsed(first.rows, 0)

    return frames()


def _place_columns(end: str) -> tuple[list[str], list[str]]:
    return [f"{end}lat", f"{end}lon"], [f"{end}stop"]


def _parse_requests(text: pl.DataFrame) -> pl.DataFrame:
    depart, arrive = pl.col("depart").is_not_null(), pl.col("arrive").is_not_null()
    values = [
        *(value for end in END_WORDS for value in _place_values(text, end)),
        *text.select(TIMES),
        text["algorithm"].str.to_lowercase(),
        *(numbers(text[name]) for name in SLACKS),
        *(whole_numbers(text[name]) for name in COUNTS),
        *(booleans(text[name]) for name in SWITCHES),
        text["profile"],
    ]
    checks = [
        *(check for end in END_WORDS for check in _place_checks(end)),
        (depart & arrive, "The row has both depart and arrive; keep one."),
        (~depart & ~arrive, "The row has no time; fill in depart or arrive."),
        *(_unreadable(name, "a number like 1.25") for name in SLACKS),
        *(_unreadable(name, "a whole number in plain digits") for name in COUNTS),
        *(_unreadable(name, "true or false") for name in SWITCHES),
        _too_long("profile"),
    ]
    return _checked(text, values, checks)


def _parse_places(text: pl.DataFrame) -> pl.DataFrame:
    return _checked(text, _place_values(text, ""), _place_checks(""))


def _place_values(text: pl.DataFrame, end: str) -> list[pl.Series]:
    lat, lon, stop = (text[end + part] for part in PLACE_WORDS)
    # NA can be a stop's id, so it only stands for an empty cell beside coordinates.
    stop = stop.set(stop.is_in(MISSING).fill_null(False) & lat.is_not_null(), None)
    return [numbers(lat), numbers(lon), stop.str.strip_prefix("stop:")]


def _place_checks(end: str) -> list[Check]:
    lat, lon, stop = (pl.col(end + part) for part in PLACE_WORDS)
    pair = f"{end}lat and {end}lon"
    return [
        *(_unreadable(end + part, "degrees like 41.15") for part in ("lat", "lon")),
        (stop.is_null() & (lat.is_null() | lon.is_null()), f"The row lacks a place; fill in {pair}, or {end}stop."),
        (stop.is_not_null() & (lat.is_not_null() | lon.is_not_null()), f"Give {pair}, or {end}stop, but not both."),
        (
            lat.abs().is_between(90, 180, closed="right") & (lon.abs() <= 90),
            pl.format(f"{end}lat is {{}}, but a latitude is from -90 to 90; are {pair} swapped?", lat),
        ),
        (
            (lat.abs() > 90) | (lon.abs() > 180),
            pl.format(f"{pair} are {{}} and {{}}, which is not on Earth; give degrees (WGS 84).", lat, lon),
        ),
        _too_long(f"{end}stop"),
    ]


def _unreadable(name: str, wanted: str) -> Check:
    typed = pl.col(f"typed {name}")
    return typed.is_not_null() & pl.col(name).is_null(), pl.format(
        f"{name} is '{{}}'; write {wanted}.", typed.str.head(40)
    )


def _too_long(name: str) -> Check:
    return pl.col(name).str.len_chars() > MAX_ID_LENGTH, f"{name} has over {MAX_ID_LENGTH:,} characters; shorten it."


def _checked(text: pl.DataFrame, values: list[pl.Series], checks: list[Check]) -> pl.DataFrame:
    """The id, the values, and the first problem of each row."""
    rows = text.select(pl.all().name.prefix("typed "), "id").with_columns(values)
    checks = [_too_long("id"), *checks]
    failures = rows.select(failed.alias(str(index)) for index, (failed, _) in enumerate(checks))
    messages = (
        pl.when(failed).then(pl.lit(message) if isinstance(message, str) else message)
        for (failed, message), found in zip(checks, failures, strict=True)
        if found.any()  # formatting a message for every row would cost more than the parsing
    )
    problem = pl.coalesce("typed problem", *messages)
    return rows.select(pl.col("id").str.head(MAX_ID_LENGTH), *(value.name for value in values), problem=problem)

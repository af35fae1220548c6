"""Times that a table keeps in two columns, a date and a time of day."""

from collections.abc import Collection

import polars as pl

# For each end, the columns that may hold its date and its time of day, best first.
DATES = {"depart": ("depart_date", "departure_date", "date"), "arrive": ("arrive_date", "arrival_date", "date")}
CLOCKS = {"depart": ("depart_time", "departure_time"), "arrive": ("arrive_time", "arrival_time")}
TIME_PARTS = frozenset({"time", *(name for names in (*DATES.values(), *CLOCKS.values()) for name in names)})
CLOCK = r"^[0-9]{1,2}:[0-9]{2}"
# Spreadsheets and pandas keep a date as its midnight.
MIDNIGHT = r"[T ]00:00(:00(\.0+)?)?(Z|[+-][0-9]{2}:[0-9]{2})?$"


def time_columns(columns: Collection[str]) -> dict[str, str]:
    """The column that holds `depart`, `arrive` or each. Columns of those very names leave all others unread."""
    own = {end: end for end in CLOCKS if end in columns}
    clocks = {end: name for end, names in CLOCKS.items() for name in reversed(names) if name in columns}
    plain = {"depart": "time"} if "time" in columns and any(date in columns for date in DATES["depart"]) else {}
    return own or clocks or plain


def with_whole_times(rows: pl.DataFrame) -> pl.DataFrame:
    """With `depart` and `arrive` from wherever the table keeps them, and a date before each bare time of day."""
    times = {}
    for end, name in time_columns(rows.columns).items():
        times[end] = clock = pl.col(name)
        if dates := [date for date in DATES[end] if date in rows]:
            date = pl.coalesce(dates).str.replace(MIDNIGHT, "")
            date = date.str.replace(r"^([0-9]{4})([0-9]{2})([0-9]{2})$", "$1-$2-$3")
            dated = pl.concat_str(date, clock, separator=" ", ignore_nulls=True)
            times[end] = pl.when(clock.str.contains(CLOCK)).then(dated).otherwise(clock)
    return rows.with_columns(**times)

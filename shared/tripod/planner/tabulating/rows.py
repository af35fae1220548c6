"""The rows of a request table as messages, for sending them to a worker."""

from typing import Any

import polars as pl

from tripod.core.errors import TripodError
from tripod.planner.messages.request import SearchOptions, validate

OPTION_COLUMNS = tuple(SearchOptions.model_fields)


def row_options(row: dict[str, Any]) -> SearchOptions:
    """A row's options, where an empty cell means the default."""
    return validate(SearchOptions, {name: row[name] for name in OPTION_COLUMNS if row[name] is not None})


def row_requests(rows: pl.DataFrame) -> list[dict[str, Any] | TripodError]:
    """For each row that `read_requests` gave: its request without an id, or why it has none."""
    return [_request(row) for row in rows.iter_rows(named=True)]


def _request(row: dict[str, Any]) -> dict[str, Any] | TripodError:
    if row["problem"] is not None:
        return TripodError("invalid_request", row["problem"])
    given = {name: row[name] for name in ("depart", "arrive", "expires_at", *OPTION_COLUMNS) if row[name] is not None}
    return {"origin": _place(row, "from_"), "destination": _place(row, "to_"), **given}


def _place(row: dict[str, Any], prefix: str) -> dict[str, Any]:
    fields = ("lat", "lon") if row[f"{prefix}stop"] is None else ("stop",)
    return {field: row[prefix + field] for field in fields}

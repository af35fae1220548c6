"""The origins or destinations of an analysis."""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
import polars as pl
from pydantic import BaseModel

from tripod.core.arrays import Int64Array
from tripod.core.errors import TripodError
from tripod.planner.messages.request import End, parse_place, validate
from tripod.planner.searching.dispatch import Dispatcher
from tripod.planner.searching.ends import Role
from tripod.planner.tabulating.places import Located, locate_places
from tripod.streets.joining.snapping import Snapped
from tripod.tables.notices import warn

TEXT_COLUMNS = ("stop", "stop_here", "problem")
PLACE = re.compile(r"stop:.*|[-+\s0-9.]+,[-+\s0-9.]+", re.IGNORECASE | re.DOTALL)


class _Origin(BaseModel, defer_build=True):
    origin: End


class Block(NamedTuple):
    """Some consecutive origins."""

    outcomes: pl.DataFrame
    rows: Int64Array  # of those that were found, within the block
    snapped: Snapped


def locate_all(dispatcher: Dispatcher, places: pl.DataFrame, role: Role) -> Located:
    """An analysis has no column for messages, so the reasons why places are left out come as warnings."""
    located = locate_places(dispatcher, places, role)
    refused = located.outcomes.filter(pl.col("status") != "ok").group_by("status", maintain_order=True)
    for status, count, example, message in refused.agg(pl.len(), pl.first("id"), pl.first("message")).rows():
        warn(f"Cannot use {count:,} of the {len(places):,} {role}s ({status}), such as the id {example}. {message}")
    return located


def is_one_place(origins: object) -> bool:
    """As `route` takes it, and not a table or its path."""
    return isinstance(origins, tuple | list | Mapping) or (isinstance(origins, str) and bool(PLACE.fullmatch(origins)))


def locate_one(dispatcher: Dispatcher, origin: object) -> Located:
    """It has the id 1. Raises if it cannot be used, since nothing else is asked."""
    given = validate(_Origin, {"origin": parse_place(origin)}).origin.model_dump()
    schema = {"id": pl.Int64, "lat": pl.Float64, "lon": pl.Float64} | dict.fromkeys(TEXT_COLUMNS, pl.String)
    located = locate_places(dispatcher, pl.DataFrame([given | {"id": 1}], schema), "origin")
    if not len(located.rows):
        raise TripodError(*located.outcomes.select("status", "message").row(0))
    return located


def blocks(origins: Located, size: int) -> Iterator[Block]:
    """At least one."""
    for start in range(0, max(1, len(origins.outcomes)), size):
        found = np.arange(*origins.rows.searchsorted([start, start + size]))
        yield Block(origins.outcomes.slice(start, size), origins.rows[found] - start, origins.ends.snapped.take(found))

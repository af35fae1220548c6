"""Rows of a JSON Lines file. Each line is parsed alone, so a broken one spoils no other."""

import json
import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Any

import orjson
import polars as pl

from tripod.core.errors import TripodError
from tripod.tables.columns import Spellings, recognise
from tripod.tables.decoding import Text
from tripod.tables.formats.chunk import GIVEN_ID, Chunk
from tripod.tables.values import trimmed

NOT_A_NUMBER = re.compile(rb'(?<!\\)":\s*NaN')  # not JSON, but what Python writes for a missing number
IDS = ("id", "stop", "stop_id", "from_stop", "to_stop")

Fields = dict[str, Any]


class Digits(str):
    """A number as it was written."""


def read_json_lines(text: Text, spellings: Spellings) -> Iterator[Chunk]:
    """A chunk for each block that has rows. It has the known fields of all rows so far."""
    number, objects = 0, Objects(spellings)
    for block in text:
        lines = block.split(b"\n")[:-1]
        rows = [_row(objects, line, at) for at, line in enumerate(lines, number + 1) if line.strip()]
        number += len(lines)
        if rows:
            yield objects.chunk(rows)._replace(may_gain_columns=True)


def exact_json(data: bytes | str) -> Any:
    """With each number as its `Digits`, since a float rounds a long id."""
    return json.loads(data, parse_int=Digits, parse_float=Digits, parse_constant=lambda w: None if w == "NaN" else w)


class Objects:
    """Turns JSON objects into rows."""

    def __init__(self, spellings: Spellings) -> None:
        self._names: dict[str, None] = {}  # since the last chunk
        self._schema = {"problem": pl.String}

        @lru_cache(maxsize=64)
        def columns_of(names: tuple[str, ...]) -> dict[str, int]:
            self._names |= dict.fromkeys(names)
            return recognise(names, spellings, lambda problem: TripodError("invalid_request", f"The row {problem}"))

        self._columns_of = columns_of

    def known(self, row: Fields) -> Fields:
        """The known fields, with `{"origin": {"lat": 1}}` as `{"origin.lat": 1}`, so that messages can be rows."""
        fields: Fields = {}
        for name, value in row.items():
            if isinstance(value, dict):
                fields |= {f"{name}.{part}": inner for part, inner in value.items()}
            else:
                fields[name] = value
        values = list(fields.values())
        try:
            return {name: values[at] for name, at in self._columns_of(tuple(fields)).items()}
        except TripodError as error:
            return {"problem": error.message}

    def chunk(self, rows: list[Fields]) -> Chunk:
        """Of what `known` gave."""
        self._schema |= dict.fromkeys(set().union(*rows), pl.String)
        texts = pl.DataFrame({name: [_text(row.get(name)) for row in rows] for name in self._schema}, self._schema)
        frame = texts.select(trimmed(pl.all()))
        if "id" in frame:
            frame = frame.with_columns(id=pl.when(pl.col("id").is_not_null()).then(texts["id"]))
            frame = frame.with_columns(_typed(frame["id"], (row.get("id") for row in rows)).alias(GIVEN_ID))
        names, self._names = list(self._names), {}
        return Chunk(frame, names)


def _row(objects: Objects, line: bytes, number: int) -> Fields:
    try:
        row = orjson.loads(NOT_A_NUMBER.sub(b'":null', line) if b"NaN" in line else line)
        if isinstance(row, dict):
            known = objects.known(row)
            is_rounded = any(isinstance(known.get(name), float) for name in IDS)
            return objects.known(exact_json(line)) if is_rounded else known
    except (ValueError, RecursionError):
        pass
    return {"problem": f"Line {number} is not a JSON object; write one whole object a line."}


def _typed(texts: pl.Series, values: Iterable[object]) -> pl.Series:
    """Whole numbers stay numbers, if all are."""
    numbers = texts.cast(pl.Int64, strict=False)
    has_text = any(type(value) is str and value.strip() for value in values)
    return texts if has_text or numbers.null_count() > texts.null_count() else numbers


def _text(value: object) -> str | None:
    if isinstance(value, list | dict):
        return "[...]"
    if isinstance(value, Digits):
        return re.sub(r"\.0+$", "", value)
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return None if value is None else str(value)

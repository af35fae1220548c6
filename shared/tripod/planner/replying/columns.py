"""Many objects of one kind as columns, from which they are written as plain data, msgpack or JSON."""

from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any, Literal, NamedTuple

import msgpack
import numpy as np
import orjson
from numpy.typing import NDArray

from tripod.core.arrays import BoolArray

Form = Literal["plain", "msgpack", "JSON"]
Integers = NDArray[np.integer]

WRITE: dict[Form, Callable[[Any], Any]] = {"plain": lambda value: value, "msgpack": msgpack.packb, "JSON": orjson.dumps}

_KEPT = 1 << 16
_SECONDS = [f"{second:02}" for second in range(60)]


class Glossary:
    """Numbered values that replies repeat. `words[form](number)` is one of them in that form."""

    def __init__(self, words: Mapping[Form, Callable[[int], Any]]) -> None:
        self.words = words

    @staticmethod
    def of(value: Callable[[int], Any]) -> "Glossary":
        def written(write: Callable[[Any], Any]) -> Callable[[int], Any]:
            return lambda number: write(value(number))

        return Glossary({form: written(write) for form, write in WRITE.items()})

    def remembered(self) -> "Glossary":
        return Glossary({form: lru_cache(_KEPT)(word) for form, word in self.words.items()})

    def followed_by(self, first: int, later: "Glossary") -> "Glossary":
        """With the values of `later` from the number `first` on."""

        def either(own: Callable[[int], Any], other: Callable[[int], Any]) -> Callable[[int], Any]:
            return lambda number: own(number) if number < first else other(number - first)

        return Glossary({form: either(word, later.words[form]) for form, word in self.words.items()})


class Column(NamedTuple):
    """A field of each object. Without a glossary, its values are numbers, none of them negative."""

    name: str | None  # None if each value is up to 15 fields, which the object takes as its own
    values: Integers
    glossary: Glossary | None = None
    where: BoolArray | None = None  # the objects that have the field, if not all do
    is_time: bool = False  # the values are Unix times, and the glossary has their minutes in ISO 8601


class Objects(NamedTuple):
    """At least one column, and perhaps a last field that lists other objects."""

    columns: list[Column]
    lists: "Lists | None" = None


class Lists(NamedTuple):
    """For each object, those from `first` up to `end`."""

    name: str
    members: Objects
    first: Integers
    end: Integers


def plain_objects(objects: Objects) -> list[dict[str, Any]]:
    """They share the values that come from glossaries."""
    made: list[dict[str, Any]] = [{} for _ in range(len(objects.columns[0].values))]
    for name, numbers, glossary, where, is_time in objects.columns:
        owners = made
        if where is not None:
            owners, numbers = [made[row] for row in where.nonzero()[0].tolist()], numbers[where]
        values = numbers.tolist()
        if glossary:
            values = plain_times(glossary, values) if is_time else map(glossary.words["plain"], values)
        for owner, value in zip(owners, values, strict=True):
            if name:
                owner[name] = value
            else:
                owner.update(value)
    if lists := objects.lists:
        members = plain_objects(lists.members)
        for owner, first, end in zip(made, lists.first.tolist(), lists.end.tolist(), strict=True):
            owner[lists.name] = members[first:end]
    return made


def plain_times(minutes: Glossary, times: list[int]) -> list[str]:
    minute = minutes.words["plain"]
    return [(text := minute(time // 60))[:17] + _SECONDS[time % 60] + text[19:] for time in times]

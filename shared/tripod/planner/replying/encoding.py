"""Columns as msgpack or JSON, byte for byte what those libraries would write of the plain objects.

Python encodes only the distinct words that a batch uses, most of which it remembers. Kernels do the rest.
"""

from functools import cache
from itertools import pairwise

import numpy as np

from tripod.core.arrays import Int64Array, offsets
from tripod.planner.replying.columns import WRITE, Column, Form, Glossary, Objects
from tripod.planner.replying.encoding_kernels import (
    ABSENT,
    FIELDS,
    LIST,
    NO_GLOSSARY,
    NUMBER,
    TIME,
    WORD,
    Texts,
    number_words,
    write_objects,
)

_NO_TEXTS = Texts(np.zeros(0, np.uint8), np.zeros(1, np.int64))


def encoded_objects(objects: Objects, form: Form) -> list[bytes]:
    data, first = _texts(objects, form)
    view, comma = data.data, form == "JSON"
    return [view[start : end - comma].tobytes() for start, end in pairwise(first.tolist())]


def _texts(objects: Objects, form: Form) -> Texts:
    columns, lists = objects
    cells = np.full((len(columns) + bool(lists), len(columns[0].values)), ABSENT, np.int64)
    for own, column in zip(cells, columns, strict=False):
        np.copyto(own, column.values, where=True if column.where is None else column.where)
    names, kinds, members = [column.name for column in columns], list(map(_kind, columns)), _NO_TEXTS
    if lists:
        names.append(lists.name)
        kinds.append(LIST)
        cells[-1] = lists.first.astype(np.int64) << 32 | lists.end
        members = _texts(lists.members, form)
    kind = np.array(kinds, np.int64)
    words = [_key(name, form) for name in names] + _words(columns, kind, cells, form)
    lengths = np.fromiter(map(len, words), np.uint32, len(words))
    joined = Texts(np.frombuffer(bytearray().join(words), np.uint8), offsets(lengths).astype(np.int64))
    return Texts(*write_objects(kind, cells, joined, members, form == "JSON"))


def _words(columns: list[Column], kind: Int64Array, cells: Int64Array, form: Form) -> list[bytes]:
    """Those that the cells use. The cells then count in this list, and not in their glossaries."""
    used: dict[Glossary, int] = {}
    glossary_of = [used.setdefault(c.glossary, len(used)) if c.glossary else NO_GLOSSARY for c in columns]
    numbers, first = number_words(kind, cells, np.array(glossary_of, np.int64), len(used))
    words: list[bytes] = []
    for glossary, (start, end) in zip(used, pairwise(first.tolist()), strict=True):
        words += map(glossary.words[form], numbers[start:end].tolist())
    return words


def _kind(column: Column) -> int:
    if column.glossary is None:
        return NUMBER
    return TIME if column.is_time else WORD if column.name else FIELDS


@cache
def _key(name: str | None, form: Form) -> bytes:
    return WRITE[form](name) + (b":" if form == "JSON" else b"") if name else b""

"""Writing objects as msgpack or JSON from a matrix of cells, `[column, object]`."""

from typing import NamedTuple

import numpy as np

from tripod.core.arrays import Int64Array, UInt8Array
from tripod.core.jit import kernel, step

# What a column's cells hold.
NUMBER = 0
WORD = 1  # the number of an encoded value
FIELDS = 2  # that of an encoded object, whose fields are taken over
TIME = 3  # 60 times that of an encoded minute, plus the second
LIST = 4  # the first member in the high 32 bits, and the end in the low ones
ABSENT = -(1 << 62)
NO_GLOSSARY = -1

_LOW_BITS = (1 << 32) - 1
_SPARE_BYTES = 24  # more than a number, a header or punctuation takes
_SECONDS_AT = len('"2023-09-11T08:00:')  # msgpack's header has the quote's length
_COMMA, _ZERO, _OPEN_LIST, _CLOSE_LIST, _OPEN_OBJECT, _CLOSE_OBJECT = b",0[]{}"
_FIXMAP, _FIXARRAY, _UINT8, _ARRAY16, _MAP16 = 0x80, 0x90, 0xCC, 0xDC, 0xDE


class Texts(NamedTuple):
    """Encoded values, end to end."""

    data: UInt8Array
    first: Int64Array  # text -> its first byte; one more entry ends the last text


@kernel
def number_words(
    kind: Int64Array, cells: Int64Array, glossary_of: Int64Array, glossary_count: int
) -> tuple[Int64Array, Int64Array]:
    """The distinct words used, glossary by glossary, and where each glossary's start. Cells become places in these."""
    numbers, first = np.empty(cells.size, np.int64), np.zeros(glossary_count + 1, np.int64)
    size = 1
    while size < 2 * cells.size:
        size *= 2
    slots = np.full(size, -1, np.int32)  # a hash table of places, in which those of earlier glossaries count as free
    count = 0
    for glossary in range(glossary_count):
        for column in range(len(glossary_of)):
            if glossary_of[column] != glossary:
                continue
            for row in range(cells.shape[1]):
                cell = cells[column, row]
                if cell == ABSENT:
                    continue
                number = cell // 60 if kind[column] == TIME else cell
                slot = (number * 0x9E3779B1 >> 8) & (size - 1)
                while slots[slot] >= first[glossary] and numbers[slots[slot]] != number:
                    slot = (slot + 1) & (size - 1)
                if slots[slot] < first[glossary]:
                    slots[slot], numbers[count] = count, number
                    count += 1
                cells[column, row] = 60 * slots[slot] + cell % 60 if kind[column] == TIME else slots[slot]
        first[glossary + 1] = count
    return numbers, first


@kernel
def write_objects(
    kind: Int64Array, cells: Int64Array, words: Texts, members: Texts, json: bool
) -> tuple[UInt8Array, Int64Array]:
    """`words` starts with each column's key. In JSON a comma ends each object, so that a list is one run of bytes."""
    column_count, count = cells.shape
    out, first = np.empty(_room(kind, cells, words, members), np.uint8), np.empty(count + 1, np.int64)
    at = first[0] = 0
    for row in range(count):
        if json:
            at = _byte(out, at, _OPEN_OBJECT)
        else:
            at = _header(out, at, _FIXMAP, _MAP16, _field_count(kind, cells, row, words))
        for column in range(column_count):
            if cells[column, row] != ABSENT:
                at = _copy(out, at, words.data, words.first[column], words.first[column + 1])
                at = _value(out, at, kind[column], cells[column, row], words, column_count, members, json)
                if json:
                    at = _byte(out, at, _COMMA)
        if json:
            at = _byte(out, _close(out, at, _CLOSE_OBJECT), _COMMA)
        first[row + 1] = at
    return out, first


@step
def _room(kind: Int64Array, cells: Int64Array, words: Texts, members: Texts) -> int:
    room = _SPARE_BYTES * cells.shape[1]
    for column in range(len(kind)):
        for cell in cells[column]:
            if cell != ABSENT:
                start, end = _span(kind[column], cell, words, len(kind), members)
                room += words.first[column + 1] - words.first[column] + end - start + _SPARE_BYTES
    return room


@step
def _span(kind: int, cell: int, words: Texts, key_count: int, members: Texts) -> tuple[int, int]:
    """The bytes that a cell stands for: of the members if it is a list, else of the words."""
    if kind == NUMBER:
        return 0, 0
    if kind == LIST:
        return members.first[cell >> 32], members.first[cell & _LOW_BITS]
    word = key_count + (cell // 60 if kind == TIME else cell)
    return words.first[word], words.first[word + 1]


@step
def _field_count(kind: Int64Array, cells: Int64Array, row: int, words: Texts) -> int:
    count = 0
    for column in range(len(kind)):
        cell = cells[column, row]
        if cell != ABSENT:
            count += words.data[words.first[len(kind) + cell]] & 15 if kind[column] == FIELDS else 1
    return count


@step
def _value(
    out: UInt8Array, at: int, kind: int, cell: int, words: Texts, key_count: int, members: Texts, json: bool
) -> int:
    if kind == NUMBER:
        return _decimal(out, at, cell) if json else _packed_number(out, at, cell)
    start, end = _span(kind, cell, words, key_count, members)
    if kind == LIST:
        length = (cell & _LOW_BITS) - (cell >> 32)
        at = _byte(out, at, _OPEN_LIST) if json else _header(out, at, _FIXARRAY, _ARRAY16, length)
        at = _copy(out, at, members.data, start, end)
        return _close(out, at, _CLOSE_LIST) if json else at
    if kind == FIELDS:  # without its header or braces
        start, end = start + 1, end - json
    after = _copy(out, at, words.data, start, end)
    if kind == TIME:
        out[at + _SECONDS_AT], out[at + _SECONDS_AT + 1] = _ZERO + cell % 60 // 10, _ZERO + cell % 10
    return after


@step
def _header(out: UInt8Array, at: int, short: int, long: int, length: int) -> int:
    """Of a map or an array in msgpack."""
    if length < 16:
        return _byte(out, at, short | length)
    wide = length >= 1 << 16
    return _big_endian(out, _byte(out, at, long + wide), length, 2 << wide)


@step
def _packed_number(out: UInt8Array, at: int, number: int) -> int:
    if number < 128:
        return _byte(out, at, number)
    doublings = (number >= 1 << 8) + (number >= 1 << 16) + (number >= 1 << 32)
    return _big_endian(out, _byte(out, at, _UINT8 + doublings), number, 1 << doublings)


@step
def _big_endian(out: UInt8Array, at: int, number: int, size: int) -> int:
    for place in range(size):
        out[at + place] = number >> 8 * (size - 1 - place) & 255
    return at + size


@step
def _decimal(out: UInt8Array, at: int, number: int) -> int:
    end, rest = at + 1, number // 10
    while rest:
        end, rest = end + 1, rest // 10
    for place in range(end - 1, at - 1, -1):
        out[place], number = _ZERO + number % 10, number // 10
    return end


@step
def _close(out: UInt8Array, at: int, bracket: int) -> int:
    """The bracket replaces the last comma, if there is one."""
    return _byte(out, at - (out[at - 1] == _COMMA), bracket)


@step
def _copy(out: UInt8Array, at: int, data: UInt8Array, start: int, end: int) -> int:
    source, target = data[start:end], out[at:]
    for place in range(len(source)):
        target[place] = source[place]
    return at + len(source)


@step
def _byte(out: UInt8Array, at: int, value: int) -> int:
    out[at] = value
    return at + 1

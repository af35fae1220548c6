"""Text in whatever encoding it was saved, as blocks of whole UTF-8 lines."""

import codecs
import re
from collections.abc import Iterator
from itertools import chain
from typing import IO, NamedTuple

from tripod.core.errors import TripodError
from tripod.core.limits import MAX_ROW_BYTES

BLOCK_BYTES = 4 << 20
MARKS = (  # UTF-32's marks start like UTF-16's, so they come first
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
STRAY_BYTES = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(0x80, 0x100)}
# Western words have a few accents. Whole words beyond ASCII are Cyrillic, Greek, Hebrew or Asian text.
FOREIGN_WORD = re.compile(r"[^\x00-\x7f]{4}")


class Line(NamedTuple):
    """A line of a file, counted from 1."""

    number: int
    text: str


class Text:
    """A stream of text. Iterate once; every block ends with a line feed, the only kind of line break left."""

    def __init__(self, stream: IO[bytes], name: str, status: str, block_bytes: int = BLOCK_BYTES) -> None:
        self.name = name
        self.legacy_line: Line | None = None  # the first so far that is not UTF-8, and was read as Windows-1252
        self.foreign_line: Line | None = None  # the first of those that cannot be in a Western language
        self._status = status
        self._stream = stream
        self._block_bytes = block_bytes
        self._lines_read = 0

    def error(self, problem: str) -> TripodError:
        """The error that says that this file `problem`."""
        return TripodError(self._status, f"{self.name} {problem}")

    def row_too_long(self, line: int) -> TripodError:
        """The error for a row past the limit."""
        return self.error(
            f"has a row of over {MAX_ROW_BYTES:,} bytes at line {line}; "
            "check that it is a text table with one row a line."
        )

    def __iter__(self) -> Iterator[bytes]:
        rest = b""
        for piece in self._pieces():
            data = rest + piece
            # A final carriage return may be the first half of a line break.
            end = max(data.rfind(b"\n"), data.rfind(b"\r", 0, -1)) + 1
            rest = data[end:]
            if end:
                yield self._clean(data[:end])
            if len(rest) > MAX_ROW_BYTES + 1:
                raise self.row_too_long(self._lines_read + 1)
        if rest:
            yield self._clean(rest + b"\n")

    def _pieces(self) -> Iterator[bytes]:
        first = self._stream.read(self._block_bytes)
        encoding = wide_encoding(first)
        later = iter(lambda: self._stream.read(self._block_bytes), b"")
        if encoding is None:
            return chain([first], later)
        return (text.encode() for text in codecs.iterdecode(chain([first], later), encoding, "replace"))

    def _clean(self, block: bytes) -> bytes:
        if b"\r" in block:
            block = block.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        for padding in (b"\0", b"\x1a"):  # left by old exporters at the end of a file
            block = block.replace(padding, b"")
        self._check_lengths(block)
        if not block.isascii():
            block = self._as_utf8(block.replace(codecs.BOM_UTF8, b""))
        self._lines_read += block.count(b"\n")
        return block

    def _check_lengths(self, block: bytes) -> None:
        """Hop to the last line break that is within the limit, so that ordinary lines are never looked at."""
        start = 0
        while len(block) - start > MAX_ROW_BYTES + 1:
            end = block.rfind(b"\n", start, start + MAX_ROW_BYTES + 1)
            if end < 0:
                raise self.row_too_long(self._lines_read + block.count(b"\n", 0, start) + 1)
            start = end + 1

    def _as_utf8(self, block: bytes) -> bytes:
        """Each line that is not UTF-8 is read as Windows-1252, since files that were added to mix the two."""
        if _is_utf8(block):
            return block
        lines = block.split(b"\n")
        for index, raw in enumerate(lines):
            if not _is_utf8(raw):
                line = Line(self._lines_read + index + 1, _as_mostly_utf8(raw) or raw.decode("cp1252", "replace"))
                self.legacy_line = self.legacy_line or line
                self.foreign_line = self.foreign_line or (line if FOREIGN_WORD.search(line.text) else None)
                lines[index] = line.text.encode()
        return b"\n".join(lines)


def _as_mostly_utf8(raw: bytes) -> str | None:
    """The line with only its stray bytes read as Windows-1252, unless they outnumber its other accents."""
    text = raw.decode(errors="surrogateescape")
    beyond_ascii = [character for character in text if not character.isascii()]
    strays = sum(ord(character) in STRAY_BYTES for character in beyond_ascii)
    return text.translate(STRAY_BYTES) if 2 * strays <= len(beyond_ascii) else None


def _is_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return True


def wide_encoding(head: bytes) -> str | None:
    """UTF-16 or UTF-32, told by its mark or, without one, by the zero half of each letter of the header."""
    for mark, encoding in MARKS:
        if head.startswith(mark):
            return encoding
    even, odd = head[0:8:2], head[1:8:2]
    if len(odd) > 1 and all(even) and not any(odd):
        return "utf-16-le"
    if len(odd) > 1 and all(odd) and not any(even):
        return "utf-16-be"
    return None

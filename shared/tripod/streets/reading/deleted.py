"""Objects that an editor keeps in its XML file, marked as deleted. osmium reads them like any other."""

import bz2
import gzip
import re
from pathlib import Path

BLOCK_BYTES = 1 << 22
_MARK = re.compile(rb"""\s(?:action=["']delete|visible=["']false)["']""")
_OBJECT = re.compile(rb"<(?:node|way|relation)\s")
_ID = re.compile(rb"""\sid=["'](-?[0-9]+)""")


def deleted_objects(path: Path, file_format: str) -> list[str]:
    """Their names in osmium's text format, such as `w12`."""
    if file_format == "pbf":
        return []
    found, rest = [], b""
    with {"osm.gz": gzip.open, "osm.bz2": bz2.open}.get(file_format, open)(path, "rb") as file:  # type: ignore[operator]
        while block := file.read(BLOCK_BYTES):
            text, _, rest = (rest + block).rpartition(b">")
            if b"delete" in text or b"false" in text:
                found += [name for mark in _MARK.finditer(text) if (name := _name_at(text, mark.start()))]
    return found


def _name_at(text: bytes, position: int) -> str | None:
    start, end = text.rfind(b"<", 0, position), text.find(b">", position)
    element = text[start:end] if end >= 0 else text[start:]
    kind, number = _OBJECT.match(element), _ID.search(element)
    return (element[1:2] + number[1]).decode() if kind and number else None

"""The import report: a list of findings, plain enough to be stored as msgpack or JSON."""

from typing import Literal

from typing_extensions import TypedDict  # pydantic needs this one before Python 3.12

Kind = Literal["read", "repaired", "skipped", "not_applied"]

EXAMPLE_LENGTH = 200
UNUSABLE = "feed that cannot be used"


class Finding(TypedDict):
    """What happened to `count` things of one sort. It reads as "{count} {message}"."""

    kind: Kind
    source: str  # a feed's name, or "streets"
    file: str  # "stop_times.txt", or the map's file name; empty if no one file is meant
    message: str  # "trips that run backwards in time"
    count: int
    line: int | None  # where the example is, counted from 1
    example: str | None  # text from the input: escape it before showing it


def finding(
    kind: Kind, source: str, file: str, message: str, count: int, line: int | None = None, example: str | None = None
) -> Finding:
    """A finding of plain Python values, with its example cut to a readable length."""
    return Finding(
        kind=kind,
        source=source,
        file=file,
        message=message,
        count=int(count),
        line=None if line is None else int(line),
        example=None if example is None else example[:EXAMPLE_LENGTH],
    )

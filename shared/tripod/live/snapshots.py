"""Reading GTFS-Realtime snapshots, and refusing what is none."""

import os
import time
import zlib
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from google.protobuf.message import DecodeError
from google.transit import gtfs_realtime_pb2 as realtime

from tripod.core.errors import TripodError
from tripod.core.limits import MAX_SNAPSHOT_BYTES

Message = Any  # the bindings have no types
Given = str | os.PathLike[str] | bytes
Updates = Given | Sequence[Given] | Mapping[str, Given | Sequence[Given]]

LATEST_TIME = 7_258_118_400  # the year 2200; what is larger counts milliseconds, or nothing


class Snapshot(NamedTuple):
    name: str
    feed: str | None  # if it was said which
    message: Message


def read_updates(updates: Updates, feeds: Sequence[str]) -> list[Snapshot]:
    """The snapshots, oldest first."""
    by_feed: Iterable[tuple[str | None, Any]] = updates.items() if isinstance(updates, Mapping) else [(None, updates)]
    snapshots = []
    for feed, given in by_feed:
        if feed is not None and feed not in feeds:
            raise TripodError("invalid_option", f"There is no feed {feed!r} to update: choose from {', '.join(feeds)}.")
        for one in given if isinstance(given, list | tuple) else [given]:
            name, data = _load(one, feed)
            snapshots.append(Snapshot(name, feed, read_snapshot(data, name)))
    if not snapshots:
        raise TripodError("invalid_option", "No snapshot was given: name at least one GTFS-Realtime file.")
    return sorted(snapshots, key=lambda snapshot: snapshot.message.header.timestamp)


def read_snapshot(data: bytes, name: str) -> Message:
    """A `FeedMessage` whose header has a timestamp in seconds, or the error `invalid_snapshot`."""
    message = realtime.FeedMessage()
    try:
        if data.startswith(b"\x1f\x8b"):
            data = zlib.decompressobj(wbits=31).decompress(data, MAX_SNAPSHOT_BYTES + 1)
        if len(data) > MAX_SNAPSHOT_BYTES:
            raise _refusal(name, f"is over the limit of {MAX_SNAPSHOT_BYTES >> 20} MiB")
        message.MergeFromString(data)  # unlike parsing, this lets one entity lack a required field
    except (DecodeError, zlib.error, UnicodeDecodeError):
        raise _refusal(name, _what_it_is(data)) from None
    header = message.header
    if not header.HasField("gtfs_realtime_version"):
        raise _refusal(name, _what_it_is(data))
    if header.incrementality == realtime.FeedHeader.DIFFERENTIAL:
        raise _refusal(name, "is DIFFERENTIAL, whose meaning GTFS-Realtime leaves undefined", "give a FULL_DATASET")
    taken = header.timestamp or max((entity.trip_update.timestamp for entity in message.entity), default=0)
    header.timestamp = (taken // 1000 if taken > LATEST_TIME else taken) or int(time.time())
    if header.timestamp > LATEST_TIME:
        raise _refusal(name, f"has the timestamp {taken}, which is no Unix time")
    return message


def _load(given: object, feed: str | None) -> tuple[str, bytes]:
    if isinstance(given, bytes | bytearray | memoryview):
        return f"of {feed}" if feed else "given as bytes", bytes(given)
    if not isinstance(given, str | os.PathLike):
        raise TripodError(
            "invalid_option", f"Cannot take a {type(given).__name__} for a snapshot: give a path or bytes."
        )
    try:
        with Path(given).open("rb") as file:
            return Path(given).name, file.read(MAX_SNAPSHOT_BYTES + 1)
    except OSError as error:
        raise _refusal(str(given), f"cannot be read ({error.strerror})") from error


def _what_it_is(data: bytes) -> str:
    start = data[:200].removeprefix(b"\xef\xbb\xbf").lstrip()
    if not data:
        return "is empty"
    if start.startswith(b"<"):
        return "is an HTML or XML page, such as a server's error or login"
    if start.startswith((b"{", b"[")):
        return "is JSON, not protobuf"
    return "is a zip archive" if start.startswith(b"PK") else "is cut short, or not GTFS-Realtime protobuf"


def _refusal(name: str, problem: str, fix: str = "give the feed of trip updates, as protobuf") -> TripodError:
    return TripodError("invalid_snapshot", f"The snapshot {name} {problem}: {fix}.")

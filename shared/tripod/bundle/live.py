"""Live versions in a store. They lie apart from the schedule's, since they come and go every few seconds.

`live/versions/<version>` is a manifest, `live/<schedule>/<hash>` a part that only live versions use, and
`live/served/<schedule>` says which of them is served while that schedule is current, and until when.
"""

import datetime as dt
import time
from collections.abc import Callable
from contextlib import suppress

from tripod.bundle.manifest import Manifest, Record, read_manifest
from tripod.bundle.objects import Objects
from tripod.core.errors import TripodError

VERSIONS = "live/versions"
_ABANDONED = dt.timedelta(minutes=15)  # a part that no manifest names by then was left by a killed update


class LiveState(Record):
    """The newest live version of a schedule. Times are Unix seconds."""

    version: str
    schedule: str
    published: float
    expires: float


def read_state(objects: Objects, schedule: str) -> LiveState | None:
    with suppress(ValueError):
        return LiveState.unpack(objects.read(f"live/served/{schedule}") or b"")
    return None


def serve(objects: Objects, version: str, schedule: str, seconds: float) -> None:
    now = time.time()
    state = LiveState(version=version, schedule=schedule, published=now, expires=now + seconds)
    objects.write(f"live/served/{schedule}", [state.pack()])


def stop_serving(objects: Objects, schedule: str) -> None:
    objects.delete(f"live/served/{schedule}")


def remove_live(objects: Objects, keeps: Callable[[str, Manifest], bool]) -> list[int]:
    """Ask about each live version, newest first. Remove the others with their parts, and return those parts' sizes."""
    needed, released = set(), set()
    for entry in sorted(objects.list(VERSIONS), key=lambda entry: entry.modified, reverse=True):
        packed, manifest = objects.read(f"{VERSIONS}/{entry.name}") or b"", None
        with suppress(TripodError):
            manifest = read_manifest(entry.name, packed)
        paths = {part.path for part in manifest.parts()} if manifest else set()
        if manifest and keeps(entry.name, manifest):
            needed |= paths
            continue
        released |= paths
        objects.delete(f"{VERSIONS}/{entry.name}")
    sizes, abandoned_before = [], dt.datetime.now(dt.UTC) - _ABANDONED
    for entry in objects.list("live"):
        path, is_part = f"live/{entry.name}", not entry.name.startswith(("versions/", "served/"))
        if is_part and path not in needed and (path in released or entry.modified < abandoned_before):
            objects.delete(path)
            sizes.append(entry.size)
    return sizes

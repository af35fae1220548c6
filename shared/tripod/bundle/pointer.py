"""Which version of a profile is current.

obstore cannot update a file of a folder conditionally, but every backend can create one conditionally. So the
pointer is a log: `current/<number>` names a version, and the highest number counts. Moving the pointer is
creating the next number, which only one of several racing publishers can do.
"""

import datetime as dt
from typing import NamedTuple

from tripod.bundle.objects import Entry, Objects

# A publisher that stalls while this many others pass it could take a number that was deleted.
_MOVES_KEPT = 100


class Pointer(NamedTuple):
    """The pointer as it was read."""

    number: int
    version: str | None
    moved: dt.datetime


UNSET = Pointer(0, None, dt.datetime.min.replace(tzinfo=dt.UTC))


def read_pointer(objects: Objects, profile: str | None = None) -> Pointer:
    if not (log := _log(objects, profile)):
        return UNSET
    version = objects.read(f"{_folder(profile)}/{log[-1].name}") or b""
    return Pointer(int(log[-1].name), version.decode("ascii", "replace").strip(), log[-1].modified)


def move_pointer(objects: Objects, seen: Pointer, version: str, profile: str | None = None) -> bool:
    """Make `version` current, unless the pointer has moved since it was `seen`."""
    if not objects.create(f"{_folder(profile)}/{seen.number + 1:010}", version.encode()):
        return False
    for entry in _log(objects, profile)[:-_MOVES_KEPT]:
        objects.delete(f"{_folder(profile)}/{entry.name}")
    return True


def profiles_with_pointers(objects: Objects) -> list[str | None]:
    """The unnamed profile comes first, as None."""
    named = sorted({entry.name.partition("/")[0] for entry in objects.list("profiles") if "/current/" in entry.name})
    return [None, *named] if _log(objects, None) else [*named]


def _folder(profile: str | None) -> str:
    return "current" if profile is None else f"profiles/{profile}/current"


def _log(objects: Objects, profile: str | None) -> list[Entry]:
    return [entry for entry in objects.list(_folder(profile)) if entry.name.isascii() and entry.name.isdigit()]

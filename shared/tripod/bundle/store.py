"""A store: immutable versions in a folder or a bucket, one of them current for each profile."""

import datetime as dt
import os
import re
import time
from collections.abc import Callable
from typing import NamedTuple

from tripod.bundle import leases, live, naming
from tripod.bundle.bundle import Bundle
from tripod.bundle.live import LiveState
from tripod.bundle.manifest import VERSION_LENGTH, Manifest, read_manifest, version_of
from tripod.bundle.objects import Objects
from tripod.bundle.parts import Parts
from tripod.bundle.pointer import move_pointer, profiles_with_pointers, read_pointer
from tripod.core.errors import TripodError

_VERSION = re.compile(r"[0-9a-f]+")


class Version(NamedTuple):
    name: str
    created: dt.datetime  # when it was last built
    current: bool


def default_location() -> str:
    return os.environ.get("TRIPOD_STORE") or "tripod-store"


class Store:
    """A store as one of its profiles sees it. Safe to use from many threads and processes at once."""

    def __init__(self, location: str | os.PathLike[str] | Objects | None = None, profile: str | None = None) -> None:
        location = default_location() if location is None else location
        self.objects = location if isinstance(location, Objects) else Objects(location)
        self.parts = Parts(self.objects)
        self.name = self.objects.name
        self.profile = None if profile is None else naming.check_profile(profile)

    def for_profile(self, profile: str | None) -> "Store":
        return Store(self.objects, profile)

    def profiles(self) -> list[str | None]:
        """Those that have a current version. None is the unnamed one."""
        return profiles_with_pointers(self.objects)

    def current(self) -> str | None:
        """The version of the schedule that is served, if any has been published."""
        return read_pointer(self.objects, self.profile).version

    def live(self) -> LiveState | None:
        """The newest live version of the current schedule, in time or not."""
        return self._live_of(self.current())

    def served(self) -> str | None:
        """The live version while it is in time, else the current one."""
        state = self._live_of(current := self.current())
        return state.version if state and time.time() < state.expires else current

    def versions(self) -> list[Version]:
        """The schedules of all profiles, newest first."""
        current = {self.for_profile(profile).current() for profile in self.profiles()}
        entries = [entry for entry in self.objects.list("versions") if _VERSION.fullmatch(entry.name)]
        entries.sort(key=lambda entry: entry.modified, reverse=True)
        return [Version(entry.name, entry.modified, entry.name in current) for entry in entries]

    def manifest(self, version: str | None = None) -> Manifest:
        """The manifest of a version, by default the current one."""
        version = self.resolve(version)
        for folder in ("versions", live.VERSIONS) if _VERSION.fullmatch(version) else ():
            if (packed := self.objects.read(f"{folder}/{version}")) is not None:
                return read_manifest(version, packed)
        raise TripodError(
            "unknown_version", f"The store {self.name} has no version {version!r}: `tripod versions` lists them."
        )

    def open(
        self, version: str | None = None, pause: Callable[[], object] | None = None, reusing: Bundle | None = None
    ) -> Bundle:
        """Read a version's manifest, and release the downloads that it does not need.

        `Parts` explains `pause`. What the bundle shares with `reusing` is not loaded again.
        """
        version = self.resolve(version)
        manifest = self.manifest(version)
        self.parts.release_all_but(manifest.parts(), manifest.profile)
        return Bundle(version, manifest, Parts(self.objects, pause), reusing)

    def resolve(self, version: str | None) -> str:
        """The version of this name or label, or else the current one."""
        if version is not None:
            is_name = len(version) == VERSION_LENGTH and _VERSION.fullmatch(version)
            return version if is_name else naming.labelled(self.objects, version) or version
        if (current := self.current()) is not None:
            return current
        if profiles := self.profiles():
            raise naming.unknown_profile(self.profile, profiles)
        raise TripodError(
            "empty_store", f"Nothing is published in the store {self.name}: run `tripod build`, or name another store."
        )

    def add(self, manifest: Manifest) -> str:
        """Make a version of parts that are stored already, and return its name. It is not served yet."""
        self.parts.require(manifest.parts())
        packed = manifest.pack()
        version = version_of(packed)
        self.objects.write(f"{live.VERSIONS if manifest.live else 'versions'}/{version}", [packed])
        return version

    def activate(self, version: str) -> None:
        """Make a version the current one of its profile, whichever is now."""
        self._make_current(self.resolve(version), lambda current: True)

    def publish(self, version: str, replacing: str | None) -> None:
        """Make a version current, unless another than `replacing` has been published meanwhile."""
        self._make_current(version, lambda current: current == replacing)

    def _live_of(self, schedule: str | None) -> LiveState | None:
        return live.read_state(self.objects, schedule) if schedule and _VERSION.fullmatch(schedule) else None

    def _make_current(self, version: str, may_replace: Callable[[str | None], bool]) -> None:
        manifest = self.manifest(version)  # a mistyped store or version is refused before anything is written
        if manifest.live:
            message = f"Version {version} is a live one: activate its schedule, {manifest.live.schedule}."
            raise TripodError("invalid_option", message)
        with leases.building(self.objects):
            self.parts.require(self.manifest(version).parts())
            while (seen := read_pointer(self.objects, manifest.profile)).version != version:
                if not may_replace(seen.version):
                    raise TripodError(
                        "publish_conflict",
                        f"Version {seen.version} was published while {version} was built:"
                        f" run `tripod activate {version}` to replace it.",
                    )
                if move_pointer(self.objects, seen, version, manifest.profile):
                    if replaced := self._live_of(seen.version):
                        live.stop_serving(self.objects, replaced.schedule)
                    return

"""Removing old versions, and the parts that only they need."""

import datetime as dt
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from tripod.bundle import leases, live, naming
from tripod.bundle.manifest import Manifest
from tripod.bundle.pointer import read_pointer
from tripod.bundle.steps import recall
from tripod.bundle.store import Store
from tripod.core.errors import TripodError

# How long an unfinished build can resume, and how long a finished one can wait to be published.
GRACE = dt.timedelta(days=1)
LIVE_GRACE = dt.timedelta(minutes=5)

# The store may be a folder that holds other things too.
_HASH = re.compile(r"[0-9a-f]{32}")


class Pruned(NamedTuple):
    """What was removed."""

    versions: list[str]
    parts: int
    size: int  # in bytes


def prune(store: Store, keep: int = 3, labelled: bool = False) -> Pruned:
    """Keep each profile's current version and its `keep` newest, and the recent work of builds that have not published.

    Versions with a label stay too, unless `labelled`. Of the live versions, those stay that are served.
    """
    if not store.versions() and not store.objects.list("steps"):
        return Pruned([], 0, 0)
    with leases.pruning(store.objects) as now:
        labels = naming.all_labels(store.objects)
        spared = set() if labelled else {label.version for label in labels}
        old = [version for version in _old_versions(store, keep, now) if version not in spared]
        profiles = [store.for_profile(profile) for profile in store.profiles()]
        kept = {one.name for one in store.versions() if one.name not in old} | {one.resolve(None) for one in profiles}
        needed = {part.hash for version in kept for part in store.manifest(version).parts()}
        sizes = _remove_live(store, profiles, now)
        released = set()
        for version in old:
            with suppress(TripodError):  # the parts of an unreadable manifest go when their grace is over
                released |= {part.hash for part in store.manifest(version).parts()}
            # Manifests go first, so a kill leaves no version without its parts.
            store.objects.delete(f"versions/{version}")
        for label in labels:
            if label.version in old:
                naming.remove_label(store.objects, label.text)
        sizes += _remove_parts(store, needed, released, now - GRACE)
        _forget_lost_steps(store)
        return Pruned(old, len(sizes), sum(sizes))


def _remove_live(store: Store, profiles: list[Store], now: dt.datetime) -> list[int]:
    """Updates take no lease, since one may always be running. A young version may be about to be served."""
    served, current = {one.served() for one in profiles}, {one.current() for one in profiles}
    young = {entry.name for entry in store.objects.list(live.VERSIONS) if entry.modified > now - LIVE_GRACE}

    def keeps(version: str, manifest: Manifest) -> bool:
        return version in served or bool(version in young and manifest.live and manifest.live.schedule in current)

    return live.remove_live(store.objects, keeps)


def _old_versions(store: Store, keep: int, now: dt.datetime) -> Iterator[str]:
    newer = Counter[str | None]()
    for version in store.versions():
        profile = None
        with suppress(TripodError):
            profile = store.manifest(version.name).profile
        unpublished_since = max(read_pointer(store.objects, profile).moved, now - GRACE)
        if newer[profile] >= keep and not version.current and version.created <= unpublished_since:
            yield version.name
        newer[profile] += 1


def _remove_parts(store: Store, needed: set[str], released: set[str], abandoned_before: dt.datetime) -> list[int]:
    sizes = []
    for part in store.objects.list("parts"):
        unused = part.name in released or part.modified < abandoned_before
        if unused and part.name not in needed and _HASH.fullmatch(part.name):
            store.objects.delete(f"parts/{part.name}")
            sizes.append(part.size)
    store.objects.delete_unfinished_writes("parts")
    return sizes


def _forget_lost_steps(store: Store) -> None:
    present = {part.name for part in store.objects.list("parts")}
    for step in store.objects.list("steps"):
        if _HASH.fullmatch(step.name):
            outcome = recall(store.objects, step.name)
            if outcome is None or any(part.hash not in present for part in outcome.made):
                store.objects.delete(f"steps/{step.name}")

"""Applying snapshots to a store's current version, and publishing the result as a live version."""

import itertools
import os
from dataclasses import dataclass
from zoneinfo import ZoneInfo

import numpy as np

from tripod.bundle import live
from tripod.bundle.bundle import Bundle
from tripod.bundle.manifest import Live, LiveDay, Manifest, SearchParts
from tripod.bundle.parts import Parts
from tripod.bundle.store import Store
from tripod.core.errors import TripodError
from tripod.core.report import Finding
from tripod.core.threads import available_cores
from tripod.gtfs.day import local_time
from tripod.live.catalogue import Catalogue
from tripod.live.reading import Reading
from tripod.live.runs import DayRuns
from tripod.live.shortcuts import RuleReach, live_shortcuts
from tripod.live.snapshots import Updates, read_updates
from tripod.live.timetable import LiveTimetable, apply_runs
from tripod.search.day import index_day
from tripod.shortcuts.passes import ShortcutSearch
from tripod.shortcuts.walks import StopStreets
from tripod.timetable.twins import Rulebook

SERVE_SECONDS = 300
VERSIONS_KEPT = 4  # a worker may still be loading one that is no longer the newest


@dataclass(frozen=True)
class UpdateResult:
    """The live version, and what was matched, repaired and skipped."""

    version: str
    report: list[Finding]
    snapshot_time: int  # Unix seconds


def update(
    updates: Updates,
    *,
    store: str | os.PathLike[str] | Store | None = None,
    threads: int | None = None,
    profile: str | None = None,
) -> UpdateResult:
    """Apply GTFS-Realtime snapshots to the current version, as of their own timestamp, and publish a live version.

    `updates` is a list of paths or bytes, or a mapping from a feed's name to those. The version is served for five
    minutes, and opens by its name until the store is pruned.
    """
    store = store if isinstance(store, Store) else Store(store)
    return Updater(store if profile is None else store.for_profile(profile), threads).apply(updates)


class Updater:
    """Follows a profile's current version. Each snapshot starts from the schedule."""

    def __init__(self, store: Store, threads: int | None = None, serve_seconds: float = SERVE_SECONDS) -> None:
        if threads is not None and threads < 1:
            raise TripodError("invalid_option", f"Cannot update with {threads} threads: give 1 or more.")
        self._store, self._threads, self._serve_seconds = store, threads or available_cores(), serve_seconds
        self._schedule: _Schedule | None = None

    def apply(self, updates: Updates) -> UpdateResult:
        """On an error, what was served stays."""
        store, version = self._store, self._store.resolve(None)
        if self._schedule is None or self._schedule.bundle.version != version:
            self._schedule = _Schedule(store.open(version, reusing=self._schedule.bundle if self._schedule else None))
        schedule, parts = self._schedule, Parts(store.objects, folder=f"live/{version}")
        reading = Reading(schedule.catalogue, read_updates(updates, schedule.catalogue.feeds))
        trips, headsigns = reading.additions.trips(), reading.additions.headsigns()
        row_line = np.append(schedule.bundle.trips["line"].to_numpy(), trips["line"].to_numpy())
        zone, days = ZoneInfo(schedule.bundle.timezone), []
        for runs in reading.days:
            if reading.now < local_time(runs.day.date, 24, zone) and (
                changed := apply_runs(runs, reading.runs, reading.now, schedule.book, row_line)
            ):
                days.append(schedule.store_day(parts, runs, changed, reading.now, self._threads))
        made = Live(
            schedule=version,
            snapshot_time=reading.now,
            days=days,
            added_trips=parts.put_table(trips) if trips.height else None,
            added_headsigns=parts.put_table(headsigns) if headsigns.height else None,
            report=reading.report,
        )
        name = store.add(schedule.bundle.manifest.model_copy(update={"live": made}))
        if store.current() == version:
            live.serve(store.objects, name, version, self._serve_seconds)
        return UpdateResult(name, reading.report, reading.now)

    def remove_old(self) -> None:
        """Keep this profile's few newest live versions, if they are of its current schedule."""
        store, newer = self._store, itertools.count()
        current, state = store.current(), store.live()

        def keeps(version: str, manifest: Manifest) -> bool:
            if manifest.profile != store.profile or (state and version == state.version):
                return True
            return bool(manifest.live and manifest.live.schedule == current and next(newer) < VERSIONS_KEPT - 1)

        live.remove_live(store.objects, keeps)


class _Schedule:
    """What stays the same from one snapshot to the next."""

    def __init__(self, bundle: Bundle) -> None:
        if bundle.manifest.format < 2:
            raise TripodError(
                "unsupported_format",
                f"Version {bundle.version} is of format 1, which lacks what live updates are matched by: build again.",
            )
        self.bundle, self.catalogue = bundle, Catalogue(bundle)
        between = StopStreets.of(bundle.hierarchy).between
        self.book = Rulebook(bundle.manifest.stop_count, bundle.rules, bundle.trip_rules, between)
        self._reach = RuleReach.of(self.book)

    def store_day(self, parts: Parts, runs: DayRuns, changed: LiveTimetable, now: int, threads: int) -> LiveDay:
        day, hierarchy, (timetable, changes, labels) = runs.day, self.bundle.hierarchy, changed.assembled
        search = ShortcutSearch(timetable, hierarchy, changes, threads)
        shortcuts = live_shortcuts(day, changed, search, now - day.start, self._reach)
        index = parts.put_tree(index_day(timetable, shortcuts, threads))
        return LiveDay(
            date=day.date,
            start=day.start,
            since=max(day.since, now - day.start),
            horizon=day.horizon,
            trips=len(np.unique(labels.trip_number)),
            events=len(timetable.event_stop),
            timetable=parts.put_tree(timetable),
            labels=parts.put_tree(labels),
            changes=parts.put_tree(changes),
            predictions=parts.put_tree(changed.predictions),
            shortcuts=shortcuts.size,
            search=SearchParts(shortcuts=parts.put_tree(shortcuts), index=index),
            report=[],
        )

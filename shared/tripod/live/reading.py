"""From a snapshot's trip updates to the runs that they change, add and cancel. One bad update spoils no other."""

import datetime as dt
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from zoneinfo import ZoneInfo

from tripod.core.report import Finding, Kind
from tripod.gtfs.calendars import date_of
from tripod.gtfs.fields import DAY
from tripod.gtfs.findings import Findings
from tripod.gtfs.model import ADDED
from tripod.live.additions import Additions
from tripod.live.catalogue import Catalogue
from tripod.live.fields import Note, UnusableError, absolute_time, clock, service_day
from tripod.live.matching import UNKNOWN_TRIP, find_run
from tripod.live.runs import DayRuns, Run, RunKey
from tripod.live.snapshots import Message, Snapshot
from tripod.live.stops import place_updates
from tripod.live.times import predict

# A trip's `schedule_relationship`, and a vehicle's `wheelchair_accessible`.
SCHEDULED, ADDED_TRIP, UNSCHEDULED, CANCELED, REPLACEMENT, DUPLICATED, DELETED, NEW = 0, 1, 2, 3, 5, 6, 7, 8
INACCESSIBLE = 3
OTHER_VERSION = "snapshot whose trip ids mostly do not match: the static feed is probably another version"


class Reading:
    """What some snapshots say together. Of two updates of one run, the newer holds."""

    def __init__(self, catalogue: Catalogue, snapshots: Sequence[Snapshot]) -> None:
        self.now: int = snapshots[-1].message.header.timestamp
        self.runs: dict[RunKey, Run | None] = {}  # None if it is cancelled
        self.additions = Additions(catalogue)
        self.report: list[Finding] = []
        self._catalogue = catalogue
        self._taken_by: dict[RunKey, int] = {}
        self.days = self._days_in_question(snapshots)
        for snapshot in snapshots:
            self._read(snapshot)

    def _days_in_question(self, snapshots: Sequence[Snapshot]) -> list[DayRuns]:
        today = dt.datetime.fromtimestamp(self.now, ZoneInfo(self._catalogue.bundle.timezone)).date()
        updates = (entity.trip_update for snapshot in snapshots for entity in snapshot.message.entity)
        dates = {today - dt.timedelta(1), today}
        for text in {
            text for update in updates for text in (update.trip.start_date, update.trip_properties.start_date)
        }:
            with suppress(UnusableError):
                dates |= {date_of(day)} if (day := service_day(text)) is not None else set()
        return self._catalogue.days(dates | {date + dt.timedelta(1) for date in dates})

    def _read(self, snapshot: Snapshot) -> None:
        findings, entities = Findings(snapshot.feed or "updates"), snapshot.message.entity
        updates = [one.trip_update for one in entities if one.HasField("trip_update") and not one.is_deleted]
        findings.add("read", snapshot.name, "trip updates", len(updates))
        findings.add("not_applied", snapshot.name, "alerts and other entities", len(entities) - len(updates))
        feeds = [snapshot.feed] if snapshot.feed else self._likeliest_feeds(updates)
        unknown = 0
        for update in updates:

            def note(kind: Kind, message: str, trip: Message = update.trip) -> None:
                findings.add(kind, snapshot.name, message, 1, example=f"trip_id={trip.trip_id!s}")

            try:
                self._apply(self._feed_of(update, feeds), update, snapshot.message.header.timestamp, note)
            except UnusableError as error:
                note("skipped", str(error))
                unknown += str(error) == UNKNOWN_TRIP
        if 2 * unknown > len(updates):
            findings.add("skipped", snapshot.name, OTHER_VERSION, 1, example=f"{unknown} of {len(updates)} updates")
        if not any(one.day.start + one.day.since <= self.now < one.day.start + one.day.horizon for one in self.days):
            covered = f"it covers {self._catalogue.bundle.covered_dates()}"
            findings.add("skipped", snapshot.name, "snapshot of a date that the version lacks", 1, example=covered)
        self.report += findings.report()

    def _likeliest_feeds(self, updates: list[Message]) -> list[str]:
        """Feeds may share ids, so the one that has most of the snapshot's comes first."""
        feeds, known = self._catalogue.feeds, self._catalogue.trip_of
        hits = Counter(feed for update in updates for feed in feeds if (feed, update.trip.trip_id) in known)
        return sorted(feeds, key=lambda feed: -hits[feed])

    def _feed_of(self, update: Message, feeds: list[str]) -> str:
        catalogue, trip = self._catalogue, update.trip
        by_trip = (feed for feed in feeds if (feed, trip.trip_id) in catalogue.trip_of)
        by_route = (feed for feed in feeds if (feed, trip.route_id) in catalogue.line_of)
        return next(by_trip, None) or next(by_route, feeds[0])

    def _apply(self, feed: str, update: Message, taken: int, note: Note) -> None:
        catalogue, kind = self._catalogue, update.trip.schedule_relationship
        barred = catalogue.bundle.manifest.options.mode == "wheelchair" and (
            update.vehicle.wheelchair_accessible == INACCESSIBLE
        )
        if kind in (NEW, DUPLICATED) or (kind == ADDED_TRIP and not self._is_scheduled(feed, update, taken)):
            if barred:
                raise UnusableError("added trips that take no wheelchairs")
            run = self._added(feed, update, note)
            self.runs[run.key] = run
            note("read", "added trips")
            return
        run = find_run(catalogue, self.days, feed, update, taken, note)
        key = run.key
        if run.approximate and (start := clock(update.trip.start_time)) is not None:
            run = run.moved(key, start - key.start)
            if self._taken_by.setdefault(key, start) != start:  # more vehicles run than the headway says
                run.key = key = key._replace(start=start)
        if kind in (CANCELED, DELETED) or barred:
            self.runs[key] = None
            note("read", "cancelled trips")
        elif kind == REPLACEMENT:
            self.runs[key] = replace(run, calls=self.additions.listed_calls(feed, update, note, run.calls))
            note("read", "replaced trips")
        else:
            self._predict(feed, run, update, note)
            self.runs[key] = run
        note("read", "updates matched to a scheduled trip")

    def _is_scheduled(self, feed: str, update: Message, taken: int) -> bool:
        """ADDED once stood for new trips and for copies, and some feeds say it of trips that are neither."""
        with suppress(UnusableError):
            run = find_run(self._catalogue, self.days, feed, update, taken, lambda *_: None)
            start = clock(update.trip.start_time)
            return bool(update.trip.trip_id) and (start is None or (start - run.key.start) % DAY == 0)
        return False

    def _added(self, feed: str, update: Message, note: Note) -> Run:
        kind, is_known = update.trip.schedule_relationship, (feed, update.trip.trip_id) in self._catalogue.trip_of
        lists_calls = update.stop_time_update and all(map(absolute_time, update.stop_time_update))
        if kind == DUPLICATED or (kind == ADDED_TRIP and is_known and not lists_calls):
            run = self.additions.copy(feed, update, update.trip_properties if kind == DUPLICATED else update.trip)
            self._predict(feed, run, update, note)
        else:
            run = self.additions.new(feed, update, note)
        return replace(run, state=ADDED)

    def _predict(self, feed: str, run: Run, update: Message, note: Note) -> None:
        placed = place_updates(self._catalogue, feed, run.calls, list(update.stop_time_update), note)
        predict(run.calls, placed, update.delay, note)

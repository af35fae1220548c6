"""The importer's entry point: GTFS feeds in, one schedule out, and from it each date's trips."""

import datetime as dt
import os
import threading
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path

import numpy as np

from tripod.core.errors import TripodError
from tripod.core.limits import MAX_DAY_EVENTS
from tripod.core.network import ChangeRules
from tripod.core.progress import Progress, silent
from tripod.core.report import UNUSABLE, finding
from tripod.core.threads import map_in_order
from tripod.gtfs import merge
from tripod.gtfs.calendars import FIRST_DAY, LAST_DAY, date_of, day_of
from tripod.gtfs.day import account, event_counts, expand, local_time, select_runs
from tripod.gtfs.feed import Feed, read_feed
from tripod.gtfs.findings import Findings
from tripod.gtfs.model import LOCATIONS, STOP, Links, ServiceDay, joined
from tripod.gtfs.nights import hours_covered
from tripod.gtfs.package import open_package
from tripod.gtfs.rider import Rider
from tripod.gtfs.source import Source

EVE_HOUR = 12  # on a date without service, requests from noon on are answered with the trips until next noon
WALKER = Rider()


class Schedule:
    """Several feeds as one network, on the first feed's clock. Stop `s` is row `s` of `locations`."""

    def __init__(self, feeds: Sequence[Feed], paths: Sequence[Path]) -> None:
        self.files = list(paths)
        self._feeds = feeds
        self._zone = feeds[0].zone
        self._numberings = merge.number_feeds(feeds)
        self._rules = merge.merge_pairs([feed.rules for feed in feeds], self._numberings)
        locations = merge.merge_locations(feeds, self._numberings)
        footpaths = merge.merge_pairs([feed.paths for feed in feeds], self._numberings)

        self.timezone = self._zone.key
        self.feeds = tuple(feed.name for feed in feeds)
        self.zones = [feed.zone.key for feed in feeds]
        self.stop_count = int((locations["kind"] == STOP).sum())
        self.locations = locations.select(*LOCATIONS)
        self.footpaths = merge.merge_footpaths(locations, self.stop_count, footpaths)
        self.lines = merge.merge_lines(feeds)
        self.trips = merge.merge_trips(feeds)
        self.trip_rules = merge.merge_trip_rules(feeds, self._numberings)
        self.headsigns = merge.merge_headsigns(feeds)
        self.shapes = joined([feed.shapes for feed in feeds])
        self.has_trips = any(feed.trip_call_count.any() for feed in feeds)
        self.first_date = date_of(min(feed.days[0] for feed in feeds))
        self.last_date = date_of(max(feed.days[1] for feed in feeds))
        self.report = [found for feed in feeds for found in feed.report]

    def change_rules(self, change_seconds: int) -> ChangeRules:
        """The feeds' rules for pairs of stops, and `change_seconds` for all other changes."""
        return ChangeRules(change_seconds, *(column.to_numpy(writable=True) for column in self._rules))

    def runs_on(self, date: dt.date) -> bool:
        """Whether any trip runs on this date, if only a late one of the day before, or belongs to its service."""
        if not FIRST_DAY <= day_of(date) <= LAST_DAY:
            return False
        start, end = local_time(date, 0, self._zone), local_time(date, 24, self._zone)
        return any(feed.serves(day_of(date)) or len(select_runs(feed, start, end).series) for feed in self._feeds)

    def day(self, date: dt.date, horizon_hour: int | None = None) -> ServiceDay:
        """The trips still running at the date's start, and those that begin before that hour next morning.

        Without an hour, the span follows the feeds' night trips at both ends.
        """
        if not self.runs_on(date):
            raise self._no_service(date)
        hours = hours_covered(self._feeds, date, self._zone) if horizon_hour is None else (0, horizon_hour)
        day = self._between(date, *hours)
        if not len(day.trips.event_stop):
            raise self._no_service(date)
        return day

    def eve(self, date: dt.date, horizon_hour: int | None = None) -> ServiceDay:
        """The next morning's trips, for a date on which nothing runs. There may be none."""
        return self._between(date, EVE_HOUR, EVE_HOUR if horizon_hour is None else horizon_hour)

    def _between(self, date: dt.date, first_hour: int, horizon_hour: int) -> ServiceDay:
        start, since, end = (local_time(date, hour, self._zone) for hour in (0, first_hour, 24 + horizon_hour))
        chosen = [(feed, select_runs(feed, since, end)) for feed in self._feeds]
        if (events := sum(int(event_counts(*choice).sum()) for choice in chosen)) > MAX_DAY_EVENTS:
            raise TripodError(
                "too_large",
                f"The timetable of {date} has {events:,} stop events, over the limit of {MAX_DAY_EVENTS:,}; "
                "check the headways in frequencies.txt, or use fewer feeds.",
            )
        trips, labels, links, count = [], [], [], 0
        for (feed, runs), numbers in zip(chosen, self._numberings, strict=True):
            own = expand(feed, runs._replace(start=runs.start + since - start), numbers, date)
            trips.append(own[0])
            labels.append(own[1]._replace(trip_number=own[1].trip_number + count))
            links.append(np.array(own[2]) + count)
            count += len(own[1].trip_number)
        report = [found for choice in chosen for found in account(*choice, date)]
        pairs = Links(*np.hstack(links))
        return ServiceDay(date, start, since - start, end - start, joined(trips), joined(labels), pairs, report)

    def _no_service(self, date: dt.date) -> TripodError:
        covered = "the feed covers" if len(self.feeds) == 1 else "the feeds cover"
        return TripodError(
            "outside_service_dates",
            f"Nothing runs on {date}; {covered} {self.first_date} to {self.last_date}, "
            "so choose a date with service in that range.",
        )


def read_schedule(
    feeds: Sequence[str | Path],
    rider: Rider = WALKER,
    progress: Progress = silent,
    skip_unusable: bool = False,
    threads: int = 1,
) -> Schedule:
    """Read GTFS zips or folders. What is repaired or left out is in the schedule's report.

    The result does not depend on `threads`, which is how many feeds are read at once.
    """
    if not feeds:
        raise TripodError("feed_not_found", "No feed was given; name at least one GTFS zip or folder.")
    paths = [Path(feed) for feed in feeds]
    named = dict(zip(_feed_names(paths), paths, strict=True))
    packages, done, failures = {}, dict[str, Feed](), dict[str, TripodError]()
    with ExitStack() as stack:
        for name, path in named.items():
            with _noting(failures, name):
                packages[name] = stack.enter_context(open_package(path))
        sizes = {name: sum(member.size for member in package.values()) for name, package in packages.items()}
        with progress("Reading timetables", sum(sizes.values())) as advance:
            counting = threading.Lock()

            def count(size: int) -> None:
                with counting:
                    advance(size)

            def read_one(name: str) -> None:
                with _noting(failures, name):
                    done[name] = read_feed(name, Source(named[name], packages[name], Findings(name), count), rider)

            # Largest first, so that the threads finish together.
            list(map_in_order(read_one, sorted(sizes, key=lambda name: -sizes[name]), threads))
    read = [done[name] for name in named if name in done]
    failures = {name: failures[name] for name in named if name in failures}
    if failures and not (skip_unusable and read):
        raise _unusable(failures, len(named))
    schedule = Schedule(read, [named[feed.name] for feed in read])
    for name, error in failures.items():
        schedule.report.append(finding("skipped", name, "", UNUSABLE, 1, example=error.message))
    return schedule


@contextmanager
def _noting(failures: dict[str, TripodError], feed: str) -> Iterator[None]:
    try:
        yield
    except TripodError as error:
        failures[feed] = error


def _unusable(failures: dict[str, TripodError], feed_count: int) -> TripodError:
    first = next(iter(failures.values()))
    if feed_count == 1:
        return first
    causes = " ".join(f"({name}) {error.message}" for name, error in failures.items())
    fix = " To build the others, add --skip-unusable." if len(failures) < feed_count else ""
    return TripodError(first.status, f"{len(failures)} of {feed_count} feeds cannot be used. {causes}{fix}")


def _feed_names(paths: list[Path]) -> list[str]:
    """Distinct names that fit in `stop:FEED:ID`."""
    names: list[str] = []
    for path in paths:
        stem = os.fsencode(path.absolute().stem).decode(errors="replace").replace(":", "-") or "feed"
        numbered = (f"{stem}-{number}" for number in range(2, len(paths) + 2))
        names.append(next(name for name in (stem, *numbered) if name not in names))
    return names

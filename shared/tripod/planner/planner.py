"""The planner: one bundle, asked in every way that Tripod offers."""

import logging
from collections.abc import Sequence
from datetime import UTC, datetime
from functools import cached_property, partial
from pathlib import Path
from typing import Any, Self

import numpy as np
import orjson
import xxhash

from tripod.bundle.bundle import Bundle
from tripod.bundle.manifest import DayEntry, LiveDay
from tripod.bundle.naming import unknown_profile
from tripod.bundle.store import Store
from tripod.core.errors import TripodError
from tripod.planner.messages.reply import Reply
from tripod.planner.messages.request import Request, parse_place, parse_request
from tripod.planner.profiles import by_profile, write_by_profile
from tripod.planner.replying.columns import Form
from tripod.planner.replying.replier import Answer, Replier, Written
from tripod.planner.searching.dispatch import Dispatcher
from tripod.planner.table_calls import TableCalls
from tripod.tables.times import parse_time

# Part of every cache key. Raise it when the same bundle and request would get another reply.
REPLY_REVISION = 2

log = logging.getLogger(__name__)


class Planner(TableCalls):
    """Plans journeys on one version of a store. Any number of threads may share it."""

    def __init__(self, bundle: Bundle, store: Store | None = None, needs_profile: bool = False) -> None:
        """With a `store`, requests may pick its other profiles."""
        self.bundle = bundle
        self.version = bundle.version
        self._store = store
        self._needs_profile = needs_profile
        self._others: dict[str, Planner] = {}

    @classmethod
    def open(cls, store: str | Path | None = None, version: str | None = None, *, profile: str | None = None) -> Self:
        """The version that a store serves, live updates included, or the one of this name or label.

        The default store is that of `tripod.build`. `profile` is for the requests that name none.
        """
        source = Store(store)
        if profile is not None and profile not in source.profiles() and version is None and source.profiles():
            raise unknown_profile(profile, source.profiles())
        source = source.for_profile(profile)
        if version is None and (version := source.served()) is None and (named := source.profiles()):
            return cls(source.open(source.for_profile(named[0]).served()), source, needs_profile=True)
        bundle = source.open(version)
        if profile not in (None, bundle.manifest.profile):
            raise TripodError("invalid_option", f"Version {version} is not of the profile {profile}: give only one.")
        return cls(bundle, source)

    @property
    def profiles(self) -> list[str]:
        """The names that a request's `profile` may have."""
        return [name for name in self._all_profiles() if name is not None]

    def route(
        self,
        origin: str | tuple[float, float],
        destination: str | tuple[float, float],
        *,
        depart: str | datetime | None = None,
        arrive: str | datetime | None = None,
        **options: Any,
    ) -> Reply:
        """The journeys between two places, each `(lat, lon)`, `"LAT,LON"` or `"stop:ID"`.

        `options` are the other fields of a request, such as `algorithm` or `max_trips`.
        A request that cannot be answered does not raise: its reply has a status and a message.
        """
        try:
            places = {"origin": parse_place(origin), "destination": parse_place(destination)}
            request = parse_request(places | {"depart": depart, "arrive": arrive} | options)
        except TripodError as error:
            request_id = options.get("id")
            return Reply.model_validate(
                self._replier.refuse(request_id if isinstance(request_id, str) else None, error, "plain").reply
            )
        [written] = write_by_profile(
            [request], "plain", lambda name, own: self._pick(name)._replier.write(own, "plain")
        )
        return Reply.model_validate(written.reply)

    # What follows serves Tripod's own commands and services, and may change between releases.

    def answer(self, requests: Sequence[Request]) -> list[Answer]:
        """The replies as plain data, in order. A request that fails gets `internal_error`, and harms no other."""
        return [written.answer() for written in self.write(requests, "plain")]

    def write(self, requests: Sequence[Request], form: Form) -> list[Written]:
        """The same replies in any form."""
        return write_by_profile(requests, form, lambda profile, own: self._pick(profile)._write_own(own, form))

    def without_live(self) -> "Planner":
        """The planner of the schedule that this version was made from. It needs nothing from the store."""
        return Planner(self.bundle.schedule(), self._store) if self.bundle.manifest.live else self

    def _write_own(self, requests: Sequence[Request], form: Form) -> list[Written]:
        replier = self._replier
        try:
            return replier.write(requests, form)
        except Exception as error:
            if len(requests) != 1:
                return [written for request in requests for written in self._write_own([request], form)]
            if isinstance(error, TripodError):
                message = error.message
            else:
                log.exception("A request failed")
                message = "The planner failed on this request, which is a bug: its log has the details."
            return [replier.refuse(requests[0].id, TripodError("internal_error", message), form)]

    def cache_key(self, request: Request) -> str | None:
        """Equal for requests whose replies differ in their id alone. None if the reply depends on the clock."""
        return self.cache_keys([request])[0]

    def cache_keys(self, requests: Sequence[Request]) -> list[str | None]:
        return by_profile(requests, lambda profile, own: self._pick(profile)._own_keys(own), lambda *_: None)

    def warm_up(self) -> None:
        """Check every part of the bundle and run every kernel, so that no request waits for either."""
        bundle = self.bundle.load()
        stops = self._dispatcher.stops.table.head(bundle.manifest.stop_count)
        first, last = stops.row(0, named=True), stops.row(-1, named=True)
        trip = {"origin": {"stop": first["stop"]}, "destination": {"stop": last["stop"]}}

        def ask(entry: DayEntry, **options: object) -> None:
            time = datetime.fromtimestamp(entry.start + max(entry.since, 12 * 3600), UTC)
            asked = trip | {"live": isinstance(entry, LiveDay)} | options
            self._replier.write([parse_request(asked | {when: time}) for when in ("depart", "arrive")], "msgpack")

        # What an earlier version has warmed is not done again. Geometry holds the GIL, which that one may need.
        for entry in bundle.entries:
            bundle.shared("working memory", partial(ask, entry), *entry.searched, entry.search.index)
        drawn = partial(ask, bundle.entries[0], algorithm="tb", geometry=True, shortlist=True)
        bundle.shared("geometry", drawn, bundle.manifest.network.streets)

    def find_stops(self, text: str, limit: int = 10) -> list[dict[str, Any]]:
        """Stations and stops by name, whatever the case and accents: `stop`, `name`, `lat` and `lon` of each."""
        return self._dispatcher.stops.search(text, limit)

    def describe(self) -> dict[str, Any]:
        """What a client needs to know before it asks. `bounds` are the stops' west, south, east and north."""
        manifest = self.bundle.manifest
        stops = self.bundle.locations.head(manifest.stop_count)
        return {
            "version": self.version,
            "timezone": manifest.timezone,
            "dates": [date.isoformat() for date in self.bundle.dates],
            "mode": manifest.options.mode,
            "speed_kmh": manifest.options.speed_kmh,
            "has_map": manifest.has_map,
            "stops": manifest.stop_count,
            "bounds": [stops["lon"].min(), stops["lat"].min(), stops["lon"].max(), stops["lat"].max()],
        }

    def _own_keys(self, requests: Sequence[Request]) -> list[str | None]:
        """They name the schedule's version, unless live updates have a say."""
        versions: dict[int, str] = {}
        times: dict[bool, dict[int, int]] = {False: {}, True: {}}  # by whether they are arrivals, then by row
        for row, request in enumerate(requests):
            try:
                self._replier.check_expiry(request)
                if self.bundle.manifest.live and request.live:
                    times[request.depart is None][row] = parse_time(request.time, self.bundle.timezone)
            except TripodError:
                continue
            versions[row] = self.bundle.schedule_version
        for arrive_by, time_of in times.items():
            if time_of:
                days = self._dispatcher.days
                chosen = days.choose(np.array(list(time_of.values())), arrive_by).tolist()
                versions |= {row: self.version for row, day in zip(time_of, chosen, strict=True) if days.is_live(day)}
        return [_key(versions[row], request) if row in versions else None for row, request in enumerate(requests)]

    def _all_profiles(self) -> list[str | None]:
        return self._store.profiles() if self._store else [self.bundle.manifest.profile]

    def _pick(self, profile: str | None) -> "Planner":
        """Another profile stays on the version that it had when it was first asked for."""
        own = self.bundle.manifest.profile
        if profile is None or (profile == own and not self._needs_profile):
            return self
        if profile not in self._others:
            if self._store is None or profile not in self._all_profiles():
                raise unknown_profile(profile, self._all_profiles())
            version = self._store.for_profile(profile).served()
            self._others.setdefault(profile, Planner(self.bundle if profile == own else self._store.open(version)))
        return self._others[profile]

    def _dispatcher_for(self, profile: str | None) -> Dispatcher:
        return self._pick(profile)._dispatcher

    @cached_property
    def _dispatcher(self) -> Dispatcher:
        return Dispatcher(self.bundle, unknown_profile(None, self._all_profiles()) if self._needs_profile else None)

    @cached_property
    def _replier(self) -> Replier:
        return Replier(self._dispatcher)


def _key(version: str, request: Request) -> str:
    time = {"arrive" if request.depart is None else "depart": request.time.isoformat()}
    ends = {"origin": vars(request.origin), "destination": vars(request.destination)}
    asked = {**vars(request), **time, **ends, "id": None, "expires_at": None}
    return xxhash.xxh3_128_hexdigest(orjson.dumps((REPLY_REVISION, version, asked)))

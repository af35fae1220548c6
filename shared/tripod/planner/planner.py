"""The planner: one bundle, asked in every way that Tripod offers."""

import logging
from collections.abc import Sequence
from datetime import datetime
from functools import cached_property
from pathlib import Path
from typing import Any, Self

import xxhash

from tripod.bundle.bundle import Bundle
from tripod.bundle.store import Store, default_location
from tripod.core.errors import TripodError
from tripod.planner.messages.reply import Reply
from tripod.planner.messages.request import Request, parse_place, parse_request
from tripod.planner.replying.replier import Answer, Replier
from tripod.planner.searching.dispatch import Dispatcher
from tripod.planner.table_calls import TableCalls

# Part of every cache key. Raise it when the same bundle and request would get another reply.
REPLY_REVISION = 1

log = logging.getLogger(__name__)


class Planner(TableCalls):
    """Plans journeys on one version of a store. Any number of threads may share it."""

    def __init__(self, bundle: Bundle) -> None:
        self.bundle = bundle
        self.version = bundle.version

    @classmethod
    def open(cls, store: str | Path | None = None, version: str | None = None) -> Self:
        """The current version of a store, or the one named. The default store is that of `tripod.build`."""
        return cls(Store(default_location() if store is None else store).open(version))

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
                self._replier.refuse(request_id if isinstance(request_id, str) else None, error).reply
            )
        return Reply.model_validate(self._replier.answer([request])[0].reply)

    # What follows serves Tripod's own commands and services, and may change between releases.

    def answer(self, requests: Sequence[Request]) -> list[Answer]:
        """The replies as plain data, in order. A request that fails gets `internal_error`, and harms no other."""
        replier = self._replier
        try:
            return replier.answer(requests)
        except Exception as error:
            if len(requests) != 1:
                return [answer for request in requests for answer in self.answer([request])]
            if isinstance(error, TripodError):
                message = error.message
            else:
                log.exception("A request failed")
                message = "The planner failed on this request, which is a bug: its log has the details."
            return [replier.refuse(requests[0].id, TripodError("internal_error", message))]

    def cache_key(self, request: Request) -> str | None:
        """Equal for requests whose replies differ in their id alone. None if the reply depends on the clock."""
        try:
            self._replier.check_expiry(request)
        except TripodError:
            return None
        asked = request.model_dump_json(exclude={"id", "expires_at"})
        return xxhash.xxh3_128_hexdigest(f"{REPLY_REVISION} {self.version} {asked}".encode())

    def warm_up(self) -> None:
        """Check every part of the bundle and run every kernel, so that no request waits for either."""
        self.bundle.load()
        stops = self._dispatcher.stops.table.head(self.bundle.manifest.stop_count)
        first, last = stops.row(0, named=True), stops.row(-1, named=True)
        trip = {"origin": {"stop": first["stop"]}, "destination": {"stop": last["stop"]}}
        requests = [trip | {when: f"{date}T12:00"} for date in self.bundle.dates for when in ("depart", "arrive")]
        # Geometry holds the GIL, which an older version may need for serving, so it is drawn just once.
        drawn = {**requests[0], "algorithm": "tb", "geometry": True}
        self._replier.answer([*map(parse_request, requests), parse_request(drawn)])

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

    def _dispatcher_for(self, profile: str | None) -> Dispatcher:
        return self._dispatcher

    @cached_property
    def _dispatcher(self) -> Dispatcher:
        return Dispatcher(self.bundle)

    @cached_property
    def _replier(self) -> Replier:
        return Replier(self._dispatcher)

"""Where snapshots come from. A source delivers them until it fails, and then it can be started again."""

import asyncio
import re
from collections.abc import Callable
from pathlib import Path
from typing import Protocol

import httpx

from tripod.bundle.buckets import cause_of
from tripod.core.errors import TripodError
from tripod.core.limits import MAX_SNAPSHOT_BYTES
from tripod_services.live.settings import LiveSettings
from tripod_services.live.topic_source import TopicSource
from tripod_services.process.feed_access import FeedAccess, conditions_after, is_web

FILE_SECONDS = 0.2

# Takes the snapshots that may be the newest: none if nothing has changed, several from a topic's partitions.
Deliver = Callable[[list[bytes]], object]


class Source(Protocol):
    name: str  # fit to show

    async def follow(self, deliver: Deliver) -> None: ...


def open_source(location: str, settings: LiveSettings, access: FeedAccess) -> Source:
    if topic := re.fullmatch(r"kafka:(?://)?([\w.-]+)", location, re.ASCII):
        return TopicSource(topic[1], settings)
    if is_web(location):
        return WebSource(location, settings, access)
    if "://" in location or location.startswith("kafka:"):
        message = f"Cannot read snapshots from {location}: give a file, an HTTP URL or kafka:TOPIC."
        raise TripodError("invalid_setting", access.hide(message))
    return FileSource(location, settings)


class WebSource:
    def __init__(self, url: str, settings: LiveSettings, access: FeedAccess) -> None:
        self.name = access.hide(url)
        self._url = url
        self._settings = settings
        self._access = access
        self._conditions: dict[str, str] = {}

    async def follow(self, deliver: Deliver) -> None:
        async def authorize(request: httpx.Request) -> None:
            self._access.authorize(request, self._url)

        seconds = self._settings.fetch_seconds
        async with httpx.AsyncClient(follow_redirects=True, timeout=None, event_hooks={"request": [authorize]}) as web:
            while True:
                try:
                    # For the whole answer: httpx's own time-outs never end one that trickles.
                    snapshots = await asyncio.wait_for(self._fetch(web), seconds)
                except TimeoutError:
                    raise _unavailable(self, f"no whole answer came in {seconds:g} s") from None
                except (httpx.HTTPError, httpx.InvalidURL, OSError, ValueError) as error:
                    raise _unavailable(self, self._access.hide(cause_of(error)) or type(error).__name__) from None
                deliver(snapshots)
                await asyncio.sleep(self._settings.update_seconds)

    async def _fetch(self, web: httpx.AsyncClient) -> list[bytes]:
        async with web.stream("GET", self._access.expand(self._url), headers=self._conditions) as reply:
            if reply.status_code == httpx.codes.NOT_MODIFIED:
                return []
            if not reply.is_success:
                raise _unavailable(self, f"HTTP {reply.status_code} {reply.reason_phrase}")
            data = bytearray()
            async for piece in reply.aiter_bytes():
                data += piece
                _check_size(self, len(data))
            self._conditions = conditions_after(reply)
            return [bytes(data)]


class FileSource:
    def __init__(self, path: str, settings: LiveSettings) -> None:
        self.name = path
        self._path = Path(path).expanduser()
        self._pause = min(FILE_SECONDS, settings.update_seconds)

    async def follow(self, deliver: Deliver) -> None:
        seen = None
        while True:
            try:
                found = self._path.stat()
                if not self._path.is_file():  # reading a pipe could wait for ever
                    raise _unavailable(self, "it is not a plain file")
                if seen != (seen := (found.st_ino, found.st_mtime_ns, found.st_size)):
                    _check_size(self, found.st_size)
                    deliver([self._path.read_bytes()])
            except OSError as error:
                raise _unavailable(self, str(error.strerror)) from None
            await asyncio.sleep(self._pause)


def _check_size(source: Source, size: int) -> None:
    if size > MAX_SNAPSHOT_BYTES:
        message = f"{source.name} is larger than {MAX_SNAPSHOT_BYTES >> 20} MB: check that it is a snapshot."
        raise TripodError("invalid_snapshot", message)


def _unavailable(source: Source, cause: str) -> TripodError:
    return TripodError(
        "source_unavailable", f"Cannot fetch {source.name} ({cause[:300]}): check the location and its credentials."
    )

"""Feeds and maps from wherever they are published, as local files. A download happens only after a change."""

import re
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from urllib.parse import unquote

import httpx
from obstore.exceptions import BaseError

from tripod.building.recipe import Recipe
from tripod.bundle.buckets import cause_of, head, open_bucket
from tripod.bundle.manifest import checksum
from tripod.bundle.objects import PIECE_BYTES
from tripod.core.errors import TripodError
from tripod.core.limits import MAX_FEED_BYTES
from tripod_services.preprocessor.settings import InputSettings
from tripod_services.process.feed_access import FeedAccess, conditions_after, is_web


class Sources:
    """All inputs of a build. Each profile's recipe names their local paths, which hold them after `refresh`."""

    def __init__(self, settings: InputSettings, downloads: Path) -> None:
        access = FeedAccess(settings.header, settings.gtfs)
        feeds = [Source(location, downloads / str(number), access) for number, location in enumerate(settings.gtfs)]
        osm = Source(settings.osm, downloads / "osm", access) if settings.osm else None
        files = {"gtfs": [feed.path for feed in feeds], "osm": osm and osm.path}
        self.recipes = {name: Recipe.checked(**files, **own) for name, own in settings.recipe_options().items()}
        self._sources = [*feeds, osm] if osm else feeds

    def refresh(self) -> list[str]:
        """Fetch what changed, and return the name and the hash of each input."""
        return [f"{source.path.name} {source.refresh()}" for source in self._sources]


@contextmanager
def open_sources(settings: InputSettings) -> Iterator[Sources]:
    """The downloads last for the length of the block."""
    with tempfile.TemporaryDirectory(prefix="tripod-feeds-") as downloads:
        yield Sources(settings, Path(downloads))


class Source:
    """A file or folder, an HTTP URL, or an object's URL. A download goes to `folder`, under the URL's file name."""

    def __init__(self, location: str, folder: Path, access: FeedAccess | None = None) -> None:
        self._location = location
        self._access = access or FeedAccess()
        self._conditions: dict[str, str] = {}  # under which the server should send it again
        self._is_remote = "://" in location
        if self._is_remote:
            name = unquote(location.partition("?")[0].rstrip("/").rpartition("/")[2])
            self.path = folder / (re.sub(r"[^\w. -]", "_", name.rpartition("@")[2]).strip(".")[-100:] or "feed")
        else:
            self.path = Path(location).expanduser()

    def refresh(self) -> str:
        """Bring `path` up to date, and return the hash of its content."""
        try:
            if is_web(self._location):
                self._from_http()
            elif self._is_remote:
                self._from_bucket()
            return checksum(_content(self.path))
        except (httpx.HTTPError, httpx.InvalidURL, BaseError, OSError, ValueError) as error:
            raise self._unavailable(getattr(error, "strerror", None) or cause_of(error)) from None

    def _from_http(self) -> None:
        authorize = partial(self._access.authorize, first_url=self._location)
        with (
            httpx.Client(follow_redirects=True, timeout=60, event_hooks={"request": [authorize]}) as client,
            client.stream("GET", self._access.expand(self._location), headers=self._conditions) as reply,
        ):
            if reply.status_code == httpx.codes.NOT_MODIFIED:
                return
            if not reply.is_success:
                raise self._unavailable(f"HTTP {reply.status_code} {reply.reason_phrase}")
            self._save(reply.iter_bytes())
            self._conditions = conditions_after(reply)

    def _from_bucket(self) -> None:
        folder, _, name = self._location.rpartition("/")
        bucket = open_bucket(folder)
        found = head(bucket, name)
        size, etag = found["size"], found["e_tag"]
        if etag is None or etag != self._conditions.get("etag"):
            # In pieces, since obstore times out whole requests; all of one object, even if it is replaced meanwhile.
            ranges = ((start, min(start + PIECE_BYTES, size)) for start in range(0, size, PIECE_BYTES))
            self._save(bytes(bucket.get(name, options={"range": one, "if_match": etag}).bytes()) for one in ranges)
            self._conditions = {"etag": etag} if etag else {}

    def _save(self, pieces: Iterable[bytes]) -> None:
        self._conditions = {}  # if this breaks off, the next look must download again
        self.path.parent.mkdir(parents=True, exist_ok=True)
        with self.path.open("wb") as file:
            for piece in pieces:
                file.write(piece)
                if file.tell() > MAX_FEED_BYTES:
                    raise self._unavailable(f"it is larger than {MAX_FEED_BYTES >> 30} GB")

    def _unavailable(self, cause: str) -> TripodError:
        sentence = (
            f"Cannot fetch {self._location} ({self._access.hide(cause)[:300]}): check the location and its credentials."
        )
        return TripodError("source_unavailable", self._access.hide(sentence))


def _content(path: Path) -> Iterator[bytes]:
    for file in sorted(filter(Path.is_file, path.rglob("*"))) if path.is_dir() else [path]:
        yield bytes(file.relative_to(path))
        with file.open("rb") as opened:
            while piece := opened.read(1 << 20):
                yield piece

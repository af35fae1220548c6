"""The few operations that a store needs of a folder or a bucket, with failures as plain sentences."""

import datetime as dt
import functools
import os
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlsplit
from urllib.request import url2pathname

from obstore.exceptions import AlreadyExistsError, BaseError
from obstore.store import LocalStore, ObjectStore

from tripod.bundle.buckets import cause_of, head, open_bucket
from tripod.core.errors import TripodError

# Object stores time out whole requests, so a large object travels in pieces.
PIECE_BYTES = 8 << 20


class Entry(NamedTuple):
    """An object in a listing."""

    name: str
    size: int
    modified: dt.datetime  # by the store's clock


class Objects:
    """Named byte strings. Each write is atomic. Nothing is contacted or created until it is needed."""

    def __init__(self, location: str | os.PathLike[str]) -> None:
        self._location = os.fspath(location)
        self.folder = _folder_of(self._location)
        self.name = re.sub(r"(?<=://)[^/]*:[^/]*@|\?.*", "", self._location)  # fit to show: without credentials

    def read(self, path: str) -> bytes | None:
        """A small object, or None if there is none."""
        with self.explained(), suppress(FileNotFoundError):
            return bytes(self._backend.get(path).bytes())
        return None

    def stream(self, path: str, size: int) -> Iterator[memoryview]:
        """The first `size` bytes of an object, in pieces. They end early if the object is removed."""
        with self.explained(), suppress(FileNotFoundError):
            for start in range(0, size, PIECE_BYTES):
                yield memoryview(self._backend.get_range(path, start=start, end=min(start + PIECE_BYTES, size)))

    def size(self, path: str) -> int | None:
        """An object's size, or None if there is none."""
        with self.explained(), suppress(FileNotFoundError):
            return head(self._backend, path)["size"]
        return None

    def list(self, prefix: str) -> list[Entry]:
        """The objects under a prefix, by name."""
        with self.explained(), suppress(FileNotFoundError):
            found = self._backend.list(prefix).collect()
            return sorted(Entry(one["path"][len(prefix) + 1 :], one["size"], one["last_modified"]) for one in found)
        return []

    def write(self, path: str, buffers: Iterable[bytes | memoryview]) -> None:
        """Store these buffers, joined, without holding a copy of them."""
        views = [memoryview(buffer) for buffer in buffers]
        pieces = (view[start : start + PIECE_BYTES] for view in views for start in range(0, len(view), PIECE_BYTES))
        with self.explained():
            self._make_folder()
            small = sum(map(len, views)) <= PIECE_BYTES
            self._backend.put(path, b"".join(views) if small else pieces, chunk_size=PIECE_BYTES, max_concurrency=4)

    def create(self, path: str, data: bytes) -> bool:
        """Store a small object unless the name is taken. Of several racing callers, exactly one succeeds."""
        with self.explained(), suppress(AlreadyExistsError):
            self._make_folder()
            self._backend.put(path, data, mode="create")
            return True
        return False

    def delete(self, path: str) -> None:
        """Remove an object, if it is there."""
        with self.explained(), suppress(FileNotFoundError):
            self._backend.delete(path)

    def delete_unfinished_writes(self, prefix: str) -> None:
        """Remove the files of killed writers, which obstore neither lists nor deletes. No writer may be running."""
        if self.folder:
            with self.explained():
                for file in self.folder.glob(f"{prefix}/{'[0-9a-f]' * 32}#[0-9]*"):
                    file.unlink(missing_ok=True)

    @functools.cached_property
    def _backend(self) -> ObjectStore:
        if not self.folder:
            return open_bucket(self._location)
        return LocalStore(self.folder.resolve(strict=True))

    def _make_folder(self) -> None:
        if self.folder:
            self.folder.mkdir(parents=True, exist_ok=True)

    @contextmanager
    def explained(self) -> Iterator[None]:
        """Turn the failures of this store into the project's error."""
        try:
            yield
        except (BaseError, OSError, ValueError) as error:
            cause = cause_of(error).replace(self._location, self.name)[:300]
            fix = "its path, permissions and free space" if self.folder else "its URL, credentials and connection"
            raise TripodError(
                "store_unavailable", f"Cannot use the store {self.name} ({cause}): check {fix}."
            ) from error


def _folder_of(location: str) -> Path | None:
    if location.startswith("file://"):
        return Path(url2pathname(urlsplit(location).path))
    return None if "://" in location else Path(location).expanduser().absolute()

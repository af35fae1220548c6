"""Writing array trees and tables as parts, and getting them back verified."""

import io
import mmap
import os
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, BinaryIO

import polars as pl

from tripod.bundle.downloads import Downloads
from tripod.bundle.manifest import Part, checksum, damaged
from tripod.bundle.objects import Objects
from tripod.bundle.trees import Tree, decode_tree, encode_tree
from tripod.core.errors import TripodError


class Parts:
    """The parts of one store. Those of a folder are mapped in place, others from a local copy.

    `pause` is called before each part is read and after each piece is downloaded, so that a reader can slow itself.
    """

    def __init__(self, objects: Objects, pause: Callable[[], object] | None = None, folder: str = "parts") -> None:
        self._folder = folder  # for new parts
        self._objects = objects
        self._pause = pause or (lambda: None)
        self._downloads = Downloads(objects.name)

    def put_tree(self, tree: tuple[Any, ...], **apart: object) -> Part:
        return self._put(encode_tree(tree, **apart))

    def put_table(self, table: pl.DataFrame) -> Part:
        file = io.BytesIO()
        # The oldest layout has no string views, whose bytes depend on how the frame came about.
        table.rechunk().write_ipc(file, compression="uncompressed", compat_level=pl.CompatLevel.oldest())
        return self._put([file.getbuffer()])

    def tree(self, kind: type[Tree], part: Part, **apart: object) -> Tree:
        """A tree whose arrays are mapped copy-on-write. Subtrees that were stored apart must be given."""
        try:
            return decode_tree(kind, self._map(part), **apart)
        except ValueError as error:
            raise damaged(f"{self._name(part)} is not the {kind.__name__} that this Tripod reads ({error})") from error

    def table(self, part: Part) -> pl.DataFrame:
        with self._map(part) as data:
            try:
                return pl.read_ipc(data[:])
            except (pl.exceptions.PolarsError, OSError) as error:
                raise damaged(f"{self._name(part)} is not a table") from error

    def holds(self, part: Part) -> bool:
        """Whether the store itself has the part undamaged. This reads all of it."""
        whole = self._objects.size(part.path) == part.size
        return whole and checksum(self._objects.stream(part.path, part.size)) == part.hash

    def require(self, parts: Collection[Part]) -> None:
        """Check that these parts exist, without reading them."""
        folders = {part.folder for part in parts}
        sizes = {f"{folder}/{entry.name}": entry.size for folder in folders for entry in self._objects.list(folder)}
        for part in parts:
            if sizes.get(part.path) != part.size:
                raise self._damaged(part)

    def release_all_but(self, parts: Collection[Part], profile: str | None = None) -> None:
        """Drop the local copies of the parts that no profile's latest opened version needs."""
        if not self._objects.folder:
            self._downloads.keep_only(parts, profile)

    def _put(self, buffers: Sequence[memoryview]) -> Part:
        part = Part(hash=checksum(buffers), size=sum(map(len, buffers)), folder=self._folder)
        if not self.holds(part):
            self._objects.write(part.path, buffers)
            if not self._objects.folder and self._folder == "parts":  # a build reads most of them back
                self._downloads.add(part, buffers).close()
        return part

    def _map(self, part: Part) -> mmap.mmap:
        self._pause()
        data = self._map_in_place(self._objects.folder, part) if self._objects.folder else self._map_copy(part)
        if data is None:
            raise self._damaged(part)
        return data

    def _map_in_place(self, folder: Path, part: Part) -> mmap.mmap | None:
        with self._objects.explained(), suppress(FileNotFoundError):
            return _map_if_intact((folder / part.path).open("rb"), part)
        return None

    def _map_copy(self, part: Part) -> mmap.mmap | None:
        with suppress(OSError):
            if data := _map_if_intact(self._downloads.path(part).open("rb"), part):
                return data
            self._downloads.discard(part)
        if self._objects.size(part.path) != part.size:
            return None
        return _map_if_intact(self._downloads.add(part, self._pieces(part)), part)

    def _pieces(self, part: Part) -> Iterator[memoryview]:
        for piece in self._objects.stream(part.path, part.size):
            yield piece
            self._pause()

    def _name(self, part: Part) -> str:
        return f"Part {part.hash} of the store {self._objects.name}"

    def _damaged(self, part: Part) -> TripodError:
        return damaged(f"{self._name(part)} is missing or damaged")


def _map_if_intact(file: BinaryIO, part: Part) -> mmap.mmap | None:
    """Map a file and close it."""
    with file:
        if os.fstat(file.fileno()).st_size != part.size:
            return None
        data = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_COPY)
    return data if checksum([memoryview(data)]) == part.hash else None

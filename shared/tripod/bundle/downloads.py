"""Local copies of a remote store's parts, so that they can be mapped.

Processes share the folder without locks. A file gets its name only when it is whole, the first one to get
the name stays, so all map the same pages, and removing a file does not disturb those who have it open.
"""

import os
import tempfile
import time
from collections.abc import Collection, Iterable
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

import platformdirs

from tripod.bundle.manifest import Part, checksum
from tripod.core.errors import TripodError

_PARTIAL = ".partial"
_ABANDONED_SECONDS = 3600


class Downloads:
    """One store's folder under `$TRIPOD_CACHE_DIR`, else under the user's cache folder."""

    def __init__(self, store_name: str) -> None:
        root = Path(os.environ.get("TRIPOD_CACHE_DIR") or platformdirs.user_cache_path("tripod") / "downloads")
        self._folder = root / checksum([store_name.rstrip("/").encode()])[:16]

    def path(self, part: Part) -> Path:
        return self._folder / part.hash

    def add(self, part: Part, pieces: Iterable[memoryview]) -> BinaryIO:
        """Keep a copy of a part, and return it open."""
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            with tempfile.NamedTemporaryFile(dir=self._folder, suffix=_PARTIAL) as partial:
                partial.writelines(pieces)
                partial.flush()
                with suppress(OSError):  # another process was first, or has released the part already
                    os.link(partial.name, self.path(part))
                with suppress(OSError):
                    return self.path(part).open("rb")
                return os.fdopen(os.dup(partial.fileno()), "rb")
        except OSError as error:
            raise TripodError(
                "store_unavailable",
                f"Cannot download to {self._folder} ({error.strerror}): set TRIPOD_CACHE_DIR to a folder with room.",
            ) from error

    def discard(self, part: Part) -> None:
        with suppress(OSError):
            self.path(part).unlink()

    def keep_only(self, parts: Collection[Part], profile: str | None = None) -> None:
        """Release all but these and what other profiles last kept. Their space is free once no process maps them."""
        wanted = {part.hash for part in parts}
        with suppress(OSError):
            root, claim = self._folder.parent, f"{self._folder.name}.kept-"
            root.mkdir(parents=True, exist_ok=True)
            (root / f"{claim}{profile or ''}").write_text(" ".join(wanted))
            wanted |= {name for file in root.glob(f"{claim}*") for name in file.read_text().split()}
        for file in self._folder.glob("*"):
            with suppress(OSError):  # another process may be doing the same
                in_progress = file.suffix == _PARTIAL and time.time() - file.stat().st_mtime < _ABANDONED_SECONDS
                if file.name not in wanted and not in_progress:
                    file.unlink()

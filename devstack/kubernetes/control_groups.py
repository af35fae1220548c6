"""A control group for the node's pods. No namespace ends it, so it is removed by hand."""

import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from devstack.process import StackError

EMPTYING_SECONDS = 60


@contextmanager
def control_group(name: str) -> Iterator[str]:
    """A group of this name under every controller. Yields its path, as the kubelet takes it."""
    mounts = [line.split() for line in Path("/proc/mounts").read_text().splitlines()]
    groups = [Path(folder, name) for _, folder, kind, *_ in mounts if kind in ("cgroup", "cgroup2")]
    try:
        for group in groups:
            group.mkdir()
            for file in ("cpuset.cpus", "cpuset.mems"):  # version 1 starts a group with neither
                if (group.parent / file).exists():
                    (group / file).write_text((group.parent / file).read_text())
        yield f"/{name}"
    finally:
        _remove(groups)


def _remove(groups: list[Path]) -> None:
    """A group is busy until its killed processes have gone."""
    deadline = time.monotonic() + EMPTYING_SECONDS
    while left := [group for group in groups if group.exists()]:
        if time.monotonic() > deadline:
            raise StackError(f"The control group {left[0]} still has processes: end them, and remove it with rmdir.")
        for group in left:
            for folder in sorted(group.glob("**/"), reverse=True):
                with suppress(OSError):
                    folder.rmdir()
        time.sleep(0.1)

"""What sizing a deployment needs to know beside a worker's rate."""

import re
from collections.abc import Iterator
from pathlib import Path

import msgpack
import numpy as np

from benchmarks.figures import Figure
from benchmarks.workbench import MEGABYTE, random_requests
from tripod.planner.planner import Planner


def memory_bytes(pid: int, field: str) -> int:
    """A line of the process's status, such as `VmHWM`."""
    [kilobytes] = re.findall(rf"{field}:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())
    return 1024 * int(kilobytes)


def footprint(city: str, store: Path, worker_pid: int) -> Iterator[Figure]:
    planner = Planner.open(store)
    replies = [planner.route((a, b), (c, d), depart=time) for _, a, b, c, d, time in random_requests(store, 200).rows()]
    yield Figure(f"{city} reply", float(np.mean([len(msgpack.packb(r.to_dict())) for r in replies])) / 1000, "kB")
    yield Figure(
        f"{city} bundle, one date", sum(part.size for part in planner.bundle.manifest.parts()) / MEGABYTE, "MB"
    )
    resident = memory_bytes(worker_pid, "VmRSS") - sum(part.size for part in planner.bundle.manifest.parts())
    yield Figure(f"{city} worker, resident memory less the bundle", resident / MEGABYTE, "MB")

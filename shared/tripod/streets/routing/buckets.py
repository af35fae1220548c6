"""Bucket-CH (Knopp and others, 2007): street times between one place and every stop."""

from typing import NamedTuple

import numpy as np

from tripod.core.arrays import NEVER, BoolArray, IndexArray, Int32Array, offsets, owners
from tripod.core.jit import step
from tripod.core.network import Places
from tripod.core.patches import reset, touch
from tripod.core.scratch import fill
from tripod.streets.routing.upward import Ascent, Climb, hubs_of


class Buckets(NamedTuple):
    """For each vertex, by rank, the stops that have it as a hub, nearest first."""

    first: IndexArray
    stop: IndexArray
    seconds: Int32Array


def fill_buckets(ascent: Ascent, stop_count: int) -> Buckets:
    hubs = hubs_of(ascent, Places.at_vertices(np.arange(stop_count, dtype=np.int32)))
    order = np.argsort((hubs.rank.astype(np.int64) << 32) + hubs.seconds, kind="stable")
    first = offsets(np.bincount(hubs.rank, minlength=len(ascent.vertex_rank)))
    return Buckets(first, owners(hubs.place_first)[order], hubs.seconds[order])


@step
def scan_buckets(buckets: Buckets, climbed: Climb, hub_count: int, limit: int, stop_seconds: Int32Array) -> None:
    """Give each stop its street time from or to the place that was climbed from, or NEVER from `limit` on."""
    fill(stop_seconds, NEVER)
    _scan(buckets, climbed, hub_count, limit, stop_seconds, None)


@step
def scan_nearby(
    buckets: Buckets, climbed: Climb, hub_count: int, limit: int, stop_seconds: Int32Array, patches: BoolArray
) -> None:
    """The same in a row whose other patches are NEVER already. Afterwards `patches` are those reached."""
    reset(stop_seconds, patches, NEVER)
    fill(patches, False)
    _scan(buckets, climbed, hub_count, limit, stop_seconds, patches)


@step
def _scan(
    buckets: Buckets, climbed: Climb, hub_count: int, limit: int, stop_seconds: Int32Array, patches: BoolArray | None
) -> None:
    for hub in climbed.hubs[:hub_count]:
        to_hub = climbed.seconds[hub]
        for entry in range(buckets.first[hub], buckets.first[hub + 1]):
            total = to_hub + buckets.seconds[entry]
            if total >= limit:
                break
            stop = buckets.stop[entry]
            stop_seconds[stop] = min(stop_seconds[stop], total)
            if patches is not None:
                touch(patches, stop)

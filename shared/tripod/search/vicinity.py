"""What lies near a query's two ends. Stops farther off are dealt with a patch at a time."""

from typing import NamedTuple, Self

import numpy as np

from tripod.core.arrays import NEVER, IndexArray, Int32Array, offsets
from tripod.core.jit import narrow, step
from tripod.core.patches import PATCH, PATCH_BITS, all_patches, patch_span, touched_range
from tripod.core.scratch import fill
from tripod.search.day import Direction
from tripod.search.ends import Walks


class Vicinity(NamedTuple):
    patch_first_route: IndexArray
    patch_route: IndexArray  # those that call in a patch of stops
    least_potential: Int32Array  # [patch, potential]
    at_destination: Int32Array  # each potential's value there

    @classmethod
    def over(cls, direction: Direction) -> Self:
        timetable, potentials = direction.timetable, direction.potentials
        stops = potentials.shape[1]
        patches = len(all_patches(stops))
        pairs = np.unique((timetable.call_stop >> PATCH_BITS).astype(np.int64) << 32 | timetable.call_route)
        padded = np.pad(potentials, ((0, 0), (0, patches * PATCH - stops)), constant_values=NEVER)
        least = padded.reshape(len(potentials), patches, PATCH).min(axis=2).T.copy()
        first = offsets(np.bincount(pairs >> 32, minlength=patches))
        return cls(first, pairs.astype(np.uint32), least, np.empty(len(potentials), np.int32))


@step
def mark_near_routes(vicinity: Vicinity, walks: Walks) -> None:
    fill(walks.route_is_near, False)
    for patch in touched_range(walks.first_patches):
        if walks.first_patches[patch]:
            for entry in range(vicinity.patch_first_route[patch], vicinity.patch_first_route[patch + 1]):
                walks.route_is_near[vicinity.patch_route[entry]] = True


@step
def bound_remaining_time(potentials: Int32Array, vicinity: Vicinity, walks: Walks) -> int:
    """Give each stop a bound on the time still needed from it (see `landmarks`), and return the shortest last walk."""
    at_destination = vicinity.at_destination
    shortest = _look_at_destination(potentials, at_destination, walks)
    for patch in range(len(walks.first_patches)):
        first, end = patch_span(patch, len(walks.remaining))
        remaining, bound = walks.remaining[first:end], shortest
        if walks.first_patches[patch] or walks.last_patches[patch]:
            fill(remaining, bound)
            for index in range(len(potentials)):
                potential, there = potentials[index][first:end], at_destination[index]
                for stop in range(len(remaining)):
                    remaining[stop] = max(remaining[stop], narrow(potential[stop] - there))
        else:
            for index in range(len(potentials)):
                bound = max(bound, vicinity.least_potential[patch, index] - at_destination[index])
            fill(remaining, bound)
    return shortest


@step
def _look_at_destination(potentials: Int32Array, at_destination: Int32Array, walks: Walks) -> int:
    shortest = narrow(NEVER)
    fill(at_destination, -NEVER)
    for patch in touched_range(walks.last_patches):
        if walks.last_patches[patch]:
            first, end = patch_span(patch, len(walks.last))
            last_walk = walks.last[first:end]
            for stop in range(len(last_walk)):
                shortest = min(shortest, last_walk[stop])
            for index in range(len(potentials)):
                potential, highest = potentials[index][first:end], at_destination[index]
                for stop in range(len(last_walk)):
                    highest = max(highest, narrow(potential[stop] - last_walk[stop]))
                at_destination[index] = highest
    return shortest

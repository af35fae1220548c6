"""Patches: runs of consecutive stops, calls or bags, with a flag that says whether work has touched them.

Neighbours on the ground are neighbours in the arrays. So work that stays in one town of a country clears and scans
that town's patches alone, and still does it a vector at a time.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from tripod.core.arrays import BoolArray
from tripod.core.jit import narrow, signed, step, unsigned
from tripod.core.scratch import copy, fill

PATCH_BITS = 8
PATCH = 1 << PATCH_BITS


def all_patches(size: int) -> BoolArray:
    """Flags for an array of this size, all set, as for one that has yet to be cleared."""
    return np.ones(size // PATCH + 1, np.bool_)


@step
def touch(patches: BoolArray, index: int) -> None:
    patches[unsigned(index >> PATCH_BITS)] = True


@step
def touched_range(patches: BoolArray) -> range:
    """From the first touched patch to the last. This loop takes a vector of flags at a time, unlike the caller's."""
    count = narrow(len(patches))
    first, end = count, narrow(0)
    for patch in range(len(patches)):
        first = min(first, narrow(patch) if patches[patch] else count)
        end = max(end, narrow(patch + 1) if patches[patch] else narrow(0))
    return range(signed(first), signed(end))


@step
def patch_span(patch: int, size: int) -> tuple[int, int]:
    return patch * PATCH, min((patch + 1) * PATCH, size)


@step
def touched_span(patches: BoolArray, patch: int, size: int) -> tuple[int, int]:
    """A patch's span if it is touched, else an empty one."""
    return patch_span(patch, size if patches[patch] else 0)


@step
def reset(array: NDArray[Any], patches: BoolArray, value: int) -> None:
    """Fill the touched patches."""
    for patch in touched_range(patches):
        if patches[patch]:
            fill(array[patch * PATCH : (patch + 1) * PATCH], value)


@step
def copy_touched(target: NDArray[Any], source: NDArray[Any], patches: BoolArray) -> None:
    for patch in touched_range(patches):
        if patches[patch]:
            copy(target[patch * PATCH :], source[patch * PATCH : (patch + 1) * PATCH])

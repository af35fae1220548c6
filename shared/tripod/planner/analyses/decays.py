"""How much an opportunity counts, by the time that it takes to reach."""

import math

import numpy as np

from tripod.core.arrays import NEVER, Float64Array, Int32Array
from tripod.planner.analyses.options import AccessibilityOptions


def weights(seconds: Int32Array, cutoff_minutes: float, options: AccessibilityOptions) -> Float64Array:
    """From 1 down to 0, which is also the weight of what cannot be reached."""
    cutoff, spread = 60 * cutoff_minutes, 60 * (options.decay_minutes or 0)
    match options.decay:
        case "step":
            weight = (seconds < cutoff).astype(np.float64)
        case "linear":
            weight = np.clip(0.5 - (seconds - cutoff) / spread, 0, 1)
        case "exponential":
            weight = np.exp2(seconds / -cutoff)
        case "logistic":
            steepness = math.pi / (spread * math.sqrt(3))
            with np.errstate(over="ignore"):
                weight = (1 + math.exp(-cutoff * steepness)) / (1 + np.exp((seconds - cutoff) * steepness))
    weight[seconds == NEVER] = 0
    return weight


def last_minute_that_counts(options: AccessibilityOptions) -> float | None:
    """None for the decays that never reach zero: stopping the search would cut their tails."""
    if options.decay in ("exponential", "logistic"):
        return None
    return max(options.cutoffs) + (options.decay_minutes or 0) / 2

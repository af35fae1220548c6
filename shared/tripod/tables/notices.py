"""Telling the user about a table that was read, but perhaps not as they meant it."""

import inspect
import warnings
from itertools import takewhile


class TripodWarning(UserWarning):
    """The run goes on. The commands print these on stderr."""


def warn(sentence: str) -> None:
    """Warn in the name of the line that called Tripod."""
    frames, frame = [], inspect.currentframe()
    while frame is not None:
        frames.append(frame.f_globals.get("__name__", ""))
        frame = frame.f_back
    inner = takewhile(lambda module: module.partition(".")[0] in ("tripod", "polars"), frames)
    warnings.warn(sentence, TripodWarning, stacklevel=sum(1 for _ in inner) + 1)

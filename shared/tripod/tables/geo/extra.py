"""The libraries that `pip install ".[geo]"` adds."""

import importlib
from typing import Any

from tripod.core.errors import TripodError


def geo_library(name: str, purpose: str) -> Any:
    """The module. `purpose` starts the sentence that says how to get it."""
    try:
        return importlib.import_module(name)
    except ImportError as error:
        raise TripodError(
            "missing_extra",
            f'{purpose} needs {error.name or name}, which comes with Tripod\'s geo extra: run pip install ".[geo]".',
        ) from error

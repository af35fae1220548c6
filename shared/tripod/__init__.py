"""Exact journey planning on public transport plus streets, in three criteria: arrival, trips and street time."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from tripod.building.build import build
    from tripod.core.errors import TripodError
    from tripod.live.updater import update
    from tripod.planner.messages.reply import Horizon, Journey, Place, Reply, StreetLeg, VehicleLeg
    from tripod.planner.planner import Planner

__all__ = [
    "Horizon",
    "Journey",
    "Place",
    "Planner",
    "Reply",
    "StreetLeg",
    "TripodError",
    "VehicleLeg",
    "build",
    "update",
]

_MODULES = {
    "build": "building.build",
    "TripodError": "core.errors",
    "Planner": "planner.planner",
    "update": "live.updater",
}


def __getattr__(name: str) -> Any:
    """Import on first use: planning does not need the importers, and a client needs no kernels."""
    if name == "__version__":
        return importlib.import_module("importlib.metadata").version("tripod-router")
    if name not in __all__:
        raise AttributeError(f"module 'tripod' has no attribute {name!r}")
    return getattr(importlib.import_module(f"tripod.{_MODULES.get(name, 'planner.messages.reply')}"), name)


def __dir__() -> list[str]:
    return __all__

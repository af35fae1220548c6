"""A generated country: copies of one benchmark network on a square grid.

Each town's busiest stop is its station. A road joins the stations of neighbouring towns, and a train runs hourly
both ways along each row and column. Stops come first, town by town, and then the towns' other vertices.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

Arrays = dict[str, NDArray[Any]]

# For 60 km between towns, at 4.5 and 120 km/h.
ROAD_SECONDS, RAIL_SECONDS, DWELL_SECONDS = 48_000, 1800, 120
TRAIN_STARTS = 3600 * np.arange(5, 23)

VERTEX_COLUMNS = ("event_stop", "edge_source", "edge_target", "rule_source", "rule_target")
PERMISSIONS = ("event_can_board", "event_can_alight")
OTHER_COLUMNS = ("event_arrival", "event_departure", "edge_seconds", "rule_seconds", *PERMISSIONS)


class TownGrid:
    def __init__(self, town: Arrays, side: int) -> None:
        self._town, self._side, self.towns = town, side, side * side
        self._stops, self._vertices = int(town["stop_count"]), int(town["vertex_count"])

    def arrays(self, far: bool = False) -> Arrays:
        """The country as a benchmark network."""
        town, everywhere = self._town, np.arange(self.towns)[:, None]
        copies = {name: self._vertex(town[name], everywhere).ravel() for name in VERTEX_COLUMNS if name in town}
        copies |= {name: np.tile(town[name], self.towns) for name in OTHER_COLUMNS if name in town}
        copies["trip_length"] = np.tile(np.diff(town["trip_first_event"]), self.towns)
        parts = [copies, *map(self._corridor, self._station_rows())]
        arrays = {
            name: np.concatenate([part[name] for part in parts if name in part], dtype=np.int32) for name in copies
        }
        arrays["trip_first_event"] = np.append(0, np.cumsum(arrays.pop("trip_length")))
        sizes = {"stop_count": self.towns * self._stops, "vertex_count": self.towns * self._vertices}
        arrays |= {name: np.array(size) for name, size in sizes.items()}
        return arrays | self.queries(far) | {"change_seconds": town["change_seconds"]}

    def queries(self, far: bool) -> Arrays:
        """The town's own queries in the middle town, or with `far`, each end in a random town."""
        departure, middle = self._town["query_departure"], self._side // 2 * self._side + self._side // 2
        draw, queries = np.random.default_rng(1), {"query_departure": departure}
        for end in ("query_source", "query_target"):
            towns = draw.integers(self.towns, size=len(departure)) if far else np.array(middle)
            queries[end] = self._vertex(self._town[end], towns)
        return queries

    def _vertex(self, own: NDArray[Any], town: NDArray[Any]) -> NDArray[Any]:
        """The country's number for a town's own vertex."""
        first_other = self.towns * self._stops + town * (self._vertices - self._stops)
        return np.where(own < self._stops, town * self._stops + own, first_other + own - self._stops).astype(np.int32)

    def _station_rows(self) -> Iterator[NDArray[Any]]:
        """The stations along each row and column, then the same backwards."""
        busiest = np.array(np.bincount(self._town["event_stop"]).argmax())
        stations = self._vertex(busiest, np.arange(self.towns)).reshape(self._side, self._side)
        if self._side > 1:
            for direction in (1, -1):
                yield from np.vstack([stations, stations.T])[:, ::direction]

    def _corridor(self, stations: NDArray[Any]) -> Arrays:
        """The road and the trains through these stations, one way."""
        arrival = np.add.outer(TRAIN_STARTS, (RAIL_SECONDS + DWELL_SECONDS) * np.arange(len(stations))).ravel()
        return {
            "edge_source": stations[:-1],
            "edge_target": stations[1:],
            "edge_seconds": np.full(len(stations) - 1, ROAD_SECONDS),
            "trip_length": np.full(len(TRAIN_STARTS), len(stations)),
            "event_stop": np.tile(stations, len(TRAIN_STARTS)),
            "event_arrival": arrival,
            "event_departure": arrival + DWELL_SECONDS,
            **dict.fromkeys(PERMISSIONS, np.ones(len(arrival), np.bool_)),
        }

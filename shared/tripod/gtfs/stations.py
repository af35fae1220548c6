"""How each platform is joined to the street: by pathways, by its station's entrances, by the station, or directly."""

from typing import NamedTuple

import numpy as np
import polars as pl
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

from tripod.core.arrays import BoolArray, Int32Array, Int64Array
from tripod.gtfs.model import BOARDING_AREA, ENTRANCE, STOP
from tripod.gtfs.source import Source
from tripod.gtfs.stops import ACCESSIBLE, FILE, FROM_STREET, THROUGH_STATION
from tripod.gtfs.walks import PAIRS, both_ways, straight_walks

MOST_PAIRS = 1_000  # of a platform and an entrance in one station; 30 of each make one of the largest
MOST_COMPARED = 256  # platforms of one station whose pathways to all others are compared with the street


class Stations(NamedTuple):
    """A feed's locations, and the ways among them as `PAIRS`."""

    locations: pl.DataFrame
    closed: BoolArray  # an entrance or boarding area that the rider cannot use
    listed: pl.DataFrame
    usable: pl.DataFrame  # those that the rider can

    def are(self, kind: int) -> BoolArray:
        return (self.locations["kind"] == kind).to_numpy()

    def say(self, column: str, value: int) -> BoolArray:
        return self.locations[column].eq_missing(value).to_numpy()

    @property
    def parent(self) -> Int32Array:
        return self.locations["parent"].fill_null(-1).to_numpy()

    def share_a_parent_with(self, chosen: BoolArray) -> BoolArray:
        return np.isin(self.parent, self.parent[chosen]) & (self.parent >= 0)

    def graph(self, paths: pl.DataFrame) -> csr_array:
        source, target, seconds = paths.group_by("source", "target").min().select(*PAIRS).to_numpy().T
        return csr_array((seconds + 1e-6, (source, target)), shape=(self.locations.height,) * 2)  # zero is no edge

    def joined_to_entrances(self, graph: csr_array, directed: bool = True) -> BoolArray:
        entrances = np.flatnonzero(self.are(ENTRANCE))
        return np.isfinite(dijkstra(graph, directed=directed, indices=entrances, min_only=True))

    def touched_by(self, paths: pl.DataFrame) -> BoolArray:
        """The locations from or to which a path leads. A platform counts as one with its boarding areas."""
        whole = np.where(self.are(BOARDING_AREA) & (self.parent >= 0), self.parent, np.arange(len(self.closed)))
        ends = whole[paths.select("source", "target").to_numpy()]
        return np.bincount(ends[ends[:, 0] != ends[:, 1]].ravel(), minlength=len(whole)) > 0


def ways_to_the_street(source: Source, stations: Stations, meters_per_second: float) -> tuple[pl.DataFrame, BoolArray]:
    """The ways that pathways leave to be added, as `PAIRS`, and the locations that are linked to the street."""
    locations, listed, on_path = (
        stations.locations,
        stations.graph(stations.listed),
        stations.touched_by(stations.listed),
    )
    direct, gated = stations.say("stop_access", FROM_STREET), stations.say("stop_access", THROUGH_STATION)
    # A platform that pathways do not join to an entrance, both ways, must not be locked in.
    indoors = stations.joined_to_entrances(listed) & stations.joined_to_entrances(listed.T.tocsr())
    loose = stations.are(STOP) & ~indoors & ~direct & ~_out_of_reach(stations, on_path)
    message = "platforms whose pathways do not lead to and from an entrance, joined to the outside in a straight line"
    source.findings.note("repaired", FILE, message, locations.filter(loose & on_path), "id")

    entrances = stations.are(ENTRANCE) & ~stations.closed
    by_entrance = loose & (gated | ~stations.share_a_parent_with(on_path))
    by_station = np.flatnonzero(loose & gated & ~stations.share_a_parent_with(stations.are(ENTRANCE)))
    on_street = entrances | direct | (loose & ~gated)
    on_street[stations.parent[by_station]] = True

    depth = _depths(stations, np.flatnonzero(loose & on_path), meters_per_second)
    to_stations = np.stack([by_station, stations.parent[by_station]])
    platform, door = np.hstack([_entrance_pairs(stations, by_entrance, entrances), to_stations])
    walks = straight_walks(platform, door, locations, meters_per_second).with_columns(
        pl.col("seconds") + depth[platform]
    )
    deep = np.flatnonzero(on_street & (depth > 0))
    ways = pl.concat([both_ways(walks), pl.DataFrame([deep, deep, depth[deep]], PAIRS, orient="col")])

    usable = stations.graph(pl.concat([stations.usable, ways]))
    outside = np.flatnonzero(on_street)
    seconds = sum(dijkstra(graph, indices=outside, min_only=True) for graph in (usable, usable.T.tocsr()))
    cut_off = locations.filter(stations.are(STOP) & np.isinf(seconds))
    source.findings.note("skipped", FILE, "platforms without an accessible way from the street and back", cut_off, "id")
    return ways, on_street


def _out_of_reach(stations: Stations, on_path: BoolArray) -> BoolArray:
    """The platforms to which the feed knows ways, but none that the rider can use. Its word that there is one holds."""
    listed, usable = (
        stations.joined_to_entrances(stations.graph(paths), directed=False)
        for paths in (stations.listed, stations.usable)
    )
    entrances = stations.are(ENTRANCE)
    shut = stations.share_a_parent_with(entrances) & ~stations.share_a_parent_with(entrances & ~stations.closed)
    only_stairs = (listed & ~usable) | (on_path & ~stations.touched_by(stations.usable))
    return (shut | only_stairs) & ~stations.say("wheelchair_boarding", ACCESSIBLE)


def _entrance_pairs(stations: Stations, platforms: BoolArray, entrances: BoolArray) -> Int64Array:
    """[(inner, outer), pair]: each platform with each entrance, or in a huge station both with its middle."""
    children = pl.DataFrame({"station": stations.parent}).with_row_index("place").filter(pl.col("station") >= 0)
    inner, outer = (children.filter(chosen[stations.parent >= 0]) for chosen in (platforms, entrances))
    counts = [np.bincount(side["station"], minlength=len(platforms)) for side in (inner, outer)]
    is_huge = pl.col("station").is_in(np.flatnonzero(counts[0] * counts[1] > MOST_PAIRS).tolist())
    pairs = [
        inner.filter(~is_huge).join(outer, on="station").select("place", "place_right"),
        inner.filter(is_huge).select("place", "station"),
        outer.filter(is_huge).select("station", "place"),
    ]
    return np.vstack([part.to_numpy() for part in pairs]).astype(np.int64).T


def _depths(stations: Stations, platforms: Int64Array, meters_per_second: float) -> Int32Array:
    """The time between each of these platforms and the street that keeps the street from beating their pathways.

    If a pathway between two takes longer than the straight line, each lies at least half the excess from the street.
    """
    graph, excess = stations.graph(stations.usable), np.zeros(len(stations.closed))
    group = connected_components(graph, directed=False)[1]
    platforms = platforms[np.bincount(group[platforms])[group[platforms]] > 1]
    turn = pl.DataFrame({"group": group[platforms]}).select(pl.int_range(pl.len()).over("group")).to_series().to_numpy()
    for number in range(min(turn.max(initial=-1) + 1, MOST_COMPARED)):  # one platform of every group at once
        seconds, _, start = dijkstra(graph, indices=platforms[turn == number], min_only=True, return_predecessors=True)
        ends = platforms[np.isfinite(seconds[platforms])]
        straight = straight_walks(start[ends], ends, stations.locations, meters_per_second)["seconds"].to_numpy()
        for side in (ends, start[ends]):
            np.maximum.at(excess, side, np.rint(seconds[ends]) - straight)
    return np.ceil(excess / 2).astype(np.int32)

"""Streets at full detail, as straight segments between nodes, and how they come from a map."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from tripod.core.arrays import BoolArray, Float64Array, Int32Array, Int64Array, UInt8Array, offsets
from tripod.core.errors import TripodError
from tripod.core.geo import meters_between
from tripod.core.report import Finding, finding
from tripod.streets.model import Mode, Polylines
from tripod.streets.polylines import index_lines, index_segments, to_degrees, to_units
from tripod.streets.reading.access import is_river, passage
from tripod.streets.reading.osm import parse_tags, read_ways, way_nodes


class Segments(NamedTuple):
    source: Int64Array
    target: Int64Array
    kind: UInt8Array
    one_way: BoolArray  # from the source to the target only
    pushed: BoolArray

    def take(self, rows: NDArray[np.integer] | BoolArray) -> "Segments":
        return Segments._make(column[rows] for column in self)


class Mesh(NamedTuple):
    lat: Int32Array  # of each node
    lon: Int32Array
    segments: Segments

    @classmethod
    def empty(cls) -> "Mesh":
        nodes, ends, flags = np.empty(0, np.int32), np.empty(0, np.int64), np.empty(0, np.bool_)
        return cls(nodes, nodes, Segments(ends, ends, np.empty(0, np.uint8), flags, flags))

    def keep(self, segments: NDArray[np.integer] | BoolArray) -> "Mesh":
        return self._replace(segments=self.segments.take(segments))

    def indexed(self) -> Polylines:
        """Line `i` is segment `i`."""
        return index_segments(self.lat, self.lon, self.segments.source, self.segments.target)

    def meters(self, source: NDArray[np.integer], target: NDArray[np.integer]) -> Float64Array:
        lat, lon = to_degrees(self.lat), to_degrees(self.lon)
        return meters_between(lat[source], lon[source], lat[target], lon[target])


def _coordinates(nodes: pl.DataFrame) -> tuple[Int32Array, Int32Array]:
    return to_units(nodes["lat"].to_numpy()), to_units(nodes["lon"].to_numpy())


def _segment_starts(nodes: pl.DataFrame) -> Int64Array:
    """The rows that are joined to the next. A missing node cuts its way."""
    way, node, located = pl.col("way"), pl.col("node"), pl.col("lat").is_not_null()
    joined = (way == way.shift(-1)) & (node != node.shift(-1)) & located & located.shift(-1)
    return nodes.select(joined.arg_true()).to_series().to_numpy().astype(np.int64)


def _mesh(ways: pl.DataFrame, nodes: pl.DataFrame) -> Mesh:
    _, first_use, node = np.unique(nodes["node"].to_numpy(), return_index=True, return_inverse=True)
    starts = _segment_starts(nodes)
    way = nodes["way"].to_numpy()[starts]
    kind, direction, pushed = (ways[column].to_numpy()[way] for column in ("kind", "direction", "pushed"))
    backwards = direction < 0
    segments = Segments(node[starts + backwards], node[starts + ~backwards], kind, direction != 0, pushed)
    return Mesh(*_coordinates(nodes[first_use]), segments)


def _rivers(nodes: pl.DataFrame) -> Polylines:
    starts = _segment_starts(nodes)
    points = np.union1d(starts, starts + 1)
    line = np.cumsum(~np.isin(points - 1, starts)) - 1
    return index_lines(offsets(np.bincount(line)), *_coordinates(nodes[points]))


def read_map(path: Path, mode: Mode) -> tuple[Mesh, Polylines, list[Finding]]:
    """The streets that are open to the mode, the rivers, and what there is to report."""
    ways = read_ways(path)
    tags = {text: parse_tags(text) for text in ways["tags"].unique()}
    rules = pl.DataFrame(
        [(text, *rule) for text in tags if (rule := passage(tags[text], mode))],
        schema={"tags": pl.String, "kind": pl.UInt8, "direction": pl.Int8, "pushed": pl.Boolean},
        orient="row",
    )
    usable = ways.join(rules, on="tags", maintain_order="left").unique("id", keep="first", maintain_order=True)
    nodes = way_nodes(usable)
    mesh = _mesh(usable, nodes)
    travellers = "cyclists" if mode == "bike" else "walkers"
    if len(mesh.segments.source) == 0:
        message = (
            f"The map {path} has no streets for {travellers}: give an extract with ways and their nodes, or no map."
        )
        raise TripodError("invalid_map", message)

    closed = ways.filter(pl.col("tags").str.contains("highway=")).join(usable, on="id", how="anti")["id"]
    cut = usable["id"].gather(nodes.filter(pl.col("lat").is_null())["way"].unique())
    report = [finding("read", "streets", path.name, f"ways for {travellers}", len(usable))]
    if len(closed):
        message = f"ways that are closed to {travellers}"
        report.append(finding("skipped", "streets", path.name, message, len(closed), example=f"way {closed.min()!s}"))
    if len(cut):
        message = "ways cut where a node is missing"
        report.append(finding("repaired", "streets", path.name, message, len(cut), example=f"way {cut.min()!s}"))
    rivers = ways.filter(pl.col("tags").is_in([text for text in tags if is_river(tags[text])]))
    return mesh, _rivers(way_nodes(rivers)), report

"""From a map file to the mesh of the streets that a mode may use."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import polars as pl

from tripod.core.arrays import Int32Array, Int64Array, offsets
from tripod.core.errors import TripodError
from tripod.core.report import Finding
from tripod.streets.model import PLACE_NAMES, Kind, Mode, Polylines
from tripod.streets.polylines import index_lines, to_units
from tripod.streets.reading.access import KINDS, highway_of, is_carriageway, is_river, passage
from tripod.streets.reading.barriers import barred_ways, is_crossing, right_to_pass
from tripod.streets.reading.levels import ABOVE_METERS, is_raised, is_stop, level_handicap
from tripod.streets.reading.mesh import Mesh, Segments
from tripod.streets.reading.names import place_names
from tripod.streets.reading.osm import read_extract, way_nodes
from tripod.streets.reading.report import TRAVELLERS, map_report
from tripod.streets.reading.tags import Right, parse_tags

_WAY_RULES = {
    "tags": pl.String,
    "kind": pl.UInt8,  # null for a closed way, like the next three
    "direction": pl.Int8,
    "pushed": pl.Boolean,
    "private": pl.Boolean,
    "handicap": pl.UInt8,
    "carriageway": pl.Boolean,
    "rank": pl.Int32,  # low for a prominent way
}
_NODE_RULES = {"tags": pl.String, "right": pl.UInt8, "crossing": pl.Boolean, "stop": pl.Boolean, "raised": pl.Boolean}


class StreetMap(NamedTuple):
    mesh: Mesh
    rivers: Polylines
    stops: pl.DataFrame  # the map's own: `lat`, `lon`, and whether it is `raised` above the ground
    names: pl.DataFrame
    report: list[Finding]

    @classmethod
    def empty(cls) -> "StreetMap":
        stops = pl.DataFrame(schema={"lat": pl.Float64, "lon": pl.Float64, "raised": pl.Boolean})
        return cls(Mesh.empty(), Mesh.empty().indexed(), stops, PLACE_NAMES.to_frame(), [])


def _judged_ways(ways: pl.DataFrame, mode: Mode) -> pl.DataFrame:
    """Each street once, with `_WAY_RULES`. A closed way may still outline an open area."""
    rules = []
    for text in ways["tags"].unique():
        if highway := highway_of(tags := parse_tags(text)):
            rule = passage(tags, mode)
            rank = KINDS.get(highway, Kind.PATH) + len(Kind) * (rule is None or rule.private)
            rules.append((text, *(rule or [None] * 4), level_handicap(tags), is_carriageway(highway), rank))
    ways = ways.join(pl.DataFrame(rules, _WAY_RULES, orient="row"), on="tags", maintain_order="left")
    ways = ways.sort("id", pl.col("private").fill_null(True), pl.col("kind").is_null(), maintain_order=True)
    return ways.unique("id", keep="first", maintain_order=True)


def _judged_nodes(nodes: pl.DataFrame, mode: Mode) -> pl.DataFrame:
    rules = [
        (text, right_to_pass(tags, mode), is_crossing(tags), is_stop(tags), is_raised(tags))
        for text, tags in ((text, parse_tags(text)) for text in nodes["tags"].unique())
    ]
    judged = nodes.join(pl.DataFrame(rules, _NODE_RULES, orient="row"), on="tags", maintain_order="left")
    return judged.rename({"id": "node"})


def _coordinates(nodes: pl.DataFrame) -> tuple[Int32Array, Int32Array]:
    return to_units(nodes["lat"].to_numpy()), to_units(nodes["lon"].to_numpy())


def _segment_starts(nodes: pl.DataFrame) -> Int64Array:
    """The rows that are joined to the next. A missing node cuts its way."""
    way, node, located = pl.col("way"), pl.col("node"), pl.col("lat").is_not_null()
    joined = (way == way.shift(-1)) & (node != node.shift(-1)) & located & located.shift(-1)
    return nodes.select(joined.arg_true()).to_series().to_numpy().astype(np.int64)


def _mesh(ways: pl.DataFrame, nodes: pl.DataFrame) -> Mesh:
    """A segment that meets a barrier ends at a node of its own, from which a private segment may lead on."""
    _, first_use, node = np.unique(nodes["node"].to_numpy(), return_index=True, return_inverse=True)
    starts = _segment_starts(nodes)
    of_way = ways.select("kind", "direction", "pushed", "handicap", "private", "carriageway")
    kind, direction, pushed, handicap, private, carriageway = (
        column.to_numpy() for column in of_way[nodes["way"].to_numpy()[starts]]
    )
    rows = np.stack([starts + (direction < 0), starts + (direction >= 0)])
    ends, rights = node[rows], nodes["right"].to_numpy()[rows]
    barred = rights != Right.OPEN
    barrier, own, gated = ends[barred], len(first_use) + np.arange(barred.sum()), rights[barred] == Right.PRIVATE
    ends[barred] = own
    to_stop = np.zeros_like(private)
    segments = Segments(ends[0], ends[1], kind, direction != 0, pushed, handicap, private, to_stop, carriageway)
    gates = Segments.plain(barrier[gated], own[gated], Kind.OUTLINE)._replace(private=gated[gated])
    return Mesh(*_coordinates(nodes[np.append(first_use, first_use[barrier])]), segments.followed_by(gates))


def _rivers(ways: pl.DataFrame) -> Polylines:
    texts = [text for text in ways["tags"].unique() if "waterway" in text and is_river(parse_tags(text))]
    nodes = way_nodes(ways.filter(pl.col("tags").is_in(texts)))
    starts = _segment_starts(nodes)
    points = np.union1d(starts, starts + 1)
    line = np.cumsum(~np.isin(points - 1, starts)) - 1
    return index_lines(offsets(np.bincount(line)), *_coordinates(nodes[points]))


def read_map(path: Path, mode: Mode) -> StreetMap:
    extract = read_extract(path)
    ways, tagged = _judged_ways(extract.ways, mode), _judged_nodes(extract.nodes, mode)
    nodes = way_nodes(ways)
    nodes = nodes.with_columns(ways[column].gather(nodes["way"]) for column in ("rank", "kind", "handicap"))
    barred = barred_ways(nodes, tagged.filter(pl.col("right") != Right.OPEN).select("node", "right", "crossing"))
    nodes = nodes.drop_nulls("kind").join(barred, on=["way", "node"], how="left", maintain_order="left")
    nodes = nodes.with_columns(pl.col("right").fill_null(Right.OPEN.value))
    mesh = _mesh(ways, nodes)
    if len(mesh.segments.source) == 0:
        fix = "give an extract with ways and their nodes, or no map"
        raise TripodError("invalid_map", f"The map {path} has no streets for {TRAVELLERS[mode]}: {fix}.")

    on_bridge = pl.col("node").is_in(nodes.filter(handicap=ABOVE_METERS)["node"].implode())
    stops = tagged.filter("stop").select("lat", "lon", raised=pl.col("raised") | on_bridge)
    report = map_report(path.name, mode, ways, nodes, tagged, extract.deleted)
    return StreetMap(mesh, _rivers(extract.ways), stops, place_names(extract), report)

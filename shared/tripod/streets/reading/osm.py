"""Reading an OpenStreetMap file into a table of ways.

osmium filters the ways, adds their nodes' coordinates and writes them as lines of text (its OPL format), which polars
parses. No Python runs for a node or a way, and node ids are kept, so a bridge never joins the street below it.
"""

import tempfile
from pathlib import Path

import osmium
import polars as pl

from tripod.core.errors import TripodError
from tripod.streets.reading.access import KEYS, WAY_KEYS

_FORMATS = {b"OSMHeader": "pbf", b"\x1f\x8b\x08": "osm.gz", b"BZh": "osm.bz2"}


class _Areas:
    """Collects the ways that outline squares and platforms, whose tags sit on a relation."""

    def __init__(self) -> None:
        self.way_tags: dict[int, str] = {}

    def relation(self, relation: osmium.osm.Relation) -> None:
        if relation.tags.get("type") == "multipolygon":
            tags = ",".join(f"{tag.k}={tag.v}" for tag in relation.tags if "," not in tag.v)
            self.way_tags |= {way.ref: f"T{tags}" for way in relation.members if way.type == "w" and way.ref > 0}


def _open(path: Path) -> osmium.io.File:
    """The file in the format that its first bytes show, whatever its name."""
    try:
        with path.open("rb") as file:
            start = file.read(16)
    except OSError as error:
        message = f"The map {path} cannot be opened ({error.strerror}): give the path of an OpenStreetMap extract."
        raise TripodError("map_not_found", message) from None
    return osmium.io.File(str(path.resolve()), next((name for mark, name in _FORMATS.items() if mark in start), "osm"))


def _as_text(file: osmium.io.File, entities: osmium.osm.osm_entity_bits, *handlers: object) -> pl.DataFrame:
    """The objects that pass the handlers: `id`, `tags`, then a way's nodes in `x`, or a node's `x` and `y`."""
    with tempfile.TemporaryDirectory(prefix="tripod-") as folder:
        text = Path(folder, "objects.opl")
        output = osmium.io.File(str(text), "opl,add_metadata=false,locations_on_ways=true")
        with osmium.SimpleWriter(output) as writer, osmium.io.Reader(file, entities) as reader:
            osmium.apply(reader, *handlers, writer)
        columns = ["id", "tags", "x", "y"] if entities == osmium.osm.NODE else ["id", "tags", "x"]
        schema = dict.fromkeys(columns, pl.String)
        if text.stat().st_size == 0:
            table = pl.DataFrame(schema=schema)
        else:
            table = pl.read_csv(text, has_header=False, separator=" ", quote_char=None, schema=schema, glob=False)
    return table.with_columns(pl.col("id").str.slice(1).cast(pl.Int64))


def _read(file: osmium.io.File) -> pl.DataFrame:
    # Nodes get a pass of their own, because downloads from Overpass list them after their ways.
    locations, areas = osmium.NodeLocationsForWays(osmium.index.create_map("flex_mem")), _Areas()
    locations.ignore_errors()
    with osmium.io.Reader(file, osmium.osm.NODE | osmium.osm.RELATION) as reader:
        osmium.apply(reader, locations, osmium.filter.KeyFilter(*WAY_KEYS), areas)
    ways = _as_text(file, osmium.osm.WAY, osmium.filter.KeyFilter(*WAY_KEYS, "waterway"), locations)
    if areas.way_tags:
        outlines = _as_text(file, osmium.osm.WAY, osmium.filter.IdFilter(areas.way_tags), locations)
        outlines = outlines.with_columns(tags=pl.col("id").replace_strict(areas.way_tags, return_dtype=pl.String))
        ways = pl.concat([ways, outlines])
    return ways.select(
        "id",
        tags=pl.col("tags").str.extract_all(rf"(?:^T|,)(?:{KEYS})=[^,]*").list.join("").str.slice(1),
        nodes=pl.col("x").str.slice(1),
    )


def _locate_drafts(file: osmium.io.File, ways: pl.DataFrame) -> pl.DataFrame:
    """Add the coordinates of nodes with negative ids, which editors give to new ones and osmium does not index."""
    if not ways["nodes"].str.contains("n-", literal=True).any():
        return ways
    drafts = _as_text(file, osmium.osm.NODE).filter(pl.col("id") < 0)
    bare, located = drafts.select(bare=pl.format("n{}xy", "id"), located=pl.format("n{}{}{}", "id", "x", "y"))
    return ways.with_columns(pl.col("nodes").str.replace_many(bare.to_list(), located.to_list()))


def read_ways(path: Path) -> pl.DataFrame:
    """The ways that may matter, by `id`, with their `tags` ("key=value,…", only those of KEYS) and `nodes`."""
    file = _open(path)
    try:
        ways = _locate_drafts(file, _read(file))
    except (RuntimeError, ValueError, osmium.InvalidLocationError) as error:
        message = f"The map {path} cannot be read ({error}): give a whole .osm.pbf, .osm or .osm.gz file."
        raise TripodError("invalid_map", message) from None
    return ways.filter(pl.col("nodes") != "").sort("id", maintain_order=True)


def parse_tags(text: str) -> dict[str, str]:
    return {key: value for key, _, value in (tag.partition("=") for tag in text.split(","))}


def way_nodes(ways: pl.DataFrame) -> pl.DataFrame:
    """A row for each node of each way: `way` (its row), `node`, and `lon` and `lat`, null for a missing node."""
    nodes = ways.select("nodes").with_row_index("way").with_columns(pl.col("nodes").str.split(",")).explode("nodes")
    fields = pl.col("nodes").str.slice(1).str.replace("y", "x", literal=True).str.split_exact("x", 2)
    parts = nodes.select("way", fields.struct.rename_fields(["node", "lon", "lat"])).unnest("nodes")
    return parts.cast({"node": pl.Int64, "lon": pl.Float64, "lat": pl.Float64}, strict=False)

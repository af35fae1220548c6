"""Reading an OpenStreetMap file into tables of ways and of tagged nodes.

osmium filters the objects, adds the ways' coordinates and writes them as lines of text (its OPL format), which polars
parses. No Python runs for a node or a way, and node ids are kept, so a bridge never joins the street below it.
"""

import tempfile
import zlib
from pathlib import Path
from typing import NamedTuple

import osmium
import polars as pl
from osmium.filter import IdFilter, KeyFilter, TagFilter
from osmium.osm import NODE, RELATION, WAY

from tripod.core.errors import TripodError
from tripod.streets.reading.deleted import deleted_objects

_FORMATS = {b"OSMHeader": "pbf", b"\x1f\x8b\x08": "osm.gz", b"BZh": "osm.bz2"}
OVERPASS_FIX = "end the query with `(._;>;); out;`"

# An object is read if it has one of these keys.
STREET_KEYS = ("highway", "railway", "public_transport", "man_made")
NODE_KEYS = (*STREET_KEYS[:3], "barrier", "entrance", "kerb", "kerb:height", "access", "foot", "bicycle", "wheelchair")
# Every key that some rule reads, as a regular expression. Objects that agree on these are judged once.
KEYS = (
    "highway|railway|public_transport|man_made|waterway|area|type|motorroad|junction|conveying|impassable|status"
    "|(?:access|foot|vehicle|bicycle)(?::forward|:backward)?(?::conditional)?|oneway(?::bicycle|:foot)?(?::conditional)?"
    "|cycleway(?::left|:right|:both)?(?::oneway)?|sidewalk(?::left|:right|:both)?"
    "|wheelchair|ramp:wheelchair|ramp:bicycle|kerb|kerb:height|height|incline|smoothness|sac_scale"
    "|tunnel|bridge|layer|level|location|indoor|barrier|entrance|exit|locked|opening_hours"
    "|place|amenity|shop|tourism|leisure|historic|aeroway"
)


class Extract(NamedTuple):
    """Both tables have `id`, `tags` ("key=value,…", only those of KEYS) and `name`, escaped as osmium writes them."""

    ways: pl.DataFrame  # with `nodes`; a way comes again, with the relation's tags, for each area that it outlines
    nodes: pl.DataFrame  # with `lat` and `lon`
    deleted: list[str]


def _format(path: Path) -> str:
    """What the file's first bytes show, whatever its name."""
    try:
        with path.open("rb") as file:
            start = file.read(16)
    except OSError as error:
        message = f"The map {path} cannot be opened ({error.strerror}): give the path of an OpenStreetMap extract."
        raise TripodError("map_not_found", message) from None
    if start.lstrip().startswith(b"{"):
        raise TripodError("invalid_map", f"The map {path} is JSON: give PBF or XML, as Overpass writes for [out:xml].")
    return next((name for mark, name in _FORMATS.items() if mark in start), "osm")


class _Reader:
    def __init__(self, path: Path, file_format: str) -> None:
        self._file = osmium.io.File(str(path.resolve()), file_format)
        self.deleted = deleted_objects(path, file_format)
        self.locations = osmium.NodeLocationsForWays(osmium.index.create_map("flex_mem"))
        self.locations.ignore_errors()

    def objects(self, entities: osmium.osm.osm_entity_bits, *handlers: object) -> pl.DataFrame:
        """Those that pass the handlers: `type`, `id`, `tags`, and in `x` and `y` a position, nodes or members."""
        with tempfile.TemporaryDirectory(prefix="tripod-") as folder:
            text = Path(folder, "objects.opl")
            output = osmium.io.File(str(text), "opl,add_metadata=false,locations_on_ways=true")
            with osmium.SimpleWriter(output) as writer, osmium.io.Reader(self._file, entities) as reader:
                osmium.apply(reader, *handlers, writer)
            schema = {"line": pl.String}
            lines = pl.read_csv(
                text, has_header=False, separator="\t", quote_char=None, schema=schema, glob=False, raise_if_empty=False
            )
        fields = pl.col("line").str.split_exact(" ", 3).struct.rename_fields(["id", "tags", "x", "y"])
        table = lines.select(fields).unnest("line").filter(~pl.col("id").is_in(self.deleted))
        return table.select(
            pl.col("id").str.slice(1).cast(pl.Int64),
            pl.col("tags", "x", "y").str.slice(1),
            type=pl.col("id").str.head(1),
        )

    def ways(self, chosen: object) -> pl.DataFrame:
        """With the coordinates of their nodes, wherever the file has them."""
        ways = self.objects(WAY, chosen, self.locations)
        if ways["x"].str.contains("n-", literal=True).any():
            # Editors give new nodes negative ids, which osmium does not index.
            drafts = self.objects(NODE).filter(pl.col("id") < 0)
            bare, located = drafts.select(bare=pl.format("n{}xy", "id"), located=pl.format("n{}x{}y{}", "id", "x", "y"))
            ways = ways.with_columns(pl.col("x").str.replace_many(bare.to_list(), located.to_list()))
        if 2 * ways["x"].str.contains("xy", literal=True).sum() > ways.height:
            # Overpass's `out geom` writes coordinates into the ways, and lists few nodes or none.
            own = self.objects(WAY, chosen)["x"]
            ways = ways.with_columns(x=own.zip_with(own.str.len_bytes() > ways["x"].str.len_bytes(), ways["x"]))
        return ways.select("id", "tags", nodes="x")


def _has_key(*keys: str) -> pl.Expr:
    return pl.col("tags").str.contains(f"(?:^|,)(?:{'|'.join(keys)})=")


def _outlines(reader: _Reader, relations: pl.DataFrame) -> pl.DataFrame:
    """The ways around squares, platforms and named places whose tags sit on a relation."""
    members = relations.select("tags", id=pl.col("x").str.extract_all(r"(?:^|,)w[0-9]+@")).explode("id").drop_nulls()
    members = members.with_columns(pl.col("id").str.strip_chars(",w@").cast(pl.Int64))
    if members.is_empty():
        return pl.DataFrame(schema={"id": pl.Int64, "tags": pl.String, "nodes": pl.String})
    ways = reader.ways(IdFilter(members["id"].to_list())).drop("tags")
    return ways.join(members, on="id", maintain_order="left_right").select("id", "tags", "nodes")


def _with_known_tags(objects: pl.DataFrame) -> pl.DataFrame:
    tags = "," + pl.col("tags")
    return objects.with_columns(
        tags=tags.str.extract_all(rf",(?:{KEYS})=[^,]*").list.join("").str.slice(1),
        name=tags.str.extract(r",name=([^,]+)"),
    )


def _read(reader: _Reader) -> Extract:
    # Nodes get a pass of their own, because downloads from Overpass list them after their ways.
    filters = KeyFilter(*NODE_KEYS, "name"), KeyFilter(*STREET_KEYS, "name"), TagFilter(("type", "multipolygon"))
    for chosen, entities in zip(filters, (NODE, RELATION, RELATION), strict=True):
        chosen.enable_for(entities)
    tagged = reader.objects(NODE | RELATION, reader.locations, *filters)
    ways = reader.ways(KeyFilter(*STREET_KEYS, "waterway", "name"))
    areas = tagged.filter(pl.col("type") == "r", _has_key(*STREET_KEYS, "amenity", "tourism", "leisure", "historic"))
    ways = pl.concat([ways, _outlines(reader, areas)]).filter(pl.col("nodes") != "").sort("id", maintain_order=True)
    nodes = tagged.filter(type="n").select("id", "tags", lat="y", lon="x")
    nodes = nodes.cast({"lat": pl.Float64, "lon": pl.Float64}, strict=False).drop_nulls().unique("id").sort("id")
    return Extract(_with_known_tags(ways), _with_known_tags(nodes), reader.deleted)


def read_extract(path: Path) -> Extract:
    """The objects that may matter, sorted by id."""
    file_format = _format(path)
    try:
        extract = _read(_Reader(path, file_format))
    except (RuntimeError, ValueError, OSError, EOFError, zlib.error, osmium.InvalidLocationError) as error:
        fix = "give a whole .osm.pbf, .osm or .osm.gz file"
        if "inside <member>" in str(error):
            fix = f"it has relations from Overpass's `out geom`, so {OVERPASS_FIX}"
        raise TripodError("invalid_map", f"The map {path} cannot be read ({error}): {fix}.") from None
    if extract.ways["nodes"].str.contains(r"^n0x[^,]*,n0x").any():
        message = f"The ways of the map {path} have no node ids, as from `out tags geom`: {OVERPASS_FIX}."
        raise TripodError("invalid_map", message)
    return extract


def way_nodes(ways: pl.DataFrame) -> pl.DataFrame:
    """A row for each node of each way: `way` (its row), `node`, and `lon` and `lat`, null for a missing node."""
    nodes = ways.select("nodes").with_row_index("way").with_columns(pl.col("nodes").str.split(",")).explode("nodes")
    fields = pl.col("nodes").str.slice(1).str.replace("y", "x", literal=True).str.split_exact("x", 2)
    parts = nodes.select("way", fields.struct.rename_fields(["node", "lon", "lat"])).unnest("nodes")
    return parts.cast({"node": pl.Int64, "lon": pl.Float64, "lat": pl.Float64}, strict=False)

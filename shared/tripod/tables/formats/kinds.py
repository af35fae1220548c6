"""Telling a file's format by its first bytes."""

import codecs
import re
from enum import Enum, auto

from tripod.tables.decoding import wide_encoding

HEAD_BYTES = 8192
GZIP = b"\x1f\x8b"


class Kind(Enum):
    DELIMITED = auto()
    JSON_LINES = auto()
    JSON_ARRAY = auto()  # unless it turns out to be a table with a title in brackets
    GEOJSON = auto()
    PARQUET = auto()
    ZIP = auto()
    GIS_LAYER = auto()


MARKS = {
    b"PAR1": Kind.PARQUET,
    b"PK\x03\x04": Kind.ZIP,
    b"\x00\x00\x27\x0a": Kind.GIS_LAYER,  # a shapefile
    b"fgb\x03": Kind.GIS_LAYER,
}
GEOPACKAGE = re.compile(rb"SQLite format 3\x00.{52}GP(KG|1[01])", re.DOTALL)
GEOJSON = re.compile(rb'"type"\s*:\s*"Feature(Collection)?"|"features"\s*:\s*\[\s*\{')
REMARKS = re.compile(rb"\A((//|#|```)[^\r\n]*+\s++)+(?=\{)")  # before JSON, they must not make it look like a table
UNPACK, EXPORT = "unpack it first", "export the table as CSV or Parquet"
OTHER_FILES = {
    rb"\xd0\xcf\x11\xe0": "an old or password-protected Office file; save it as .xlsx or CSV",
    rb"BZh[1-9]1AY": f"compressed with bzip2; {UNPACK}",
    rb"\xfd7zXZ": f"compressed with xz; {UNPACK}",
    rb"\x28\xb5\x2f\xfd": f"compressed with Zstandard; {UNPACK}",
    rb"\x1f\x8b": f"compressed twice; {UNPACK}",
    rb"7z\xbc\xaf": f"a 7z archive; {UNPACK}",
    rb"Rar!\x1a": f"a RAR archive; {UNPACK}",
    rb".{257}ustar[\x00 ]": f"a tar archive; {UNPACK}",
    rb"SQLite format 3\x00": f"an SQLite database; {EXPORT}",
    rb".{8}DUCK.\x00": f"a DuckDB database; {EXPORT}",
    rb"ARROW1\x00|FEA1\x00|\xff\xff\xff\xff": f"an Arrow or Feather file; {EXPORT}",
    rb"\x89HDF": f"an HDF5 file; {EXPORT}",
    rb"\x93NUMPY": f"a NumPy array; {EXPORT}",
    rb"\x80[\x02-\x05]": f"a Python pickle; {EXPORT}",
    rb"(RDX\d\n)?X\n\x00\x00": f"an R data file; {EXPORT}",
    rb"<stata_dta>|\$FL[23]@": f"a Stata or SPSS file; {EXPORT}",
    rb"\x03.[\x01-\x0c][\x01-\x1f]": f"a dBase table; give the .shp file beside it, or {EXPORT}",
    rb".{6}OSMHeader": "an OpenStreetMap extract, not a table; check the path",
    rb"%PDF-": "a PDF document, not a table; check the path",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*": "an image, not a table; check the path",
}
# Text has no control characters but tabs, breaks and the padding that old exporters leave.
CONTROL = re.compile(rb"[\x01-\x08\x0e-\x19\x1c\x1d]")
MOST_CONTROL_SHARE = 0.02


def kind_of(head: bytes) -> Kind | str:
    """The format of a file that starts so, or what it is instead and what to do about it."""
    if kind := next((kind for mark, kind in MARKS.items() if head.startswith(mark)), None):
        return kind
    if GEOPACKAGE.match(head):
        return Kind.GIS_LAYER
    if other := next((what for mark, what in OTHER_FILES.items() if re.match(mark, head, re.DOTALL)), None):
        return other
    text = head.decode(wide_encoding(head) or "latin-1", "ignore").encode("latin-1", "ignore")
    if len(CONTROL.findall(text)) > max(4, MOST_CONTROL_SHARE * len(text)):
        return f"a binary file of a kind that Tripod does not know; {EXPORT}"
    first = REMARKS.sub(b"", text.lstrip(codecs.BOM_UTF8 + b" \t\r\n\x00\x1e"))[:1]
    if first == b"{":
        return Kind.GEOJSON if GEOJSON.search(text) else Kind.JSON_LINES
    return Kind.JSON_ARRAY if first == b"[" else Kind.DELIMITED

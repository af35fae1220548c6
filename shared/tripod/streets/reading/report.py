"""What the import report says of a map: what was read, what is closed, and what is not modelled."""

import polars as pl

from tripod.core.report import Finding, Kind, finding
from tripod.streets.model import Mode
from tripod.streets.reading.tags import Right

TRAVELLERS: dict[Mode, str] = {"walk": "walkers", "bike": "cyclists", "wheelchair": "wheelchairs"}


def _tagged(pattern: str) -> pl.Expr:
    return pl.col("tags").str.contains(f"(?:^|,)(?:{pattern})")


def map_report(
    file: str, mode: Mode, ways: pl.DataFrame, nodes: pl.DataFrame, tagged: pl.DataFrame, deleted: list[str]
) -> list[Finding]:
    """`nodes` are those of the usable ways, and `tagged` all nodes that have tags."""
    travellers, usable = TRAVELLERS[mode], ways.drop_nulls("kind")
    report = [finding("read", "streets", file, f"ways for {travellers}", len(usable))]

    def count(kind: Kind, message: str, objects: pl.DataFrame) -> None:
        if not objects.is_empty():
            example = f"node {objects['node'].min()!s}" if "node" in objects else f"way {objects['id'].min()!s}"
            report.append(finding(kind, "streets", file, message, len(objects), example=example))

    barriers = nodes.filter(pl.col("right") != Right.OPEN).unique("node")
    passed = tagged.join(nodes, on="node", how="semi")
    count("read", "private ways, for those who start or end on them", usable.filter("private"))
    count("read", f"barriers that stop {travellers}, or all who do not live behind them", barriers)
    count("skipped", f"ways that are closed to {travellers}", ways.filter(pl.col("kind").is_null()))
    count("repaired", "ways cut where a node is missing", ways[nodes.filter(pl.col("lat").is_null())["way"].unique()])
    if deleted:
        report.append(finding("skipped", "streets", file, "objects saved as deleted", len(deleted), example=deleted[0]))

    keys = "access|vehicle|bicycle|oneway" if mode == "bike" else "access|foot|oneway:foot"
    timed = _tagged(f"(?:{keys})[a-z:]*:conditional=|opening_hours=") & ~_tagged("opening_hours=24/7")
    count("not_applied", "ways with conditional access or opening hours, read without them", ways.filter(timed))
    doors = passed.filter(_tagged("barrier=|entrance=|highway=elevator|railway=subway_entrance"))
    count("not_applied", "gates and doors with conditional access or opening hours", doors.filter(timed))
    one_way_doors = doors.filter(_tagged("oneway=yes|entrance=(?:exit|entrance)"))
    count("not_applied", "one-way gates and doors, passed both ways", one_way_doors)
    undirected = _tagged("conveying=(?:yes|reversible)|oneway=(?:reversible|alternating)")
    if mode != "bike":
        undirected = _tagged("conveying=(?:yes|reversible)") | (_tagged("highway=footway") & _tagged("oneway=yes"))
    two_way = usable.filter(undirected, direction=0)
    count("not_applied", "escalators and other ways of uncertain direction, used both ways", two_way)
    if mode == "wheelchair":
        unknown = ~_tagged("wheelchair=(?:yes|designated|no)")
        count("read", "ways not known to suit wheelchairs, allowed", usable.filter(unknown))
        kerbs = passed.filter(unknown, _tagged("barrier=kerb|kerb=yes"), ~_tagged("kerb=[^y]|kerb:height=|height="))
        count("read", "kerbs of unknown height, allowed", kerbs)
    return report

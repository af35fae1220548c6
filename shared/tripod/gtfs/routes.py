"""routes.txt: the lines that passengers know, with their modes and colours."""

import polars as pl

from tripod.gtfs.source import Source
from tripod.tables.values import whole_numbers

FILE = "routes.txt"
OTHER = "other"
MODES = {
    0: "tram",
    1: "subway",
    2: "rail",
    3: "bus",
    4: "ferry",
    5: "cable_tram",
    6: "aerial_lift",
    7: "funicular",
    11: "trolleybus",
    12: "monorail",
    405: "monorail",
    1701: "cable_tram",
}
EXTENDED_MODES = {  # by hundreds
    1: "rail",
    2: "coach",
    3: "rail",
    4: "subway",
    5: "subway",
    6: "subway",
    7: "bus",
    8: "trolleybus",
    9: "tram",
    10: "ferry",
    11: "air",
    12: "ferry",
    13: "aerial_lift",
    14: "funicular",
    15: "taxi",
    17: OTHER,
}
VEHICLES = {*MODES.values(), *EXTENDED_MODES.values()}
BUSES = ("bus", "trolleybus", "coach")


def read_lines(source: Source, trips: pl.DataFrame) -> pl.DataFrame:
    """All lines, sorted by id: a live update may add a trip to any. A trip still runs if its route is not described."""
    findings = source.findings
    rows = source.table(FILE, "route_id", "route_short_name route_long_name route_type route_color route_text_color")
    rows = findings.skip_repeats(rows, FILE, "route_id")
    code = whole_numbers(rows["route_type"])
    extended = (code // 100).replace_strict(EXTENDED_MODES, default=None, return_dtype=pl.String)
    rows = rows.with_columns(mode=code.replace_strict(MODES, default=None, return_dtype=pl.String).fill_null(extended))
    unknown = rows.filter(pl.col("mode").is_null())
    findings.note("repaired", FILE, f"routes of an unknown type, given the mode {OTHER}", unknown, "route_type")
    undescribed = trips.join(rows, on="route_id", how="anti")
    findings.note(
        "repaired", "trips.txt", f"trips whose route is not in {FILE}, named by its id", undescribed, "route_id"
    )
    ids = pl.concat([trips["route_id"], rows["route_id"]]).unique().to_frame()
    return (
        ids.join(rows, on="route_id", how="left")
        .sort("route_id")
        .select(
            id="route_id",
            name=pl.coalesce("route_short_name", "route_long_name", "route_id"),
            long_name="route_long_name",
            mode=pl.col("mode").fill_null(OTHER),
            color=_color("route_color"),
            text_color=_color("route_text_color"),
        )
    )


def _color(column: str) -> pl.Expr:
    # A spreadsheet takes 003399 for a number, and saves 3399.
    digits = pl.col(column).str.extract(r"^#?([0-9A-Fa-f]{6}|[0-9]{1,5})$")
    return "#" + digits.str.zfill(6).str.to_uppercase()

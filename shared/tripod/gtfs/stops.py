"""stops.txt: stops, stations, entrances and the nodes of pathways."""

import polars as pl

from tripod.gtfs import fields
from tripod.gtfs.model import BOARDING_AREA, NODE, STATION, STOP
from tripod.gtfs.source import Source

FILE = "stops.txt"
UNKNOWN, ACCESSIBLE, NOT_ACCESSIBLE = range(3)  # as GTFS numbers `wheelchair_boarding`
THROUGH_STATION, FROM_STREET = range(2)  # as it numbers `stop_access`


def read_locations(source: Source) -> pl.DataFrame:
    """The locations that have a position, sorted by id.

    The columns are `line`, `id`, `name`, `lat`, `lon`, `parent`, `kind`, `wheelchair_boarding` and `stop_access`.
    """
    source.require(FILE)
    findings = source.findings
    rows = source.table(
        FILE, "stop_id stop_lat stop_lon", "stop_name location_type parent_station wheelchair_boarding stop_access"
    )
    rows = findings.skip_repeats(rows, FILE, "stop_id")
    kind = fields.option(rows["location_type"], BOARDING_AREA)
    findings.note(
        "repaired", FILE, "unknown location types, read as stops", rows.filter(kind.is_null()), "location_type"
    )
    rows = rows.with_columns(kind=kind.fill_null(STOP), **fields.coordinates(rows["stop_lat"], rows["stop_lon"]))

    rows = _with_inherited_positions(source, _with_missing_stations(source, rows).sort("stop_id"))
    unplaced = pl.col("lat").is_null()
    rows = findings.skip(rows, unplaced, FILE, "locations without valid coordinates", "stop_id", "stop_lat", "stop_lon")

    parent = fields.Ids(rows["stop_id"]).rows(rows["parent_station"])
    expected = pl.when(pl.col("kind") == BOARDING_AREA).then(STOP).when(pl.col("kind") != STATION).then(STATION)
    rows = rows.with_columns(parent=parent).with_columns(
        parent=pl.when(pl.col("kind").gather("parent") == expected).then("parent")
    )
    orphans = rows.filter(pl.col("parent_station").is_not_null(), pl.col("parent").is_null())
    message = "locations whose parent is unknown or of the wrong type, read without one"
    findings.note("repaired", FILE, message, orphans, "stop_id", "parent_station")
    name = pl.coalesce("stop_name", pl.col("stop_name").gather("parent"), "stop_id")
    rows = rows.with_columns(id="stop_id", name=name, wheelchair_boarding=_wheelchair_boarding(source, rows))
    return rows.select(
        "line", "id", "name", "lat", "lon", "parent", "kind", "wheelchair_boarding", _stop_access(source, rows)
    )


def as_stops_where_served(source: Source, locations: pl.DataFrame, served: pl.Series) -> pl.DataFrame:
    """Add `served`. Trips may only call at stops, so whatever they call at is one."""
    locations = locations.with_columns(served=served)
    mistyped = locations.filter("served", pl.col("kind") != STOP)
    source.findings.note("repaired", FILE, "stations or other places where trips call, read as stops", mistyped, "id")
    return locations.with_columns(kind=pl.when("served").then(STOP).otherwise("kind").cast(pl.UInt8))


def _with_missing_stations(source: Source, rows: pl.DataFrame) -> pl.DataFrame:
    """Cutting a feed to an area often loses its stations, while platforms and transfer rules still name them."""
    parent = pl.col("parent_station")
    platforms = rows.filter(pl.col("kind") == STOP, ~parent.is_in(rows["stop_id"].implode()))
    firsts = platforms.sort("stop_id").unique("parent_station", keep="first")
    message = "stations that platforms name but no row describes, made up from the platforms"
    source.findings.note("repaired", FILE, message, firsts, "parent_station")
    stations = firsts.select("line", "stop_name", "lat", "lon", stop_id=parent, kind=pl.lit(STATION, pl.UInt8))
    return pl.concat([rows, stations], how="diagonal")


def _with_inherited_positions(source: Source, rows: pl.DataFrame) -> pl.DataFrame:
    """A location without a position takes its parent's; a station, the middle of its children."""
    lat, lon = pl.col("lat"), pl.col("lon")
    at_zero = (lat == 0) & (lon == 0)
    # Exporters write 0, 0 for "unknown". It is believed only beside other stops.
    placeholder = at_zero & ~(~at_zero & (lat.abs() < 1) & (lon.abs() < 1)).any()
    rows = rows.with_columns(
        pl.when(lat.is_not_null(), lon.is_not_null(), ~placeholder).then(pl.col("lat", "lon")),
        parent=fields.Ids(rows["stop_id"]).rows(rows["parent_station"]),
    )
    unplaced = rows["lat"].is_null()
    if not unplaced.any():
        return rows
    middles = rows.group_by(stop_id="parent_station").agg(middle_lat=lat.median(), middle_lon=lon.median())
    rows = rows.join(middles, on="stop_id", how="left", maintain_order="left")
    rows = rows.with_columns(lat.fill_null(pl.col("middle_lat")), lon.fill_null(pl.col("middle_lon")))
    for _ in ("platforms", "their boarding areas"):
        rows = rows.with_columns(lat.fill_null(lat.gather("parent")), lon.fill_null(lon.gather("parent")))
    # Only nodes and boarding areas may leave their position blank.
    is_owed = ~pl.col("kind").is_in([NODE, BOARDING_AREA]) | pl.coalesce("stop_lat", "stop_lon").is_not_null()
    placed = rows.filter(unplaced, lat.is_not_null(), is_owed)
    source.findings.note("repaired", FILE, "locations without coordinates, placed by their station", placed, "stop_id")
    return rows


def _wheelchair_boarding(source: Source, rows: pl.DataFrame) -> pl.Series:
    """A location that says nothing takes its parent's value."""
    values = fields.option(rows["wheelchair_boarding"], NOT_ACCESSIBLE)
    message = "wheelchair_boarding values that cannot be read, taken as blank"
    source.findings.note("repaired", FILE, message, rows.filter(values.is_null()), "stop_id", "wheelchair_boarding")
    values = values.replace(UNKNOWN, None)
    for _ in ("platforms and entrances", "boarding areas"):
        values = values.fill_null(values.gather(rows["parent"]))
    return values.fill_null(UNKNOWN)


def _stop_access(source: Source, rows: pl.DataFrame) -> pl.Series:
    """Null where it is undefined, as it is for all but the platforms of stations."""
    given = rows["stop_access"].is_not_null()
    values = fields.option(rows["stop_access"], FROM_STREET).set(~given, None)
    message = "stop_access values that cannot be read, taken as blank"
    source.findings.note("repaired", FILE, message, rows.filter(given, values.is_null()), "stop_id", "stop_access")
    return values.set((rows["kind"] != STOP) | rows["parent"].is_null(), None)

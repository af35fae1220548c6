"""trips.txt: each trip's line, service, shape and headsign."""

import polars as pl

from tripod.gtfs import fields
from tripod.gtfs.calendars import Calendar
from tripod.gtfs.source import Source

FILE = "trips.txt"


def read_trips(source: Source, calendar: Calendar) -> pl.DataFrame:
    """The trips, sorted by id, with their `service` in the calendar or null."""
    source.require(FILE)
    findings = source.findings
    optional = "route_id direction_id trip_headsign shape_id block_id wheelchair_accessible bikes_allowed"
    rows = source.table(FILE, "trip_id service_id", optional)
    rows = findings.skip_repeats(rows, FILE, "trip_id").sort("trip_id")
    rows = rows.with_columns(
        pl.col("route_id").fill_null(""), service=fields.Ids(calendar.ids).rows(rows["service_id"])
    )
    undated = rows.filter(pl.col("service").is_null())
    findings.note(
        "skipped", FILE, "trips whose service has no dates in the calendars", undated, "trip_id", "service_id"
    )
    return rows

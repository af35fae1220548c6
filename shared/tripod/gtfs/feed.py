"""One feed, read and repaired. Its stops, lines and trips are numbered from 0, in the order of their ids."""

from dataclasses import dataclass
from typing import NamedTuple
from zoneinfo import ZoneInfo

import numpy as np
import polars as pl

from tripod.core.arrays import Float32Array, IndexArray, Int32Array, Int64Array, UInt8Array
from tripod.core.report import Finding
from tripod.gtfs import fields
from tripod.gtfs.agency import read_zone
from tripod.gtfs.calendars import Calendar, date_of, read_calendar
from tripod.gtfs.frequencies import Runs, read_runs
from tripod.gtfs.model import NOT_AVAILABLE, Shapes
from tripod.gtfs.pathways import read_pathways
from tripod.gtfs.repair import runnable_calls
from tripod.gtfs.rider import Rider, closed_stops, usable_trips
from tripod.gtfs.routes import BUSES, read_lines
from tripod.gtfs.seats import Seats, read_seats
from tripod.gtfs.shapes import read_shapes
from tripod.gtfs.source import Source
from tripod.gtfs.stop_times import lead_seconds, read_calls
from tripod.gtfs.stops import as_stops_where_served, read_locations
from tripod.gtfs.transfers import read_transfers
from tripod.gtfs.trips import read_trips
from tripod.tables.values import whole_numbers


class Calls(NamedTuple):
    """The stop times of all trips, trip after trip."""

    stop: Int32Array
    arrival: Int32Array  # seconds since the trip left its first stop
    departure: Int32Array
    headsign: Int32Array
    pickup: UInt8Array
    drop_off: UInt8Array
    distance: Float32Array
    sequence: IndexArray


@dataclass(frozen=True)
class Feed:
    """A skipped trip keeps its number and its runs, but has no calls, so that each date can count what it lost."""

    name: str
    zone: ZoneInfo
    locations: pl.DataFrame  # as `model.LOCATIONS` without `feed`, plus `served`, `on_street` and `at_kerb`
    lines: pl.DataFrame  # as `model.LINES` without `feed`
    trips: pl.DataFrame  # as `model.TRIPS`, with null for no shape
    headsigns: pl.Series  # the first is empty
    shapes: Shapes
    rules: pl.DataFrame  # `walks.PAIRS`
    trip_rules: pl.DataFrame  # `model.TRIP_RULES`
    seats: Seats
    paths: pl.DataFrame
    calendar: Calendar
    days: tuple[int, int]  # the first and last service day
    runs: Runs
    calls: Calls
    trip_first_call: Int64Array
    trip_call_count: Int64Array
    trip_listed_count: Int64Array  # its rows in stop_times.txt
    trip_duration: Int64Array  # from the first departure to the last arrival
    trip_lead: Int64Array  # from its first row to its first call, if rows were skipped
    report: list[Finding]

    def serves(self, day: int) -> bool:
        """Whether a trip that can run belongs to this service day."""
        return bool(self.trip_call_count[self.runs.trip][self.calendar.running(day)[self.runs.service]].any())


def read_feed(name: str, source: Source, rider: Rider) -> Feed:
    """Read every table. A feed on which nothing can be routed is refused."""
    findings = source.findings
    zone, calendar, locations = read_zone(source), read_calendar(source), read_locations(source)
    trips = read_trips(source, calendar)
    calls, listed, unplaced = read_calls(source, trips, locations)
    calls = runnable_calls(findings, calls, trips, locations)
    if calls.is_empty():
        raise findings.refusal("has no trip that can be routed")

    trip, stop = calls["trip"].to_numpy(), calls["stop"].to_numpy()
    counts = np.bincount(trip, minlength=trips.height)
    first = np.cumsum(counts) - counts
    heads, tails = (calls[pl.Series(at).set(pl.Series(counts == 0), None)] for at in (first, first + counts - 1))
    start, end, sequence = (
        column.fill_null(0).cast(pl.Int64).to_numpy()
        for column in (heads["departure"], tails["arrival"], heads["sequence"])
    )
    lead = lead_seconds(unplaced, sequence, start)
    runs = read_runs(source, trips, start, lead)
    days = calendar.span(np.bincount(runs.service[counts[runs.trip] > 0], minlength=len(calendar.ids)) > 0)
    if days is None:
        raise findings.refusal("has no date on which a trip runs")

    served = np.bincount(stop, minlength=locations.height) > 0
    locations = as_stops_where_served(source, locations, pl.Series(served))
    lines = read_lines(source, trips)
    line = fields.Ids(lines["id"]).rows(trips["route_id"])
    usable = usable_trips(findings, rider, trips, lines.with_columns(feed=pl.lit(name))[line])
    closed = closed_stops(findings, rider, locations)
    by_bus = lines["mode"].is_in(BUSES).gather(line).to_numpy()
    at_kerb = np.bincount(stop[by_bus[trip]], minlength=locations.height) > 0
    shapes, trip_shape = read_shapes(source, trips)
    ends = trips.select(id="trip_id", first_stop=heads["stop"], last_stop=tails["stop"])
    transfers = read_transfers(source, locations, lines, ends, rider.meters_per_second)
    repeated = np.isin(np.arange(trips.height), runs.trip[(runs.size > 1) | (runs.start != start[runs.trip])])
    once = np.where(repeated, -1, start), np.where(repeated, -1, end)
    seats = read_seats(findings, transfers.seats, trips, *once, rider.blocks)
    station_paths, on_street = read_pathways(source, locations, rider.meters_per_second, rider.wheelchair)
    paths = transfers.paths
    if rider.wheelchair:  # a minimum time must not lead round the stairs that pathways show
        paths = paths.filter(on_street[paths["source"].to_numpy()] & on_street[paths["target"].to_numpy()])
    headsigns, call_headsign = _headsigns(trips, calls)
    dates = f"from {date_of(days[0])} to {date_of(days[1])}"
    findings.add("read", "", f"trips that can run, on service days {dates}", int(np.count_nonzero(counts * usable)))
    findings.add("read", "", "stops where trips call", int(served.sum()))
    findings.add("read", "transfers.txt", "pairs of stops with a rule for changing", transfers.rules.height)
    findings.add("read", "transfers.txt", "rules for particular routes or trips", transfers.trip_rules.height)

    call_start, direction = start.astype(np.int32)[trip], fields.bounded(whole_numbers(trips["direction_id"]), 0, 1)
    return Feed(
        name=name,
        zone=zone,
        locations=locations.with_columns(on_street=on_street, at_kerb=at_kerb, closed=closed),
        lines=lines,
        trips=trips.select(id="trip_id", line=line, shape=trip_shape, direction=direction.cast(pl.UInt8)),
        headsigns=headsigns,
        shapes=shapes,
        rules=transfers.rules,
        trip_rules=transfers.trip_rules,
        seats=seats,
        paths=pl.concat([paths, station_paths]),
        calendar=calendar,
        days=days,
        runs=runs,
        calls=Calls(
            stop=stop,
            arrival=calls["arrival"].to_numpy() - call_start,
            departure=calls["departure"].to_numpy() - call_start,
            headsign=call_headsign,
            pickup=np.where(closed[stop], NOT_AVAILABLE, calls["pickup"].to_numpy()),
            drop_off=np.where(closed[stop], NOT_AVAILABLE, calls["drop_off"].to_numpy()),
            distance=calls["distance"].to_numpy(),
            sequence=calls["sequence"].to_numpy().astype(np.uint32),
        ),
        trip_first_call=first,
        trip_call_count=counts * usable,
        trip_listed_count=listed,
        trip_duration=end - start,
        trip_lead=lead,
        report=findings.report(),
    )


def _headsigns(trips: pl.DataFrame, calls: pl.DataFrame) -> tuple[pl.Series, Int32Array]:
    """The distinct headsigns, and each call's: its own, else its trip's."""
    own = calls["headsign"]
    texts = pl.concat([pl.Series([""]), trips["trip_headsign"], own.unique().cast(pl.String)])
    texts = texts.drop_nulls().unique().sort()
    ids = fields.Ids(texts)
    headsign = ids.rows(trips["trip_headsign"].fill_null("")).gather(calls["trip"])
    if own.null_count() < len(own):
        headsign = ids.rows(own.cast(pl.String)).fill_null(headsign)
    return texts, headsign.to_numpy()

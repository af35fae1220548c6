"""Checks that a journey can really be travelled, against a feed read without Tripod's importer."""

import csv
import datetime as dt
import io
import zipfile
from collections import defaultdict
from itertools import pairwise, product
from zoneinfo import ZoneInfo

import numpy as np

import tripod


def seconds_of(text):
    hours, minutes, seconds = map(int, text.split(":"))
    return 3600 * hours + 60 * minutes + seconds


class Feeds:
    """Zipped feeds whose ids do not collide."""

    def __init__(self, *paths):
        self._paths = paths
        self.zone = ZoneInfo(self._rows("agency")[0]["agency_timezone"])
        self.trips = {row["trip_id"]: row for row in self._rows("trips")}
        self.parents = {row["stop_id"]: row.get("parent_station") for row in self._rows("stops")}
        self.weeks = {row["service_id"]: row for row in self._rows("calendar")}
        self.exceptions = {(r["service_id"], r["date"]): r["exception_type"] for r in self._rows("calendar_dates")}
        self.calls, self.starts = defaultdict(list), defaultdict(list)
        for row in sorted(self._rows("stop_times"), key=lambda row: int(row["stop_sequence"])):
            self.calls[row["trip_id"]].append(row)
        for row in self._rows("frequencies"):
            start, end = seconds_of(row["start_time"]), seconds_of(row["end_time"])
            self.starts[row["trip_id"]] += range(start, end, int(row["headway_secs"]))
        self.rules = defaultdict(list)
        for row in self._rows("transfers"):
            self.rules[row["from_stop_id"], row["to_stop_id"], row.get("from_trip_id") or None].append(row)

    def _rows(self, table):
        rows = []
        for path in self._paths:
            with zipfile.ZipFile(path) as archive:
                if f"{table}.txt" in archive.namelist():
                    rows += csv.DictReader(io.StringIO(archive.read(f"{table}.txt").decode("utf-8-sig")))
        return rows

    def runs(self, trip_id, date):
        service, day = self.trips[trip_id]["service_id"], f"{date:%Y%m%d}"
        week = self.weeks.get(service)
        usually = week and week["start_date"] <= day <= week["end_date"] and week[f"{date:%A}".lower()] == "1"
        return self.exceptions.get((service, day), "1" if usually else "2") == "1"

    def offers(self, leg, stays_after=False):
        """Whether the leg's trip runs, and picks up and sets down where and when the leg says."""
        calls = self.calls[leg.trip_id]
        first = seconds_of(calls[0]["departure_time"])
        shifts = [start - first for start in self.starts.get(leg.trip_id, [first])]
        dates = [leg.departure.date() - dt.timedelta(days=back) for back in (0, 1)]
        noons = [dt.datetime.combine(date, dt.time(12), self.zone) for date in dates if self.runs(leg.trip_id, date)]
        zeros = [noon.timestamp() - 12 * 3600 + shift for noon in noons for shift in shifts]
        boards = [i for i, c in enumerate(calls) if c["stop_id"] == leg.from_.stop and c.get("pickup_type") != "1"]
        alights = [i for i, c in enumerate(calls) if c["stop_id"] == leg.to.stop and c.get("drop_off_type") != "1"]
        boards, alights = [0] if leg.stays_on_board else boards, [len(calls) - 1] if stays_after else alights
        return any(
            board < alight
            and _agrees(calls[board]["departure_time"], leg.departure.timestamp() - zero)
            and _agrees(calls[alight]["arrival_time"], leg.arrival.timestamp() - zero)
            for board, alight, zero in product(boards, alights, zeros)
        )

    def rule_between(self, off, on):
        """The most specific row of transfers.txt for a change between two legs."""

        def rank(row):
            ends = [(side, name, leg) for side, leg in (("from", off), ("to", on)) for name in ("trip_id", "route_id")]
            named = [(name, row[f"{side}_{name}"], leg) for side, name, leg in ends if row.get(f"{side}_{name}")]
            if any(getattr(leg, name) != value for name, value, leg in named):
                return None
            return sum(3 if name == "trip_id" else 1 for name, *_ in named), row["transfer_type"], _minimum(row)

        stops = [(stop, self.parents[stop]) for stop in (off.to.stop, on.from_.stop)]
        rows = [row for key in product(*stops, (off.trip_id, None)) for row in self.rules[key] if rank(row)]
        return max(rows, key=rank, default={})

    def least_gap(self, off, on, street_seconds, change_seconds):
        rule = self.rule_between(off, on)
        match rule.get("transfer_type"):
            case "1":
                return street_seconds
            case "2":
                return max(street_seconds, _minimum(rule))
            case "3":
                return float("inf")
        return street_seconds + change_seconds


def _minimum(row):
    return int(row.get("min_transfer_time") or 0)


def _agrees(published, seconds):
    """A blank time is the importer's to estimate."""
    return not published or seconds_of(published) == seconds


def _seconds(legs):
    return sum((leg.arrival - leg.departure).total_seconds() for leg in legs)


def check_journey(journey, feeds, origin, destination, change_seconds=60):
    """`origin` and `destination` are the request's coordinates."""
    legs = journey.legs
    rides = [number for number, leg in enumerate(legs) if isinstance(leg, tripod.VehicleLeg)]
    assert (legs[0].from_.lat, legs[0].from_.lon, legs[0].departure) == (*origin, journey.departure)
    assert (legs[-1].to.lat, legs[-1].to.lon, legs[-1].arrival) == (*destination, journey.arrival)
    assert journey.trips == sum(not legs[number].stays_on_board for number in rides)
    assert journey.street_seconds == _seconds(leg for leg in legs if isinstance(leg, tripod.StreetLeg))
    for before, after in pairwise(legs):
        assert before.to == after.from_ or after.stays_on_board
        assert before.departure <= before.arrival <= after.departure <= after.arrival
    if rides:
        assert legs[0].arrival == legs[rides[0]].departure, "the first street leg starts just in time"
    for number in rides:
        assert feeds.offers(legs[number], number + 1 in rides and legs[number + 1].stays_on_board), legs[number]
        assert feeds.trips[legs[number].trip_id]["route_id"] == legs[number].route_id
    for first, second in pairwise(rides):
        before, after = legs[first], legs[second]
        if after.stays_on_board:
            assert feeds.trips[before.trip_id]["block_id"] == feeds.trips[after.trip_id]["block_id"] != ""
            continue
        needed = feeds.least_gap(before, after, _seconds(legs[first + 1 : second]), change_seconds)
        assert (after.departure - before.arrival).total_seconds() >= needed, (before, after)


def random_points(planner, count, seed):
    """Coordinates within a few hundred metres of stops."""
    random = np.random.default_rng(seed)
    stops = planner.bundle.locations.select("lat", "lon").drop_nulls().drop_nans().to_numpy()
    return [
        tuple(point) for point in (random.choice(stops, count) + random.normal(0, 0.001, (count, 2))).round(6).tolist()
    ]

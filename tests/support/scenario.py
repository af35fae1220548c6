"""Scenarios: a timetable as a few lines of text, built by the real importer, and each journey as one line.

    bus 1    A 08:00  B 08:10          a trip, as in `tests.support.feeds`
    walk     B C 9m                    a way on foot, in both directions
    station  S B C                     a station and its platforms

Stops lie a day's walk apart, and journeys with such a walk are not shown.
"""

import math
from datetime import datetime
from zoneinfo import ZoneInfo

import pytest

import tripod
from tests.support.feeds import write_feed
from tripod.planner.messages.request import Request

DATE = "2023-09-11"
HIDDEN_WALK_SECONDS = 12 * 3600


def write_scenario(folder, text, **tables):
    lines = [line.split() for line in text.strip().splitlines()]
    walks = [words[1:] for words in lines if words[0] == "walk"]
    stations = {words[1]: words[2:] for words in lines if words[0] == "station"}
    trips = [words for words in lines if words[0] not in ("walk", "station")]
    stops = sorted({stop for words in trips for stop in words[2::2]} | {stop for walk in walks for stop in walk[:2]})
    parent = {platform: station for station, platforms in stations.items() for platform in platforms}
    rows = [f"{stop},{stop},41,{number},0,{parent.get(stop, '')}" for number, stop in enumerate(stops)]
    rows += [f"{station},{station},41,{stops.index(platforms[0])},1," for station, platforms in stations.items()]
    paths = [f"{a}{b},{a},{b},1,1,{60 * int(minutes.removesuffix('m'))}" for a, b, minutes in walks]
    generated = {
        "stops": "\n".join(["stop_id,stop_name,stop_lat,stop_lon,location_type,parent_station", *rows]),
        "pathways": "\n".join(
            ["pathway_id,from_stop_id,to_stop_id,pathway_mode,is_bidirectional,traversal_time", *paths]
        ),
    }
    return write_feed(folder, "\n".join(map(" ".join, trips)), **generated | tables)


class Scenario:
    """Keywords are GTFS tables, except the commonest options of `tripod.build`; `build` has others."""

    def __init__(self, folder, text, *, date=DATE, days=1, change_seconds=60, build=None, **tables):
        feed, self.date, self.store = write_scenario(folder / "feed", text, **tables), date, folder / "store"
        options = {"date": date, "days": days, "change_seconds": change_seconds} | (build or {})
        tripod.build(feed, threads=1, store=self.store, **options)
        self.planner = tripod.Planner.open(self.store)

    def reply(self, origin, destination, **options):
        """A time without a date is on the first date."""
        times = {name: options[name] for name in ("depart", "arrive") if name in options}
        dated = {name: time if "T" in time else f"{self.date}T{time}" for name, time in times.items()}
        return self.planner.route(f"stop:{origin}", f"stop:{destination}", **options | dated)

    def plan(self, origin, destination, **options):
        """Every trade-off, after checking that each algorithm gives its own share of them."""
        full, bounded, fastest = (
            self.reply(origin, destination, algorithm=algorithm, **options) for algorithm in ("mctb", "bm-tb", "tb")
        )
        assert full.status in ("ok", "no_journey"), full.message
        assert bounded.status == fastest.status == full.status
        if full.journeys and not options.get("window_minutes"):
            asked = options.get("depart") or options["arrive"]
            asked = datetime.fromisoformat(asked if "T" in asked else f"{self.date}T{asked}")
            asked = asked if asked.tzinfo else asked.replace(tzinfo=ZoneInfo(full.timezone))
            everything = _values(full, asked, "arrive" in options)
            assert _values(bounded, asked, "arrive" in options) == within_slacks(everything)
            assert [value[:2] for value in _values(fastest, asked, "arrive" in options)] == anchors(everything)
        else:
            assert _spans(bounded) | _spans(fastest) <= _spans(full)
        return [describe(journey) for journey in full.journeys if journey.street_seconds < HIDDEN_WALK_SECONDS]


def describe(journey):
    """As in "bus 1 A 08:00 B 08:10, walk 9m, C 08:19"."""
    parts = [
        f"{_boarding(leg)} {leg.from_.stop} {leg.departure:%H:%M} {leg.to.stop} {leg.arrival:%H:%M}"
        if isinstance(leg, tripod.VehicleLeg)
        else f"{leg.mode} {(leg.arrival - leg.departure).total_seconds() / 60:g}m"
        for leg in journey.legs
    ]
    first, last = journey.legs[0], journey.legs[-1]
    start = [f"{first.from_.stop} {first.departure:%H:%M}"] if isinstance(first, tripod.StreetLeg) else []
    end = [f"{last.to.stop} {last.arrival:%H:%M}"] if isinstance(last, tripod.StreetLeg) else []
    return ", ".join(start + parts + end)


def _boarding(leg):
    return f"on as {leg.route}" if leg.stays_on_board else f"{leg.mode} {leg.route}"


def _values(reply, asked, arrive_by):
    """(trips, travel seconds, street seconds), sorted."""
    return sorted(
        (j.trips, abs((j.departure if arrive_by else j.arrival).timestamp() - asked.timestamp()), j.street_seconds)
        for j in reply.journeys
    )


def _spans(reply):
    return {(journey.arrival, journey.trips) for journey in reply.journeys if journey.trips}


def anchors(values):
    return [value[:2] for number, value in enumerate(values) if all(value[1] < other[1] for other in values[:number])]


def within_slacks(values):
    def kept(trips, seconds, _):
        anchor_trips, anchor_seconds = max(anchor for anchor in anchors(values) if anchor[0] <= trips)
        return seconds <= 1.25 * anchor_seconds and trips <= max(1, math.ceil(1.25 * anchor_trips))

    return [value for value in values if kept(*value)]


@pytest.fixture
def scenario(tmp_path):
    return lambda text, **settings: Scenario(tmp_path, text, **settings)


@pytest.fixture
def plan(scenario):
    """Keywords are those of the request, else of the scenario."""

    def plan(text, origin, destination, **keywords):
        request = {name: keywords.pop(name) for name in Request.model_fields if name in keywords}
        return scenario(text, **keywords).plan(origin, destination, **request)

    return plan

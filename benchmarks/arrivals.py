"""Earliest arrivals beside cafein's, at its change time of zero and one walking speed.

Where cafein arrives earlier, its journey is travelled again on Tripod's streets and under the feed's rules. If it
still arrived earlier, Tripod would have missed it.

cafein joins a place to the nearest way on any level. So that this does not hide other differences, Tripod answers once
more from a map without levels.
"""

import datetime as dt
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

import osmium
import polars as pl

import tripod
from benchmarks.figures import Figure
from benchmarks.peers.driver import ask_peer
from benchmarks.workbench import Workbench, random_requests
from tripod.core.network import FORBIDDEN

NOISE_SECONDS = 60
LEVEL_KEYS = ("tunnel", "bridge", "layer", "level", "location", "indoor")
CAFEIN_MAX_RIDES, CAFEIN_MAX_CHANGE_SECONDS, CAFEIN_MAX_END_SECONDS = 8, 20 * 60, 120 * 60

SAME = "within a minute"
CAPPED = "Tripod earlier, beyond cafein's caps on walks or rides"
NEXT_DAY = "Tripod earlier, on the next day's service"
OUR_STREETS = "Tripod earlier, within those caps"
FORBIDDEN_CHANGE = "cafein earlier, by a change that the feed forbids"
THEIR_STREETS = "cafein earlier, by walks that take longer on Tripod's streets"
MISSED = "cafein earlier, by a journey that Tripod missed"

Place = str | tuple[float, float]
Plain = dict[str, Any]


def compare(bench: Workbench) -> Iterator[Figure]:
    """Earliest arrivals on Porto beside cafein's, by kind of difference. Not a timing."""
    store = _built(bench, "no-change-time", bench.porto.osm)
    requests = random_requests(store, bench.count(4000))
    answers = ask_peer(bench, "cafein", cores=2, requests=bench.save("peer-requests.csv", requests))["answers"]
    flat = _built(bench, "no-levels", _without_levels(bench.porto.osm, bench.folder / "no-levels.osm.pbf"))
    for title, built in (("Arrivals", store), ("Arrivals without levels", flat)):
        judge = Judge(tripod.Planner.open(built))
        verdicts = [judge.verdict(*asked) for asked in zip(requests.rows(named=True), answers, strict=True)]
        table = requests.hstack(pl.DataFrame(verdicts, ["kind", "tripod_seconds_earlier"], orient="row"))
        bench.save(f"{title.lower().replace(' ', '-')}.csv", table)
        counts = Counter(table["kind"])
        for kind in (SAME, CAPPED, NEXT_DAY, OUR_STREETS, FORBIDDEN_CHANGE, THEIR_STREETS, MISSED):
            yield Figure(f"{title}, {kind}", counts[kind], "", at_most=0 if kind == MISSED else None)


def _built(bench: Workbench, name: str, osm: Path | None) -> Path:
    city, store = bench.porto, bench.folder / "stores" / name
    tripod.build(city.feeds, osm, date=city.date, effort="quick", change_seconds=0, store=store)
    return store


def _without_levels(osm: Path | None, copy: Path) -> Path | None:
    if osm is None:
        return None
    with osmium.SimpleWriter(copy, overwrite=True) as writer:
        objects = osmium.FileProcessor(osm).with_filter(osmium.filter.KeyFilter(*LEVEL_KEYS))
        for tagged in objects.handler_for_filtered(writer):
            tags = {key: value for key, value in tagged.tags if key not in LEVEL_KEYS}
            writer.add(tagged.replace(tags=tags))  # type: ignore[union-attr]
    return copy


class Judge:
    """Times are seconds from midnight, as cafein gives them."""

    def __init__(self, planner: tripod.Planner) -> None:
        bundle = planner.bundle
        self._planner, self._feeds = planner, bundle.manifest.feeds
        self._midnight = dt.datetime.combine(bundle.dates[0], dt.time(), ZoneInfo(bundle.timezone))
        stops = [f"stop:{feed}:{name}" for feed, name in bundle.locations["feed", "id"].rows()]
        rules = zip(*bundle.rules[1:], strict=True)
        self._forbidden = {(stops[source], stops[target]) for source, target, gap in rules if gap == FORBIDDEN}

    def verdict(self, request: Plain, theirs: list[Plain]) -> tuple[str, float]:
        """The kind of difference, and by how much Tripod is earlier."""
        origin, destination = ((request[f"{end}_lat"], request[f"{end}_lon"]) for end in ("from", "to"))
        journeys = self._planner.route(origin, destination, depart=request["depart"], algorithm="tb").journeys
        our_arrival = self._seconds(journeys[0].arrival) if journeys else float("inf")
        best = min(theirs, key=lambda journey: journey["arrival_s"], default={"arrival_s": float("inf")})
        lead = 0.0 if best["arrival_s"] == our_arrival else best["arrival_s"] - our_arrival
        if lead > NOISE_SECONDS:
            return self._why_earlier(journeys[0]), lead
        kind = self._why_later(origin, best, destination, our_arrival) if lead < 0 else SAME
        return kind if lead < -NOISE_SECONDS or kind == MISSED else SAME, lead

    def _why_earlier(self, journey: tripod.Journey) -> str:
        walks = [(leg.arrival - leg.departure).seconds * isinstance(leg, tripod.StreetLeg) for leg in journey.legs]
        long_change = max(walks[1:-1], default=0) > CAFEIN_MAX_CHANGE_SECONDS
        if long_change or max(walks) > CAFEIN_MAX_END_SECONDS or journey.trips > CAFEIN_MAX_RIDES:
            return CAPPED
        return NEXT_DAY if self._seconds(journey.arrival) > 29 * 3600 else OUR_STREETS

    def _why_later(self, origin: Place, theirs: Plain, destination: Place, our_arrival: float) -> str:
        rides = [leg for leg in theirs["legs"] if leg["type"] == "transit"]
        changes = {(self._stop(one["alight_stop"]), self._stop(other["board_stop"])) for one, other in pairwise(rides)}
        if changes & self._forbidden:
            return FORBIDDEN_CHANGE
        here, now = origin, theirs["departure_s"]
        for ride in rides:
            if now + self._walk(here, self._stop(ride["board_stop"])) > ride["departure_s"]:
                return THEIR_STREETS
            here, now = self._stop(ride["alight_stop"]), ride["arrival_s"]
        return MISSED if now + self._walk(here, destination) < our_arrival else THEIR_STREETS

    def _walk(self, origin: Place, destination: Place) -> float:
        walks = self._planner.route(origin, destination, depart=self._midnight, max_trips=0).journeys
        return walks[0].street_seconds if walks else float("inf")

    def _stop(self, name: str) -> str:
        """cafein numbers its feeds, where it has several."""
        number, name = name.split(":", 1) if len(self._feeds) > 1 else ("0", name)
        return f"stop:{self._feeds[int(number)]}:{name}"

    def _seconds(self, time: dt.datetime) -> float:
        return (time - self._midnight).total_seconds()

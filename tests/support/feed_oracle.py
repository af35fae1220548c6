"""Every journey of a `RandomFeed`, by brute force over its own rows. It knows nothing of twins or through trips."""

import math
from datetime import datetime, timedelta
from itertools import pairwise, product

import polars as pl

import tripod
from tests.support.random_feeds import DATE, LONGITUDE, STATION_OF
from tests.support.scenario import anchors, within_slacks

MIDNIGHT = datetime.fromisoformat(f"{DATE}T00:00+01:00")


def seats_of(feed):
    """The pairs of trip ids between which one stays on board."""
    trips = {trip.id: trip for trip in feed.trips}
    stated, barred = (
        {(rule["from_trip_id"], rule["to_trip_id"]) for rule in feed.rules if rule["transfer_type"] == kind}
        for kind in (4, 5)
    )
    seats = {(one, other) for one, other in stated if _layover(trips[one], trips[other]) >= 0}
    settled = {one for one, _ in seats}
    for one, other in pairwise(sorted(feed.trips, key=lambda trip: (trip.block, trip.calls[0].departure))):
        end, start = (STATION_OF.get(call.stop, call.stop) for call in (one.calls[-1], other.calls[0]))
        runs_on = one.block == other.block and end == start and 0 <= _layover(one, other) <= 1200
        if runs_on and one.id not in settled and (one.id, other.id) not in barred and not _turns_back(one, other):
            seats.add((one.id, other.id))
    return seats


def _layover(one, other):
    return other.calls[0].departure - one.calls[-1].arrival


def _turns_back(one, other):
    came, goes = ([call.stop for call in trip.calls] for trip in (one, other))

    def is_back(hop):
        *passed, end = (abs(LONGITUDE[hop[1]] - LONGITUDE[stop]) for stop in came)
        return min(passed) <= min(end, 0.004) and hop not in pairwise(came)

    return sum(map(is_back, pairwise(goes))) >= 0.75 * (len(goes) - 1)


class FeedOracle:
    """Only the street times between stops come from the planner. A call is a (trip id, position)."""

    def __init__(self, feed, planner, seats=None):
        self.feed, self.planner = feed, planner
        self.trips = {trip.id: trip for trip in feed.trips}
        self.calls = {(trip.id, at): call for trip in feed.trips for at, call in enumerate(trip.calls)}
        self.seats = {
            (one, other)
            for one, other in (seats_of(feed) if seats is None else seats)
            if {one, other} <= self.trips.keys() and _layover(self.trips[one], self.trips[other]) >= 0
        }
        places = pl.DataFrame({"id": list(LONGITUDE), "stop": list(LONGITUDE)})
        walks = planner.matrix(places, places, depart=f"{DATE}T08:00", max_trips=0, threads=1)
        self.walk = {(a, b): seconds for a, b, seconds in walks["from_id", "to_id", "street_seconds"].rows()}
        self.rides = {
            (trip, at): self._reach(trip, at)
            for (trip, at), call in self.calls.items()
            if call.picks_up and at + 1 < len(self.trips[trip].calls)
        }
        self.changes = {off: [on for on in self.rides if self._can_change(off, on)] for off in self.calls}
        self.ends = {on: self._ends(on) for on in self.rides}

    def check(self, origin, destination, time, arrive_by, not_before=0):
        """Each algorithm gives its share of the true answer, in journeys that work and waste no time."""
        values = sorted(self._values(origin, destination, time, arrive_by, not_before))
        full = [v for n, v in enumerate(values) if not any(o[1] <= v[1] and o[2] <= v[2] for o in values[:n])]
        asked = {"arrive" if arrive_by else "depart": MIDNIGHT + timedelta(seconds=time)}
        for algorithm in ("mctb", "bm-tb", "tb"):
            journeys = self.planner.route(
                f"stop:{origin}", f"stop:{destination}", algorithm=algorithm, **asked
            ).journeys
            if not full:
                return  # one would have to leave before `not_before`
            found = sorted(
                (one.trips, abs(_seconds(one.departure if arrive_by else one.arrival) - time), one.street_seconds)
                for one in journeys
            )
            if algorithm == "tb":
                assert [value[:2] for value in found] == anchors(full)
            else:
                assert found == (full if algorithm == "mctb" else within_slacks(full))
            for journey in journeys:
                self._check_rides(journey)

    def _reach(self, trip, at):
        """Where one can get off, having got on here."""
        here = {(trip, later) for later, call in enumerate(self.trips[trip].calls) if later > at and call.sets_down}
        return here.union(*(self._reach(other, 0) for one, other in self.seats if one == trip))

    def _can_change(self, off, on):
        walk, ranked = self.walk[self.calls[off].stop, self.calls[on].stop], []
        for rule in self.feed.rules:
            sides = [
                _match(rule, side, self.trips[c[0]], self.calls[c].stop) for side, c in (("from", off), ("to", on))
            ]
            if rule["transfer_type"] < 4 and all(sides):
                ranked.append(
                    (*map(sum, zip(*sides, strict=True)), rule["transfer_type"], rule["min_transfer_time"] or 0)
                )
        *_, kind, minimum = max(ranked, default=(0, 0))
        gap = [walk + self.feed.change_seconds, walk, max(walk, minimum), math.inf][kind]
        return self.calls[off].arrival + gap <= self.calls[on].departure

    def _ends(self, first):
        """(trips, last call, street seconds) of the journeys that board here first."""
        found, least, boarded = [], {}, {first: 0}
        for trips in range(1, len(self.trips) + 1):
            improved = {}
            for on, street in boarded.items():
                for off in self.rides[on]:
                    if street < least.get(off, math.inf):
                        improved[off] = least[off] = street
            found += [(trips, off, street) for off, street in improved.items()]
            boarded = {}
            for off, street in improved.items():
                for on in self.changes[off]:
                    total = street + self.walk[self.calls[off].stop, self.calls[on].stop]
                    boarded[on] = min(total, boarded.get(on, math.inf))
        return found

    def _values(self, origin, destination, time, arrive_by, not_before):
        direct = self.walk[origin, destination]
        values = {(0, direct, direct)} if not arrive_by or time - direct >= not_before else set()
        for on, ends in self.ends.items():
            first = self.walk[origin, self.calls[on].stop]
            leaves = self.calls[on].departure - first
            for trips, off, street in ends:
                last = self.walk[self.calls[off].stop, destination]
                arrives = self.calls[off].arrival + last
                if not_before <= leaves and (arrives <= time if arrive_by else leaves >= time):
                    values.add((trips, time - leaves if arrive_by else arrives - time, first + street + last))
        return values

    def _check_rides(self, journey):
        rides = []
        for leg in journey.legs:
            if isinstance(leg, tripod.VehicleLeg):
                calls = self.trips[leg.trip_id].calls
                assert (leg.from_.stop, _seconds(leg.departure)) in [(call.stop, call.departure) for call in calls]
                assert (leg.to.stop, _seconds(leg.arrival)) in [(call.stop, call.arrival) for call in calls]
                if leg.stays_on_board:
                    assert (rides[-1][1].trip_id, leg.trip_id) in self.seats
                rides.append((rides.pop()[0] if leg.stays_on_board else leg, leg))
        assert len(rides) == journey.trips
        if not rides:
            return
        ways = list(self._between_same_stops([(first.from_.stop, last.to.stop) for first, last in rides]))
        leaves, arrives = _seconds(rides[0][0].departure), _seconds(rides[-1][1].arrival)
        assert [(first.trip_id, last.trip_id) for first, last in rides] in [
            [(on[0], off[0]) for on, off in w] for w in ways
        ]
        spans = {(self.calls[way[0][0]].departure, self.calls[way[-1][1]].arrival) for way in ways}
        assert {span for span in spans if span[0] >= leaves and span[1] <= arrives} == {(leaves, arrives)}

    def _between_same_stops(self, stops):
        options = [
            [
                (on, off)
                for on in self.rides
                for off in self.rides[on]
                if (self.calls[on].stop, self.calls[off].stop) == ends
            ]
            for ends in stops
        ]
        return (way for way in product(*options) if all(on in self.changes[off] for (_, off), (on, _) in pairwise(way)))


def _match(rule, side, trip, stop):
    """How specific a rule is on one side, as (trips, routes, platforms) named, or None if it does not apply."""
    named = [rule.get(f"{side}_{name}_id") for name in ("trip", "route", "stop")]
    if (
        named[0] in (None, trip.id)
        and named[1] in (None, trip.route)
        and named[2] in (stop, STATION_OF.get(stop, stop))
    ):
        return named[0] is not None, named[1] is not None, named[2] == stop
    return None


def _seconds(time):
    return int((time - MIDNIGHT).total_seconds())

"""Small random feeds, full of ties, rules for routes and trips, blocks and trains that divide and join."""

import random
from dataclasses import dataclass, field
from itertools import pairwise

from tests.support.feeds import write_feed

DATE = "2023-09-11"
# About 500 m apart, but for the two platforms of the station S.
LONGITUDE = {"A": -8.6, "B": -8.594, "C": -8.588, "D": -8.582, "E": -8.576, "P": -8.57, "Q": -8.5695}
STATION_OF = {"P": "S", "Q": "S"}
RULE_COLUMNS = (
    "from_stop_id to_stop_id from_route_id to_route_id from_trip_id to_trip_id transfer_type min_transfer_time"
)


@dataclass
class Call:
    stop: str
    arrival: int
    departure: int
    picks_up: bool = True
    sets_down: bool = True


@dataclass
class Trip:
    id: str
    route: str
    calls: list[Call]
    block: str = ""


@dataclass
class RandomFeed:
    change_seconds: int
    trips: list[Trip] = field(default_factory=list)
    rules: list[dict] = field(default_factory=list)

    def write(self, folder):
        stops = [f"{stop},{stop},41,{lon},0,{STATION_OF.get(stop, '')}" for stop, lon in LONGITUDE.items()]
        calls = [
            f"{trip.id},{_clock(call.arrival)},{_clock(call.departure)},{call.stop},{10 * number},"
            f"{int(not call.picks_up)},{int(not call.sets_down)}"
            for trip in self.trips
            for number, call in enumerate(trip.calls, 1)
        ]
        tables = {
            "stops": ["stop_id,stop_name,stop_lat,stop_lon,location_type,parent_station", *stops, "S,S,41,-8.57,1,"],
            "routes": ["route_id,route_type", *(f"r{number},3" for number in range(3))],
            "trips": [
                "route_id,service_id,trip_id,block_id",
                *(f"{t.route},daily,{t.id},{t.block}" for t in self.trips),
            ],
            "stop_times": [
                "trip_id,arrival_time,departure_time,stop_id,stop_sequence,pickup_type,drop_off_type",
                *calls,
            ],
            "transfers": [
                RULE_COLUMNS.replace(" ", ","),
                *(",".join(str(rule.get(name, "")) for name in RULE_COLUMNS.split()) for rule in self.rules),
            ],
        }
        return write_feed(folder, **{name: "\n".join(rows) for name, rows in tables.items()})


def random_feed(seed, minutes=30):
    """Its vehicles set out within so many minutes from 09:00."""
    rng = random.Random(seed)
    feed, stops = RandomFeed(rng.choice([0, 60, 120])), list(LONGITUDE)
    patterns = [rng.sample(stops, rng.randint(2, 4)) for _ in range(5)]
    patterns += [[*patterns[0], patterns[0][0]], patterns[1][::-1]]  # a circle, and a way back
    for vehicle in range(6 + minutes // 10):
        time, pattern = 9 * 3600 + 60 * rng.randrange(minutes), rng.choice(patterns)
        for _ in range(rng.choice([1, 1, 2, 4])):
            calls = []
            for stop in pattern:
                dwell = rng.choice([0, 0, 60])
                calls.append(Call(stop, time, time + dwell, rng.random() > 0.04, rng.random() > 0.04))
                time += dwell + rng.choice([60, 60, 120])
            feed.trips.append(Trip(f"t{len(feed.trips)}", f"r{rng.randrange(3)}", calls, f"b{vehicle}"))
            time = calls[-1].arrival + rng.choice([0, 0, 60, 300, 1500])
            end = STATION_OF.get(pattern[-1], pattern[-1])
            pattern = rng.choice([one for one in patterns if STATION_OF.get(one[0], one[0]) == end] or patterns)
    feed.rules += [_rule(rng, feed.trips) for _ in range(rng.choice([0, 6, 25]))]
    for one, other in rng.sample(list(pairwise(feed.trips)), 2):
        feed.rules.append({"from_trip_id": one.id, "to_trip_id": other.id, "transfer_type": 5})
    for _ in range(rng.choice([0, 3, 8])):
        one, other = sorted(rng.sample(feed.trips[:8], 2), key=lambda trip: trip.calls[0].departure)
        feed.rules.append({"from_trip_id": one.id, "to_trip_id": other.id, "transfer_type": 4})
    return feed


def _rule(rng, trips):
    one, other = rng.choices(trips, k=2)
    source = rng.choice(one.calls).stop
    target = source if rng.random() < 0.7 else rng.choice(other.calls).stop
    other = rng.choice([trip for trip in trips if any(call.stop == target for call in trip.calls)])
    kind = rng.choice([0, 1, 1, 2, 2, 3, 3])
    rule = {"transfer_type": kind, "min_transfer_time": rng.choice([0, 120, 600]) if kind == 2 else ""}
    for side, stop, trip in (("from", source, one), ("to", target, other)):
        rule[f"{side}_stop_id"] = rng.choice([stop, STATION_OF.get(stop, stop)])
        rule |= rng.choice([{}, {f"{side}_route_id": trip.route}, {f"{side}_trip_id": trip.id}])
    return rule


def _clock(seconds):
    return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"

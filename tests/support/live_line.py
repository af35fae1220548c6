"""Two buses that run this afternoon, in a zone where it is noon now, and snapshots that delay both alike."""

import datetime as dt
import time
from zoneinfo import ZoneInfo

from google.transit import gtfs_realtime_pb2 as realtime

import tripod
from tests.support.feeds import write_feed

ZONE = f"Etc/GMT{dt.datetime.now(dt.UTC).hour - 12:+}"
TODAY = dt.datetime.now(ZoneInfo(ZONE)).date()
REQUEST = {"origin": {"stop": "A"}, "destination": {"stop": "C"}, "depart": f"{TODAY}T14:59", "algorithm": "tb"}


def build_line(store, folder, end="15:06", **options):
    feed = write_feed(folder / "line.zip", f"bus 1  A 15:00  B 15:02\nbus 2  B 15:04  C {end}", ZONE)
    return tripod.build(feed, date=TODAY, days=3, threads=1, store=store, **options).version


def snapshot(delay, at=None, trips=("1-1", "2-1")):
    message = realtime.FeedMessage(header={"gtfs_realtime_version": "2.0", "timestamp": at or int(time.time())})
    for trip in trips:
        late = {"stop_sequence": 1, "departure": {"delay": delay}}
        run = {"trip_id": trip, "start_date": f"{TODAY:%Y%m%d}"}
        message.entity.add(id=trip, trip_update={"trip": run, "stop_time_update": [late]})
    return message.SerializeToString()


def delays(reply):
    """Of both rides of the first journey, in seconds."""
    rides = [leg for leg in reply["journeys"][0]["legs"] if "trip_id" in leg]
    left = [dt.datetime.fromisoformat(ride["departure"]) for ride in rides]
    return [60 * (one.minute - planned) + one.second for one, planned in zip(left, (0, 4), strict=True)]


def served_delays(store, profile=None):
    planner = tripod.Planner.open(store, profile=profile)
    return delays(planner.route("stop:A", "stop:C", depart=REQUEST["depart"], algorithm="tb").to_dict())

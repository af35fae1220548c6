"""GTFS-Realtime snapshots, written inline.

    snapshot("08:00", trip("1-1", stop(2, delay=300), stop("C", skipped=True)), trip("2-1", kind="CANCELED"))

A stop is named by its sequence or its id. A time is a time of day on the scenarios' date.
"""

from datetime import datetime, timedelta

from google.protobuf.json_format import ParseDict
from google.transit.gtfs_realtime_pb2 import FeedMessage

MIDNIGHT = datetime.fromisoformat("2023-09-11T00:00+01:00")


def unix(time):
    """`08:05`, `25:00` or seconds from midnight."""
    if isinstance(time, str):
        time = sum(int(part) * unit for part, unit in zip(time.split(":"), (3600, 60, 1), strict=False))
    return int((MIDNIGHT + timedelta(seconds=time)).timestamp())


def stop(which=None, *, delay=None, at=None, skipped=False, **fields):
    """`delay` and `at` are for both the arrival and the departure."""
    event = ({} if delay is None else {"delay": delay}) | ({} if at is None else {"time": unix(at)})
    named = {} if which is None else {"stop_sequence" if isinstance(which, int) else "stop_id": which}
    relationship = {"schedule_relationship": "SKIPPED"} if skipped else {}
    return named | ({"arrival": event, "departure": event} if event else {}) | relationship | fields


def trip(trip_id, *stops, kind="SCHEDULED", more=None, **descriptor):
    """`more` has other fields of the trip update."""
    named = {"schedule_relationship": kind} | ({"trip_id": trip_id} if trip_id else {}) | descriptor
    return {"trip": named, "stop_time_update": list(stops)} | (more or {})


def snapshot(time, *trips, **header):
    entities = [{"id": str(number), "trip_update": update} for number, update in enumerate(trips)]
    header = {"gtfs_realtime_version": "2.0", "timestamp": unix(time)} | header
    return ParseDict({"header": header, "entity": entities}, FeedMessage()).SerializeToString()

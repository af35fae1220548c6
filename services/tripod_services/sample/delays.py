"""GTFS-Realtime delays for the sample town: `python -m tripod_services.sample.delays FEED OUT` keeps a file current."""

import datetime as dt
import sys
import time
import zipfile
import zlib
from pathlib import Path
from typing import NoReturn
from zoneinfo import ZoneInfo

import polars as pl
from google.transit import gtfs_realtime_pb2 as realtime

from tripod_services.sample.feed_file import FIRST_HOUR, LAST_HOUR, TIMEZONE

AHEAD_SECONDS = 3600
MOST_MINUTES = 8
EVERY_SECONDS = 10


def soon_in_service(now: int) -> dt.datetime:
    """This time, or the next morning's first departure if too little is left of the day for a journey."""
    local = dt.datetime.fromtimestamp(now, ZoneInfo(TIMEZONE))
    later = local + dt.timedelta(seconds=AHEAD_SECONDS)
    return local if FIRST_HOUR <= local.hour <= later.hour else later.replace(hour=FIRST_HOUR, minute=0, second=0)


def town_snapshot(feed: Path, now: int) -> bytes:
    """Every run that is under way or starts within the hour is late. At night, so are the morning's first."""
    message = realtime.FeedMessage(header={"gtfs_realtime_version": "2.0", "timestamp": now})
    runs, local, soon = _runs(feed), dt.datetime.fromtimestamp(now, ZoneInfo(TIMEZONE)), soon_in_service(now)
    for date, moment in {local.date(): local, soon.date(): soon}.items():
        clock = 3600 * moment.hour + 60 * moment.minute + moment.second
        for trip_id, start, end in runs:
            if start - AHEAD_SECONDS <= clock <= end + 60 * MOST_MINUTES:
                message.entity.add(id=f"{trip_id} {date} {start}", trip_update=_late(trip_id, date, start, now))
    return message.SerializeToString()


def _late(trip_id: str, date: dt.date, start: int, now: int) -> dict[str, object]:
    """Each run has a delay of its own, which changes every two minutes."""
    minutes = 1 + (zlib.crc32(f"{trip_id} {start}".encode()) + now // 120) % MOST_MINUTES
    start_time = f"{start // 3600:02}:{start // 60 % 60:02}:{start % 60:02}"
    return {
        "trip": {"trip_id": trip_id, "start_date": f"{date:%Y%m%d}", "start_time": start_time},
        "stop_time_update": [{"stop_sequence": 1, "departure": {"delay": 60 * minutes}}],
    }


def write_snapshot(feed: Path, out: Path) -> None:
    """Written aside and renamed, so that no reader sees half of it."""
    unfinished = out.with_name(f"{out.name}.unfinished")
    unfinished.write_bytes(town_snapshot(feed, int(time.time())))
    unfinished.replace(out)


def keep_writing(feed: Path, out: Path) -> NoReturn:
    while True:
        write_snapshot(feed, out)
        time.sleep(EVERY_SECONDS)


def _runs(feed: Path) -> list[tuple[str, int, int]]:
    """Each run's trip, and when it starts and ends."""
    with zipfile.ZipFile(feed) as archive:
        calls, repeats = (
            pl.read_csv(archive.read(f"{name}.txt"), infer_schema=False) for name in ("stop_times", "frequencies")
        )
    headways = dict(repeats.select("trip_id", pl.col("headway_secs").cast(int)).rows())
    clock = pl.col("departure_time")
    runs = []
    for trip_id, *ends in calls.group_by("trip_id", maintain_order=True).agg(start=clock.min(), end=clock.max()).rows():
        start, end = (3600 * int(text[:2]) + 60 * int(text[3:5]) + int(text[6:]) for text in ends)
        starts = range(start, 3600 * LAST_HOUR, headways[trip_id]) if trip_id in headways else [start]
        runs += [(trip_id, one, one + end - start) for one in starts]
    return runs


if __name__ == "__main__":
    keep_writing(*map(Path, sys.argv[1:]))

"""Snapshots in which every trip that runs at the morning peak is late."""

import datetime as dt
from zoneinfo import ZoneInfo

import numpy as np
from google.transit import gtfs_realtime_pb2 as realtime

from tripod.bundle.bundle import Bundle

PEAK = dt.time(8)
SECONDS_APART = 30
MOST_DELAY = 900


class PeakDelays:
    """Each snapshot is 30 s after the last. It draws every delay anew, and predicts each call that is still to come."""

    def __init__(self, bundle: Bundle) -> None:
        self.peak = int(dt.datetime.combine(bundle.dates[0], PEAK, ZoneInfo(bundle.timezone)).timestamp())
        self.time = self.peak - SECONDS_APART
        self._day = bundle.day(bundle.dates[0])
        self._ids = list(zip(bundle.lines["feed"].gather(bundle.trips["line"]), bundle.trips["id"], strict=True))
        self._feeds = bundle.manifest.feeds
        self._random = np.random.default_rng(1)

    def next(self) -> dict[str, bytes]:
        """One for each feed."""
        self.time += SECONDS_APART
        day, now = self._day, self.time - self._day.start
        labels, departures = day.labels, day.search.timetable.event_departure
        first, end = labels.trip_first_event[:-1], labels.trip_first_event[1:]
        running = np.flatnonzero((departures[first] <= now) & (departures[end - 1] >= now))
        header = {"gtfs_realtime_version": "2.0", "timestamp": self.time}
        messages = {feed: realtime.FeedMessage(header=header) for feed in self._feeds}
        for trip in running[np.unique(labels.trip_number[running], return_index=True)[1]]:
            feed, trip_id = self._ids[labels.trip_row[trip]]
            start, date = int(labels.trip_start[trip]), day.date + dt.timedelta(int(labels.trip_day[trip]))
            clock = f"{start // 3600:02}:{start // 60 % 60:02}:{start % 60:02}"
            events = [event for event in range(first[trip], end[trip]) if departures[event] >= now]
            delays = self._random.integers(30, MOST_DELAY) + self._random.integers(0, 5, len(events)).cumsum()
            calls = [
                {"stop_sequence": int(labels.event_sequence[event]), "departure": {"delay": int(delay)}}
                for event, delay in zip(events, delays, strict=True)
            ]
            run = {"trip_id": trip_id, "start_date": f"{date:%Y%m%d}", "start_time": clock}
            messages[feed].entity.add(id=str(trip), trip_update={"trip": run, "stop_time_update": calls})
        return {feed: message.SerializeToString() for feed, message in messages.items()}

"""GTFS-Realtime updates, turned into ordinary timetables. The searches know nothing of them."""

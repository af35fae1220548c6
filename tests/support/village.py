"""A village with one of everything that the page and the terminal show: A, B, C and D lie 3 km apart on one road."""

import tripod
from tests.support.feeds import write_feed
from tests.support.maps import at, write_map
from tests.support.snapshots import snapshot, stop, trip

DATE = "2023-09-11"
TIMETABLE = """
    bus 1    A 07:40  B 07:50
    bus 1    A 08:00  B 08:10
    bus 1    A 08:20  B 08:30
    bus 1    A 08:40  B 08:50
    tram 2   A 08:03  B 08:17
    rail 3   B 09:00  C 09:05
    rail 4   C 09:06  D 09:11
    rail 5   B 23:55  D 25:10
"""
STOPS = {"A": ("Harbour", 0), "B": ("Mill Bridge", 3000), "C": ("Mill Pond", 6000), "D": ("São João", 9000)}
STREETS = """
    highway=residential 0,0 300,0 1500,0 3000,0 3200,0 6000,0 9000,0
    highway=residential name=Millrace 300,0 300,100 300,200
    highway=residential name=Millrace 3200,0 3200,100 3200,200
"""


def build_village(folder, *profiles, **recipe):
    """Returns the store. The profile `trams` has no other vehicles, and None is the one without a name."""
    rows = [",".join(map(str, (key, name, *at(east, 0)))) for key, (name, east) in STOPS.items()]
    feed = write_feed(
        folder / "village",
        TIMETABLE,
        stops="\n".join(["stop_id,stop_name,stop_lat,stop_lon", *rows]),
        transfers="from_trip_id,to_trip_id,transfer_type\n3-1,4-1,4",
    )
    streets = write_map(folder / "village.osm", STREETS)
    options = {None: {}, "trams": {"vehicles": ["tram"]}, "wheelchair": {"mode": "wheelchair"}}
    for profile in profiles:
        own = {"osm": streets} | recipe | options[profile]
        tripod.build(feed, date=DATE, threads=1, store=folder / "store", profile=profile, **own)
    return folder / "store"


def delay_the_bus(store, minutes):
    """Publish a live version, as of 07:55, in which the bus of 08:00 is late."""
    late = snapshot("07:55", trip("1-2", stop(1, delay=60 * minutes)))
    return tripod.update([late], store=store, threads=1).version

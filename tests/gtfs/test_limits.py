import re
import subprocess
import sys
import zipfile

from tests.support.feeds import feed_tables, write_feed
from tests.support.full_feed import DATE
from tripod.core.limits import MAX_TRIP_STOPS

TWO_STOPS = "bus 1  A 08:00  B 08:10"
FREQUENCIES = "trip_id,start_time,end_time,headway_secs\n"
IMPORT_UNDER_A_CAP = """
import datetime, resource, sys
resource.setrlimit(resource.RLIMIT_DATA, (2 << 30, 2 << 30))
from tripod.core.errors import TripodError
from tripod.gtfs.schedule import read_schedule
for feed in sys.argv[1:]:
    try:
        read_schedule([feed]).day(datetime.date(2023, 9, 11))
        print("accepted")
    except TripodError as error:
        print(error.status, error)
"""


def long_trip(stops):
    return b"trip_id,stop_id,arrival_time,stop_sequence\n" + b"".join(b"1-1,A,8:00,%d\n" % n for n in range(stops))


def bomb(path, declared_size=None):
    """64 MiB of one row, which may claim another size."""
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in feed_tables(TWO_STOPS, stop_times=None).items():
            archive.writestr(name, text)
        archive.writestr("stop_times.txt", long_trip(0) + b"1-1,A,8:00:00,1\n" * (4 << 20))
        if declared_size:
            archive.getinfo("stop_times.txt").file_size = declared_size
    return path


def test_input_past_a_limit_is_refused_within_two_gigabytes(tmp_path, monkeypatch):
    platforms = "".join(f"\n{name},41,-8,S" for name in ["A", "B", *range(5000)])
    feeds = {
        "too_large .* unpacks to 40.0 GiB": bomb(tmp_path / "huge.zip", 40 << 30),
        "too_large .* 200 times its packed size": bomb(tmp_path / "dense.zip"),
        "invalid_feed Cannot read": bomb(tmp_path / "lying.zip", 1000),
        "too_large .* 94,608,000 departures at line 2": write_feed(
            tmp_path / "years", TWO_STOPS, frequencies=FREQUENCIES + f"1-1,0:00:00,{3 * 365 * 24}:00:00,1"
        ),
        "too_large The timetable of 2023-09-11 has 576,000,000 stop events": write_feed(
            tmp_path / "dense", TWO_STOPS, stop_times=long_trip(5000), frequencies=FREQUENCIES + "1-1,0:00,24:00,1"
        ),
        "too_large Trip '1-1' .* 5,000": write_feed(tmp_path / "long", TWO_STOPS, stop_times=long_trip(1_000_000)),
        "too_large .* 25,020,004 pairs of stops": write_feed(
            tmp_path / "station",
            TWO_STOPS,
            stops=f"stop_id,stop_lat,stop_lon,parent_station{platforms}",
            transfers="from_stop_id,to_stop_id,transfer_type\nS,S,3",
        ),
        "too_large .* 501 platforms": write_feed(
            tmp_path / "hub",
            TWO_STOPS,
            stops="stop_id,stop_lat,stop_lon,parent_station" + "\n".join(platforms.split("\n")[:502]),
            transfers="from_stop_id,to_stop_id,transfer_type\nS,S,3",
        ),
        "invalid_feed .* a row of over 1,048,576 bytes": write_feed(
            tmp_path / "row", TWO_STOPS, stops=b"x" * (2 << 20)
        ),
    }
    monkeypatch.setenv("POLARS_MAX_THREADS", "2")  # each thread's stack and buffers count towards the cap
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "1")
    run = subprocess.run([sys.executable, "-c", IMPORT_UNDER_A_CAP, *feeds.values()], capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    for expected, answer in zip(feeds, run.stdout.splitlines(), strict=True):
        assert re.match(expected, answer)


def test_a_trip_at_the_limit_is_read(read):
    assert len(read(TWO_STOPS, stop_times=long_trip(MAX_TRIP_STOPS)).day(DATE, 0).trips.event_stop) == MAX_TRIP_STOPS

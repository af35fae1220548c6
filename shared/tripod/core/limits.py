"""The largest input that Tripod accepts. Each limit is well above real use, and is stated in docs/input.md."""

MAX_FEED_BYTES = 16 << 30  # the tables of one feed that are read, unpacked
MAX_PACKING_RATIO = 200  # unpacked over packed size of a large table; real ones stay below 30
MAX_ROW_BYTES = 1 << 20  # one row of any table
MAX_COLUMNS = 1_000
MAX_TRIP_STOPS = 5_000  # finding a trip's shortcuts takes memory for each of its stops times all stops
MAX_TRIP_SECONDS = 366 * 86_400  # the latest time of a trip; the searches need times within 2**27 seconds
MAX_DAY_EVENTS = 100_000_000  # stop events in one date's timetable, with frequencies expanded
MAX_FREQUENCY_RUNS = 100_000  # departures from one row of frequencies.txt; a day has 86,400 seconds
MAX_CHANGE_RULES = 20_000_000  # pairs of stops that transfers.txt covers
MAX_STATION_PLATFORMS = 500  # of a station that transfers.txt names: each pair of them gets a rule and a footpath
MAX_PLATFORM_PAIRS = 5_000_000  # that the stations in transfers.txt stand for, beyond one for each row
MAX_SNAPSHOT_BYTES = 128 << 20  # of GTFS-Realtime; New York's buses take 3 MB

MAX_REQUEST_BYTES = 64 << 10  # one message or HTTP body
MAX_ID_LENGTH = 1_000  # characters in the id of a request, a place or a stop
MAX_SLACK = 100.0
MAX_WINDOW_MINUTES = 24 * 60

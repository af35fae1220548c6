"""`tripod travel-times`."""

from tripod_services.cli.analysis_options import (
    BoardOption,
    DepartOption,
    DestinationsArgument,
    LiveOption,
    MaxMinutesOption,
    OriginsArgument,
    PercentilesOption,
    WindowOption,
    listed,
)
from tripod_services.cli.options import (
    DEFAULT_STORE,
    MaxStreetOption,
    MaxTripsOption,
    OutOption,
    ProfileOption,
    StoreOption,
    ThreadsOption,
    VersionOption,
)


def travel_times(
    origins: OriginsArgument,
    destinations: DestinationsArgument = None,
    *,
    depart: DepartOption,
    out: OutOption,
    window_minutes: WindowOption = 1,
    percentiles: PercentilesOption = None,
    max_minutes: MaxMinutesOption = None,
    max_trips: MaxTripsOption = None,
    max_street_seconds: MaxStreetOption = None,
    board_seconds: BoardOption = 0,
    live: LiveOption = True,
    version: VersionOption = None,
    profile: ProfileOption = None,
    threads: ThreadsOption = None,
    store: StoreOption = DEFAULT_STORE,
) -> None:
    """Write percentiles of the travel time over a window of departures, for every pair of places."""
    from tripod.planner.planner import Planner
    from tripod_services.cli.progress import compile_notice
    from tripod_services.cli.streaming import plain_warnings, protect_inputs, write_parts

    protect_inputs(out, origins, destinations)
    asked = {
        "window_minutes": window_minutes,
        "percentiles": listed(percentiles, "50"),
        "max_minutes": max_minutes,
        "max_trips": max_trips,
        "max_street_seconds": max_street_seconds,
        "board_seconds": board_seconds,
        "live": live,
    }
    planner = Planner.open(store, version, profile=profile)
    with plain_warnings(), compile_notice():
        stream = planner.stream_travel_times(origins, destinations, depart, asked, threads)
    write_parts(stream.parts, stream.origins, out, "Searching from each origin")

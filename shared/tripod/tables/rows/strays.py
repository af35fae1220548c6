"""Columns of a request table that look like options, but that Tripod would pass over."""

import re
from collections.abc import Collection, Iterable
from difflib import get_close_matches

from tripod.tables.columns import Spellings, name_key
from tripod.tables.notices import warn

LIMIT = r"(max|maximum|limit)"
BUILT = "build a profile with {}, and name it in the column profile"
# What other planners call their options, as patterns over a `name_key`.
ADVICE = {
    rf"{LIMIT}\w*(transfer|change)s?|(transfer|change)s?{LIMIT}": "use max_trips, which is one more than the changes",
    rf"{LIMIT}\w*(ride|leg|vehicle|boarding|round|trip)s?": "use max_trips",
    rf"{LIMIT}\w*(walk|street|bike|cycl|access|egress|foot)\w*|(walk|street)\w*{LIMIT}": (
        "use max_street_seconds, which limits the whole journey's time on the streets"
    ),
    r"(time|search|departure|departuretime|depart)?window(size|mins?|seconds|secs?|s)?": "use window_minutes",
    r"(transport|transit|travel|allowed|access|egress)?modes?|vehicles": BUILT.format("--mode or --vehicles"),
    r"wheelchair(accessible)?": BUILT.format("--mode wheelchair"),
    r"(walk|walking|bike|cycling)speed\w*|speed(kmh)?": BUILT.format("--speed"),
    r"(banned|without|excluded?)routes": BUILT.format("--without-route"),
    r"(min)?(change|transfer)(seconds|slack)|min(change|transfer)time": BUILT.format("--change-seconds"),
    r"arriveby|isarrival": "put each time to arrive by in the column arrive",
    r"slack": "use arrival_slack or trip_slack",
    r"algo": "use algorithm",
    r"realtime": "use live",
    r"expires|expiry": "use expires_at",
    rf"{LIMIT}\w*(duration|time|minutes)": "filter the result by duration_seconds",
    r"(num|max)(itineraries|journeys|results)": "use shortlist",
}
CLOSE = 0.85  # of difflib's ratio: a letter or two


class Strays:
    """Warns once of each such column."""

    def __init__(self, table: str, spellings: Spellings, options: Collection[str]) -> None:
        self._table, self._spellings = table, spellings
        self._options = {name_key(option): option for option in options}
        self._seen: set[str] = set()

    def check(self, names: Iterable[str]) -> None:
        for name in names:
            if name not in self._seen:
                self._seen.add(name)
                if name_key(name) not in self._spellings and (advice := self._advice(name[-80:])):
                    warn(f"{self._table} has a column {name[:80]!r}, which is not an option and is ignored: {advice}.")

    def _advice(self, name: str) -> str | None:
        key = name_key(name.rpartition(".")[2])  # JSON may nest its options
        # Results have columns such as street_seconds, and may well be sent in again.
        close = [match for match in get_close_matches(key, self._options, 1, CLOSE) if match[0] == key[0]]
        if close:
            return f"use {self._options[close[0]]}"
        return next((advice for pattern, advice in ADVICE.items() if re.fullmatch(pattern, key)), None)

"""The manifest: all that a version consists of, and how it was made.

It holds nothing that differs between two builds of the same input, and its hash is the version's name.
"""

import datetime as dt
from collections.abc import Iterable, Iterator
from typing import Annotated, Literal, Self

import msgpack
import xxhash
from pydantic import BaseModel, ConfigDict, Field

from tripod.core.errors import TripodError
from tripod.core.report import Finding
from tripod.streets.model import Mode

FORMAT = 2
VERSION_LENGTH = 16

Effort = Literal["quick", "full"]
Checksum = Annotated[str, Field(pattern="^[0-9a-f]{32}$", description="The XXH3 128-bit hash, in hexadecimal.")]


def checksum(buffers: Iterable[bytes | memoryview]) -> str:
    """The hash of these buffers, joined."""
    digest = xxhash.xxh3_128()
    for buffer in buffers:
        digest.update(buffer)
    return digest.hexdigest()


class Record(BaseModel):
    """Something stored as msgpack. Readers ignore unknown fields, so adding one needs no new format."""

    model_config = ConfigDict(frozen=True, defer_build=True)

    def pack(self) -> bytes:
        return msgpack.packb(self.model_dump(mode="json"))

    @classmethod
    def unpack(cls, data: bytes) -> Self:
        """ValueError if `data` is not such a record."""
        return cls.model_validate(msgpack.unpackb(data))

    def parts(self) -> set["Part"]:
        """Every part that this record refers to."""
        return set(_parts_in(self))


class Part(Record):
    """An immutable object of the store, named by its content."""

    hash: Checksum
    size: int = Field(gt=0, description="In bytes.")
    folder: str = Field("parts", pattern="^(parts|live/[0-9a-f]+)$")

    @property
    def path(self) -> str:
        return f"{self.folder}/{self.hash}"


class Input(Record):
    """A file, or a folder of files, that the version was built from."""

    kind: Literal["gtfs", "osm"]
    name: str
    size: int
    hash: Checksum


class Options(Record):
    """The choices that a build fixes for all queries."""

    effort: Effort
    mode: Mode
    speed_kmh: float
    change_seconds: int
    horizon_hour: int = Field(description="No date's timetable holds trips that start after this hour next day.")
    blocks: bool = Field(False, description="Passengers stay on board from one trip of a block to the next.")
    vehicles: list[str] | None = None
    without_routes: list[str] = Field(default_factory=list)


class NetworkParts(Record):
    """What all dates share."""

    streets: Part
    hierarchy: Part
    rules: Part
    shapes: Part
    locations: Part
    lines: Part
    trips: Part
    headsigns: Part
    trip_rules: Part | None = None  # format 1 has neither
    place_names: Part | None = None


class DayTimetable(Record):
    """A date's timetable, before its shortcuts are known."""

    date: dt.date
    start: int = Field(description="The date's local midnight in Unix seconds; the timetable's times count from it.")
    since: int = Field(0, description="Seconds from the start. No trip that ends then or later is missing.")
    horizon: int = Field(description="Seconds from the start. Every trip starts before it.")
    trips: int
    events: int
    through_links: int = Field(0, description="How often passengers can stay on board into another trip.")
    timetable: Part
    labels: Part
    changes: Part | None = None  # format 1 has neither
    links: Part | None = None
    report: list[Finding]

    @property
    def searched(self) -> tuple[Part, Part | None]:
        """Dates that agree in this share their shortcuts."""
        return self.timetable, self.changes


class SearchParts(Record):
    """What a search reads beside the timetable. Dates with the same timetable share these."""

    shortcuts: Part
    index: Part


class DayEntry(DayTimetable):
    """A date that the version covers."""

    shortcuts: int
    search: SearchParts


class LiveDay(DayEntry):
    """A date's timetable with a snapshot applied, from the snapshot's time on."""

    predictions: Part


class Live(Record):
    """What a live version adds to the schedule that it was made from."""

    schedule: str = Field(description="That schedule's version.")
    snapshot_time: int = Field(description="In Unix seconds.")
    days: list[LiveDay] = Field(description="The dates that the snapshot touches.")
    added_trips: Part | None = Field(description="Rows that follow those of the schedule's table.")
    added_headsigns: Part | None
    report: list[Finding]


class Description(Record):
    """What a version is, apart from its dates."""

    format: Literal[1, 2] = 2
    timezone: str
    profile: str | None = None
    feeds: list[str]
    feed_timezones: list[str] = Field(default_factory=list)
    stop_count: int
    inputs: list[Input]
    options: Options
    network: NetworkParts
    report: list[Finding]

    @property
    def has_map(self) -> bool:
        """Without a map, street legs are estimates."""
        return any(source.kind == "osm" for source in self.inputs)


class Manifest(Description):
    """One version of a network: its parts, inputs, options and import report."""

    days: list[DayEntry] = Field(min_length=1)
    eves: list[DayEntry] = Field(default_factory=list, description="Dates without service before one that has some.")
    live: Live | None = None


def version_of(packed: bytes) -> str:
    """The name of the version with this manifest."""
    return checksum([packed])[:VERSION_LENGTH]


def read_manifest(version: str, packed: bytes) -> Manifest:
    """Check and parse a stored manifest."""
    try:
        fields = msgpack.unpackb(packed)
        # This comes first, since a later format may name its versions in another way.
        if isinstance(fields, dict) and isinstance(found := fields.get("format"), int) and found > FORMAT:
            raise TripodError(
                "unsupported_format",
                f"Version {version} has format {found}, and this Tripod reads up to format {FORMAT}: upgrade Tripod.",
            )
        if version_of(packed) != version:
            raise ValueError("wrong checksum")
        return Manifest.model_validate(fields)
    except ValueError as error:
        raise damaged(f"The manifest of version {version} is damaged") from error


def damaged(cause: str) -> TripodError:
    """The error for anything in a store that is not as it was written."""
    return TripodError("corrupt_bundle", f"{cause}: run the build again to repair it, or activate another version.")


def _parts_in(value: object) -> Iterator[Part]:
    if isinstance(value, Part):
        yield value
    elif isinstance(value, Record | list):
        for inner in vars(value).values() if isinstance(value, Record) else value:
            yield from _parts_in(inner)

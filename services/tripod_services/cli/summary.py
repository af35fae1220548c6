"""A version and its import report, as people read them."""

import datetime as dt
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING
from zoneinfo import ZoneInfo

from rich.filesize import decimal
from rich.table import Table

from tripod.bundle.dates import describe_dates
from tripod.bundle.manifest import Manifest, Options
from tripod.bundle.store import Store
from tripod.core.report import UNUSABLE, Finding, Kind
from tripod_services.cli.terminal import inert, stdout

if TYPE_CHECKING:
    from tripod.building.build import BuildResult

HEADINGS: dict[Kind, str] = {"read": "Read", "repaired": "Repaired", "skipped": "Skipped", "not_applied": "Not applied"}
BRIEF_FINDINGS = 8


def print_build(store: Store, result: "BuildResult") -> None:
    """What was published, the largest problems of the input, and what was reused."""
    manifest = store.manifest(result.version)
    state = "current" if store.current() == result.version else "stored, not current,"
    where = inert(store.name) + (f" for the profile {store.profile}" if store.profile else "")
    stdout.print(f"Version {result.version} is {state} in {where}.", style="bold", soft_wrap=True)
    _print_pairs(
        [*_overview(manifest), ("Computed", describe_steps(result.computed)), ("Reused", describe_steps(result.reused))]
    )
    problems: Counter[tuple[Kind, str]] = Counter()
    for finding in [*manifest.report, *manifest.days[0].report]:
        if finding["kind"] != "read":
            problems[finding["kind"], finding["message"]] += finding["count"]
    for finding in manifest.report:
        if finding["message"] == UNUSABLE:
            stdout.print(inert(f"Left out {finding['source']}: {finding['example']}"), style="yellow", soft_wrap=True)
    if problems:
        stdout.print()
        shown = problems.most_common(BRIEF_FINDINGS)
        _print_pairs((HEADINGS[kind], f"{count:,} {message}") for (kind, message), count in shown)
        more = f" and {len(problems) - len(shown)} more" if len(problems) > len(shown) else ""
        stdout.print(f"`tripod inspect` shows these{more}, with files, lines and examples.", style="dim")


def print_version(version: str, manifest: Manifest) -> None:
    """All that the manifest tells."""
    stdout.print(f"Version {version}", style="bold")
    inputs = [(one.kind.upper(), f"{one.name}, {decimal(one.size)}, XXH3 {one.hash}") for one in manifest.inputs]
    _print_pairs([*_overview(manifest), *inputs])
    days = plain_table("Date", "Trips", "Run on", "Stop events", "Shortcuts", "Timetable", numbers=range(1, 5))
    for day in manifest.days:
        counts = (f"{count:,}" for count in (day.trips, day.through_links, day.events, day.shortcuts))
        days.add_row(f"{day.date:%Y-%m-%d %a}", *counts, day.timetable.hash[:8])
    stdout.print()
    stdout.print(days)
    for kind, heading in HEADINGS.items():
        _print_findings(heading, [finding for finding in manifest.report if finding["kind"] == kind])
    for day in manifest.days:
        _print_findings(f"Timetable of {day.date}", day.report)
    if live := manifest.live:
        taken = dt.datetime.fromtimestamp(live.snapshot_time, ZoneInfo(manifest.timezone))
        _print_findings(f"Live updates of {taken:%Y-%m-%d %H:%M:%S} to version {live.schedule}", live.report)


def plain_table(*headers: str, numbers: Iterable[int] = ()) -> Table:
    """A table without rules that never cuts a cell short. The columns in `numbers` are set flush right."""
    table = Table(box=None, pad_edge=False, show_header=any(headers))
    for column, header in enumerate(headers):
        table.add_column(header, justify="right" if column in numbers else "left", overflow="fold")
    return table


def size_of(manifest: Manifest) -> str:
    return decimal(sum(part.size for part in manifest.parts()))


def describe_options(options: Options) -> list[str]:
    """Those that decide which journeys there are."""
    return [
        f"{options.mode} at {options.speed_kmh:g} km/h",
        f"{options.change_seconds} s to change",
        *([f"only {', '.join(options.vehicles)}"] if options.vehicles else []),
        *([f"without route {', '.join(options.without_routes)}"] if options.without_routes else []),
        *([] if options.blocks else ["no blocks"]),
    ]


def _overview(manifest: Manifest) -> list[tuple[str, str]]:
    options, busiest = manifest.options, max(manifest.days, key=lambda day: day.events)
    timetables = len({day.searched for day in manifest.days})
    travel, *others = describe_options(options)
    return [
        ("Dates", f"{describe_dates(day.date for day in manifest.days)} ({manifest.timezone})"),
        ("Network", f"{manifest.stop_count:,} stops, {timetables} {'timetable' if timetables == 1 else 'timetables'}"),
        (
            "Timetable" if timetables == 1 else "Largest",
            f"{busiest.trips:,} trips, {busiest.events:,} stop events, {busiest.shortcuts:,} shortcuts",
        ),
        ("Streets", travel + ("" if manifest.has_map else ", estimated: no map")),
        ("Options", ", ".join([f"effort {options.effort}", *others, f"horizon {options.horizon_hour:02}:00"])),
        *([("Profile", manifest.profile)] if manifest.profile else []),
        ("Size", size_of(manifest)),
    ]


def describe_steps(counts: Mapping[str, int]) -> str:
    return ", ".join(name if count == 1 else f"{name} ({count})" for name, count in counts.items()) or "nothing"


def _print_pairs(pairs: Iterable[tuple[str, str]]) -> None:
    table = plain_table("", "")
    table.columns[0].style = "cyan"
    for name, value in pairs:
        table.add_row(name, inert(value))
    stdout.print(table)


def _print_findings(heading: str, findings: list[Finding]) -> None:
    if not findings:
        return
    stdout.print(f"\n{heading}", style="bold")
    for finding in findings:
        line = finding["line"] and f"line {finding['line']}"
        where = ", ".join(filter(None, [finding["source"], finding["file"], line or None]))
        stdout.print(inert(f"{finding['count']:>11,} {finding['message']} ({where})"), soft_wrap=True)
        if finding["example"]:
            stdout.print(inert(f"{'':>11} e.g. {finding['example']}"), style="dim", soft_wrap=True)

"""The first half of a build: from the input files to streets and timetables in the store."""

import datetime as dt
import functools
from concurrent.futures import Future, ThreadPoolExecutor
from zoneinfo import ZoneInfo

from pydantic import Field

from tripod.building.inputs import Inputs
from tripod.building.workshop import Workshop
from tripod.bundle.manifest import DayTimetable, Description, NetworkParts, Part, Record, checksum
from tripod.bundle.parts import Parts
from tripod.bundle.steps import Outcome
from tripod.bundle.trees import encode_tree
from tripod.core.report import Finding
from tripod.shortcuts.walks import StopStreets
from tripod.streets.model import Streets
from tripod.streets.network import MapReader, import_streets
from tripod.streets.reading.street_map import read_map
from tripod.streets.routing.hierarchy import Hierarchy, contract
from tripod.timetable.assembly import assemble
from tripod.timetable.twins import Rulebook


class Plan(Record):
    """A version that lacks only its shortcuts. What is left to do needs the store, but no input file."""

    description: Description
    days: list[DayTimetable]
    eves: list[DayTimetable] = Field(default_factory=list)

    def first_days(self) -> list[DayTimetable]:
        """The first date of each distinct timetable."""
        first: dict[object, DayTimetable] = {}
        for day in [*self.days, *self.eves]:
            first.setdefault(day.searched, day)
        return list(first.values())


def make_plan(workshop: Workshop, inputs: Inputs, reader: MapReader = read_map) -> Plan:
    parts, recipe, schedule = workshop.parts, inputs.recipe, inputs.schedule
    rules = schedule.change_rules(recipe.change_seconds)
    # The timetables are made beside the streets, which keep one core busy. Few need a street time, and wait for it.
    contracted: Future[Part] = Future()
    stop_streets = functools.cache(lambda: StopStreets.of(parts.tree(Hierarchy, contracted.result())))
    book = Rulebook(schedule.stop_count, rules, schedule.trip_rules, lambda *ends: stop_streets().between(*ends))
    pool = ThreadPoolExecutor(1, thread_name_prefix="tripod")

    def start() -> list[Future[DayTimetable]]:
        return [pool.submit(_timetable, parts, inputs, book, date) for date in [*inputs.dates, *inputs.eves]]

    try:
        started = start() if workshop.threads > 1 else []
        streets, place_names, hierarchy, street_report = _streets(workshop, inputs, reader)
        contracted.set_result(hierarchy)
        days = []
        with workshop.progress("Grouping trips", len(inputs.dates) + len(inputs.eves)) as advance:
            for day in started or start():
                days.append(day.result())
                advance(1)
    finally:
        contracted.cancel()
        pool.shutdown(cancel_futures=True)
    days, eves = days[: len(inputs.dates)], [eve for eve in days[len(inputs.dates) :] if eve.events]
    network = NetworkParts(
        streets=streets,
        hierarchy=hierarchy,
        rules=parts.put_tree(rules),
        shapes=parts.put_tree(schedule.shapes),
        locations=parts.put_table(schedule.locations),
        lines=parts.put_table(schedule.lines),
        trips=parts.put_table(schedule.trips),
        headsigns=parts.put_table(schedule.headsigns),
        place_names=place_names,
        trip_rules=parts.put_table(schedule.trip_rules),
    )
    description = Description(
        timezone=schedule.timezone,
        profile=workshop.store.profile,
        feeds=list(schedule.feeds),
        feed_timezones=schedule.zones,
        stop_count=schedule.stop_count,
        inputs=[*inputs.feeds, inputs.osm] if inputs.osm else inputs.feeds,
        options=recipe.options.model_copy(update={"horizon_hour": _latest_hour(days, schedule.timezone)}),
        network=network,
        report=[*schedule.report, *street_report],
    )
    return Plan(description=description, days=days, eves=eves)


def _timetable(parts: Parts, inputs: Inputs, book: Rulebook, date: dt.date) -> DayTimetable:
    schedule = inputs.schedule
    day = (schedule.eve if date in inputs.eves else schedule.day)(date, inputs.recipe.horizon_hour)
    timetable, changes, labels = assemble(book, schedule.trips["line"].to_numpy(), day.trips, day.labels, day.links)
    return DayTimetable(
        date=date,
        start=day.start,
        since=day.since,
        horizon=day.horizon,
        trips=len(day.labels.trip_row),
        events=len(day.trips.event_stop),
        through_links=len(day.links.source),
        timetable=parts.put_tree(timetable),
        labels=parts.put_tree(labels),
        changes=parts.put_tree(changes),
        links=parts.put_tree(day.links),
        report=day.report,
    )


def _latest_hour(days: list[DayTimetable], timezone: str) -> int:
    ends = ((day.date, dt.datetime.fromtimestamp(day.start + day.horizon, ZoneInfo(timezone))) for day in days)
    return max(24 * ((end.date() - date).days - 1) + end.hour for date, end in ends)


def _streets(workshop: Workshop, inputs: Inputs, reader: MapReader) -> tuple[Part, Part, Part, list[Finding]]:
    """The streets, their names, their hierarchy and their report."""
    parts, recipe, schedule, osm = workshop.parts, inputs.recipe, inputs.schedule, inputs.osm
    mode, speed = recipe.mode, recipe.options.speed_kmh

    def read() -> Outcome:
        streets, names, report = import_streets(
            recipe.osm, schedule.footpaths, schedule.stop_count, mode, speed, workshop.progress, reader
        )
        return Outcome(made=[parts.put_tree(streets), parts.put_table(names)], report=report)

    # The map's name is in the report.
    source = [osm.hash, osm.name] if osm else []
    footpaths = checksum(encode_tree(schedule.footpaths))
    streets = workshop.step("streets", import_streets, [*source, footpaths, schedule.stop_count, mode, speed], read)
    graph = parts.tree(Streets, streets.made[0]).graph
    hierarchy = workshop.step(
        "hierarchy",
        contract,
        [checksum(encode_tree(graph))],
        lambda: Outcome(made=[parts.put_tree(contract(graph, workshop.progress, workshop.threads))]),
    )
    return streets.made[0], streets.made[1], hierarchy.made[0], streets.report

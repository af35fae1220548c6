"""The first half of a build: from the input files to streets and timetables in the store."""

import datetime as dt
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait

from tripod.building.inputs import Inputs
from tripod.building.workshop import Workshop
from tripod.bundle.manifest import DayTimetable, Description, NetworkParts, Part, Record, checksum
from tripod.bundle.steps import Outcome
from tripod.bundle.trees import encode_tree
from tripod.core.report import Finding
from tripod.streets.model import Streets
from tripod.streets.network import build_streets
from tripod.streets.routing.hierarchy import contract
from tripod.timetable.grouping import group_into_routes


class Plan(Record):
    """A version that lacks only its shortcuts. What is left to do needs the store, but no input file."""

    description: Description
    days: list[DayTimetable]

    def first_days(self) -> list[DayTimetable]:
        """The first date of each distinct timetable."""
        first: dict[Part, DayTimetable] = {}
        for day in self.days:
            first.setdefault(day.timetable, day)
        return list(first.values())


def make_plan(workshop: Workshop, inputs: Inputs) -> Plan:
    parts, recipe, schedule = workshop.parts, inputs.recipe, inputs.schedule
    # The timetables are made beside the streets, which keep one core busy.
    pool = ThreadPoolExecutor(1, thread_name_prefix="tripod")
    try:
        days = [pool.submit(_timetable, workshop, inputs, date) for date in inputs.dates]
        if workshop.threads == 1:
            wait(days, return_when=FIRST_EXCEPTION)
        streets, hierarchy, street_report = _streets(workshop, inputs)
        with workshop.progress("Grouping trips", len(days)) as advance:
            for day in days:
                day.result()
                advance(1)
    finally:
        pool.shutdown(cancel_futures=True)
    network = NetworkParts(
        streets=streets,
        hierarchy=hierarchy,
        rules=parts.put_tree(schedule.change_rules(recipe.change_seconds)),
        shapes=parts.put_tree(schedule.shapes),
        locations=parts.put_table(schedule.locations),
        lines=parts.put_table(schedule.lines),
        trips=parts.put_table(schedule.trips),
        headsigns=parts.put_table(schedule.headsigns),
    )
    description = Description(
        timezone=schedule.timezone,
        feeds=list(schedule.feeds),
        stop_count=schedule.stop_count,
        inputs=[*inputs.feeds, inputs.osm] if inputs.osm else inputs.feeds,
        options=recipe.options,
        network=network,
        report=[*schedule.report, *street_report],
    )
    return Plan(description=description, days=[day.result() for day in days])


def _timetable(workshop: Workshop, inputs: Inputs, date: dt.date) -> DayTimetable:
    day = inputs.schedule.day(date, inputs.recipe.horizon_hour)
    timetable, trip_origin = group_into_routes(day.trips, inputs.schedule.stop_count)
    return DayTimetable(
        date=date,
        start=day.start,
        horizon=day.horizon,
        trips=len(trip_origin),
        events=len(timetable.event_stop),
        timetable=workshop.parts.put_tree(timetable),
        labels=workshop.parts.put_tree(day.labels_in_order(trip_origin)),
        report=day.report,
    )


def _streets(workshop: Workshop, inputs: Inputs) -> tuple[Part, Part, list[Finding]]:
    """The streets, their hierarchy and their report."""
    parts, recipe, schedule, osm = workshop.parts, inputs.recipe, inputs.schedule, inputs.osm
    mode, speed = recipe.mode, recipe.options.speed_kmh

    def read() -> Outcome:
        streets, report = build_streets(
            recipe.osm, schedule.footpaths, schedule.stop_count, mode, speed, workshop.progress
        )
        return Outcome(made=[parts.put_tree(streets)], report=report)

    # The map's name is in the report.
    source = [osm.hash, osm.name] if osm else []
    footpaths = checksum(encode_tree(schedule.footpaths))
    streets = workshop.step("streets", build_streets, [*source, footpaths, schedule.stop_count, mode, speed], read)
    graph = parts.tree(Streets, streets.made[0]).graph
    hierarchy = workshop.step(
        "hierarchy",
        contract,
        [checksum(encode_tree(graph))],
        lambda: Outcome(made=[parts.put_tree(contract(graph, workshop.progress))]),
    )
    return streets.made[0], hierarchy.made[0], streets.report

"""Journeys as a table for people."""

from collections.abc import Callable, Hashable, Sequence
from datetime import date, datetime, timedelta
from functools import partial

from rich import box
from rich.table import Column, Table
from rich.text import Text

from tripod.planner.messages.reply import Journey, Place, Reply, StreetLeg, VehicleLeg
from tripod_services.cli.terminal import inert, stdout

_ARRANGEMENTS = {"phone_agency": "phone the agency", "ask_driver": "ask the driver"}


def print_reply(reply: Reply, *, directions: bool = True, left_out: int = 0) -> None:
    """The trade-offs at a glance, then each journey leg by leg. `left_out` counts what a shortlist omits."""
    journeys = reply.journeys
    day = min(journey.departure for journey in journeys).date()
    street_legs = [leg for journey in journeys for leg in journey.legs if isinstance(leg, StreetLeg)]
    live = f", with live updates of {_clock(reply.snapshot_time, day)}" if reply.snapshot_time else ""
    stdout.print(f"{day:%A} {day.day} {day:%B %Y}{live}")
    if reply.message:
        stdout.print(inert(reply.message), style="yellow")
    stdout.print(_overview(journeys, day, street_legs[0].mode.capitalize() if street_legs else "Street"))
    if directions:
        stdout.print(_directions(journeys, day))
    notes = []
    if any(leg.estimated for leg in street_legs):
        notes.append("~ Estimated from straight lines: the bundle has no map there.")
    if left_out:
        notes.append(f"--all shows {left_out} more {'journey' if left_out == 1 else 'journeys'}.")
    if notes:
        stdout.print("\n" * directions + "\n".join(notes), style="dim")


def _overview(journeys: Sequence[Journey], day: date, street: str) -> Table:
    figures = [Column(name, justify="right", no_wrap=True) for name in ("", "Leave", "Arrive", "Trips", street, "")]
    table = Table(*figures, Column("By", overflow="fold"), box=box.SIMPLE_HEAD, pad_edge=False)
    arrivals = _told_apart([journey.arrival for journey in journeys], partial(_clock, day=day))
    street_times = _told_apart([timedelta(seconds=journey.street_seconds) for journey in journeys], _duration)
    for number, (journey, arrival, street_time) in enumerate(zip(journeys, arrivals, street_times, strict=True), 1):
        street_legs = [leg for leg in journey.legs if isinstance(leg, StreetLeg)]
        table.add_row(
            str(number),
            _clock(journey.departure, day),
            Text(arrival, "bold"),
            Text(str(journey.trips), "bold"),
            Text("~" * any(leg.estimated for leg in street_legs) + street_time, "bold"),
            _distance(sum(leg.meters for leg in street_legs)),
            _lines(journey),
        )
    return table


def _lines(journey: Journey) -> Text:
    """An arrow is a change of vehicle."""
    text = Text()
    for leg in journey.legs:
        if isinstance(leg, VehicleLeg):
            text += Text(" continuing as " if leg.stays_on_board else " → " if text else "") + _line(leg)
            if delay := _delay(leg.departure, leg.scheduled_departure):
                text += Text.assemble(" ", delay)
    return text


def _told_apart(values: Sequence[Hashable], show: Callable[..., str]) -> list[str]:
    """To the second if whole minutes would hide a difference, and so make a journey look beaten by another."""
    exact = len({show(value) for value in values}) < len(set(values))
    return [show(value, exact=exact) for value in values]


def _directions(journeys: Sequence[Journey], day: date) -> Table:
    grid = Table.grid(Column(justify="right"), Column(no_wrap=True), Column(overflow="fold"), padding=(0, 2))
    for number, journey in enumerate(journeys, 1):
        if number > 1:
            grid.add_row()
        for leg in journey.legs:
            is_first = leg is journey.legs[0]
            text = _street_leg(leg) if isinstance(leg, StreetLeg) else _vehicle_leg(leg, day, is_first)
            grid.add_row(f" {number}" if is_first else "", _clock(leg.departure, day), text)
    return grid


def _street_leg(leg: StreetLeg) -> Text:
    about = "~" if leg.estimated else ""
    return Text(f"{leg.mode} {about}{_duration(leg.arrival - leg.departure)} to {_name(leg.to)}", "dim")


def _vehicle_leg(leg: VehicleLeg, day: date, is_first: bool) -> Text:
    notes = [f"towards {inert(leg.headsign)}"] if leg.headsign and leg.headsign != leg.to.name else []
    notes += ["times approximate"] if leg.approximate else []
    notes += ["an extra trip"] if leg.added else []
    for arrangement, action in ((leg.pickup, "board"), (leg.drop_off, "get off")):
        notes += [f"{_ARRANGEMENTS[arrangement]} to {action}"] if arrangement else []
    leaves, arrives = _delay(leg.departure, leg.scheduled_departure), _delay(leg.arrival, leg.scheduled_arrival)
    return Text.assemble(
        "stay on board as it becomes " if leg.stays_on_board else "",
        _line(leg),
        Text.assemble(" ", leaves) if leaves else "",
        f" from {_name(leg.from_)}" if is_first else "",
        f" to {_name(leg.to)} at {_clock(leg.arrival, day)}",
        Text.assemble(" ", arrives) if arrives and arrives != leaves else "",
        (f" ({'; '.join(notes)})" if notes else "", "dim"),
    )


def _delay(predicted: datetime, scheduled: datetime | None) -> Text | None:
    """Between the two times as clocks show them. None without a prediction."""
    if scheduled is None:
        return None
    minutes = int(predicted.timestamp() // 60 - scheduled.timestamp() // 60)
    if minutes == 0:
        return Text("[on time]", "green")
    return Text(f"[{abs(minutes)} min {'late' if minutes > 0 else 'early'}]", "red")


def _line(leg: VehicleLeg) -> Text:
    return Text(f"{leg.mode} {inert(leg.route)}", "bold cyan")


def _name(place: Place) -> str:
    return inert(place.name or place.stop or "the destination")


def _clock(time: datetime, day: date, exact: bool = False) -> str:
    clock = f"{time:%H:%M:%S}" if exact else f"{time:%H:%M}"
    later = (time.date() - day).days
    return f"{clock}{later:+}" if later else clock


def _duration(span: timedelta, exact: bool = False) -> str:
    seconds = int(span.total_seconds())
    if exact:
        return f"{seconds // 60} min {seconds % 60:02} s"
    hours, minutes = divmod((seconds + 30) // 60, 60)
    if hours:
        return f"{hours} h {minutes:02}"
    return f"{seconds} s" if 0 < seconds < 60 else f"{minutes} min"


def _distance(meters: int) -> str:
    return f"{meters} m" if meters < 1000 else f"{meters / 1000:.2f} km"

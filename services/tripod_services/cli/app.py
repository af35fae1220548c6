"""The entry point: finds the command, runs it, and turns a user's mistake into one sentence."""

import atexit
import gc
import importlib
import sys
from collections.abc import Sequence
from typing import Annotated, NoReturn

import typer

from tripod.core.errors import TripodError
from tripod_services.cli.terminal import inert

COMMANDS = {
    "Plan journeys": ("demo", "build", "route", "stops", "batch"),
    "Analyse": ("matrix", "travel-times", "accessibility", "isochrones"),
    "Manage the store": ("inspect", "versions", "activate", "prune"),
    "Run as a service": ("serve", "worker", "submit", "topics", "preprocessor", "live", "shard", "compile"),
    "Measure": ("bench",),
}


def main() -> None:
    """The `tripod` process."""
    # Imports make many objects and no garbage. Looking through them, now and at exit, is a quarter of `tripod route`.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    run(sys.argv[1:])


def run(arguments: Sequence[str]) -> None:
    """Exit with 0 on success, 1 on bad input or an unanswerable request, and 2 on bad usage."""
    try:
        make_app(arguments[0] if arguments else "")(arguments, prog_name="tripod")
    except TripodError as error:
        _fail(f"{error.message} [{error.status}]")
    except OSError as error:
        _fail(f"{error.filename}: {error.strerror}." if error.filename else str(error))
    except MemoryError:
        _fail("This machine ran out of memory. Use fewer threads, or a smaller input.")


def make_app(command: str = "") -> typer.Typer:
    """The application with just this command, which keeps start-up short; with all of them if it names none."""
    app = typer.Typer(no_args_is_help=True, add_completion=True, pretty_exceptions_enable=False)
    app.callback()(_tripod)
    panels = {name: panel for panel, names in COMMANDS.items() for name in names}
    for name in [command] if command in panels else panels:
        module = f"tripod_services.cli.{name.replace('-', '_')}"
        found = getattr(importlib.import_module(module), name.replace("-", "_"))
        if isinstance(found, typer.Typer):
            app.add_typer(found, name=name, rich_help_panel=panels[name])
        else:
            app.command(name, rich_help_panel=panels[name])(found)
    return app


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"tripod {version('tripod-router')}")
        raise typer.Exit


def _tripod(
    version: Annotated[bool, typer.Option("--version", callback=_print_version, help="Print the version.")] = False,
) -> None:
    """Plan journeys on public transport and streets: every trade-off between arrival, vehicles and walking."""


def _fail(sentence: str) -> NoReturn:
    print(f"error: {inert(sentence)}", file=sys.stderr)
    sys.exit(1)

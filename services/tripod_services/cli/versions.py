"""`tripod versions`."""

import datetime as dt
import json
from typing import TYPE_CHECKING, Annotated, Any

import typer

from tripod.core.errors import TripodError
from tripod_services.cli.options import DEFAULT_STORE, StoreOption
from tripod_services.cli.terminal import inert, stdout

if TYPE_CHECKING:
    from tripod.bundle.manifest import Manifest
    from tripod.bundle.store import Store, Version


def versions(
    as_json: Annotated[bool, typer.Option("--json", help="Print the list as JSON.")] = False,
    store: StoreOption = DEFAULT_STORE,
) -> None:
    """List the store's versions, newest first. A star marks the current one of each profile."""
    from tripod.bundle.naming import all_labels
    from tripod.bundle.store import Store
    from tripod_services.cli.summary import plain_table

    source = Store(store)
    known = all_labels(source.objects)
    found = [
        (one, [label.text for label in known if label.version == one.name], _manifest(source, one.name))
        for one in source.versions()
    ]
    if as_json:
        print(json.dumps([_as_json(*entry) for entry in found], indent=2))
        return
    if not found:
        source.resolve(None)  # raises the error that says what to do
    table = plain_table("  Version", "Built (UTC)", "Dates", "Effort", "Size", numbers=[4])
    choices = plain_table("  Version", "Labels and options")
    table.columns[0].no_wrap = choices.columns[0].no_wrap = True
    for one, labels, manifest in found:
        name = f"{'*' if one.current else ' '} {one.name}"
        table.add_row(name, f"{one.created:%Y-%m-%d %H:%M}", *_cells(manifest))
        choices.add_row(f"  {one.name}", inert(_description(labels, manifest)))
    stdout.print(table, "", choices)
    for profile in source.profiles():
        if (live := source.for_profile(profile).live()) and source.for_profile(profile).served() == live.version:
            until = dt.datetime.fromtimestamp(live.expires, dt.UTC)
            print(f"Live version {live.version} is served in place of {live.schedule} until {until:%H:%M:%S} UTC.")


def _manifest(store: "Store", version: str) -> "Manifest | str":
    try:
        return store.manifest(version)
    except TripodError as error:  # the list is needed most when one version is broken
        return error.status


def _as_json(version: "Version", labels: list[str], manifest: "Manifest | str") -> dict[str, Any]:
    about = {} if isinstance(manifest, str) else manifest.model_dump(mode="json", include={"profile", "options"})
    row = {"version": version.name, "created": version.created.isoformat(), "current": version.current}
    return row | {"labels": labels} | about


def _cells(manifest: "Manifest | str") -> list[str]:
    from tripod.bundle.dates import describe_dates
    from tripod_services.cli.summary import size_of

    if isinstance(manifest, str):
        return [manifest]
    return [describe_dates(day.date for day in manifest.days), manifest.options.effort, size_of(manifest)]


def _description(labels: list[str], manifest: "Manifest | str") -> str:
    from tripod_services.cli.summary import describe_options

    words = [f'"{label}"' for label in labels]
    if not isinstance(manifest, str):
        words += [f"profile {manifest.profile}"] * bool(manifest.profile) + describe_options(manifest.options)
    return ", ".join(words)

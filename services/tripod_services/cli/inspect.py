"""`tripod inspect`."""

import json
from typing import Annotated

import typer

from tripod_services.cli.options import DEFAULT_STORE, ProfileOption, StoreOption


def inspect(
    version: Annotated[str | None, typer.Argument(show_default="the current one", help="A name or label.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the whole manifest as JSON.")] = False,
    verify: Annotated[bool, typer.Option("--verify", help="Read and check every part first.")] = False,
    profile: ProfileOption = None,
    store: StoreOption = DEFAULT_STORE,
) -> None:
    """Show a version: its inputs, options and dates, and what was read, repaired, skipped and not applied."""
    from tripod.bundle.store import Store
    from tripod_services.cli.summary import print_version

    source = Store(store, profile)
    version = source.resolve(version)
    manifest = source.open(version).load().manifest if verify else source.manifest(version)
    if as_json:
        print(json.dumps({"version": version, **manifest.model_dump(mode="json")}, indent=2))
    else:
        print_version(version, manifest)

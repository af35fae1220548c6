"""`tripod prune`."""

from typing import Annotated

import typer
from rich.filesize import decimal

from tripod_services.cli.options import DEFAULT_STORE, StoreOption


def prune(
    keep: Annotated[int, typer.Option(min=0, help="How many of each profile's newest versions to keep.")] = 3,
    labelled: Annotated[bool, typer.Option("--labelled", help="Do not spare the versions with a label.")] = False,
    store: StoreOption = DEFAULT_STORE,
) -> None:
    """Remove old versions, and the parts that only they need. The current version always stays."""
    from tripod.bundle import pruning
    from tripod.bundle.store import Store

    removed = pruning.prune(Store(store), keep, labelled)
    for version in removed.versions:
        print(f"Removed version {version}.")
    print(f"Freed {decimal(removed.size)}.")

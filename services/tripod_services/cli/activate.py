"""`tripod activate`."""

from typing import Annotated

import typer

from tripod_services.cli.options import DEFAULT_STORE, StoreOption


def activate(
    version: Annotated[str, typer.Argument(help="A name or label from `tripod versions`.")],
    store: StoreOption = DEFAULT_STORE,
) -> None:
    """Make a version current, as when rolling back. Running workers switch to it by themselves."""
    from tripod.bundle.store import Store

    Store(store).activate(version)
    print(f"Version {version} is current.")

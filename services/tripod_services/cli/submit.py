"""`tripod submit`"""

import logging
from contextlib import closing
from pathlib import Path
from typing import Annotated

import typer

from tripod.core.errors import TripodError
from tripod_services.cli.options import OutOption
from tripod_services.process.flags import settings_command
from tripod_services.process.settings import KafkaSettings


@settings_command
def submit(
    settings: KafkaSettings,
    requests: Annotated[Path, typer.Argument(metavar="REQUESTS", help="A request file, as for `tripod batch`.")],
    out: OutOption,
    legs: Annotated[bool, typer.Option("--legs", help="Write a row for each leg, not for each journey.")] = False,
    timeout: Annotated[float, typer.Option(min=0.1, help="Give up after this many seconds without a reply.")] = 60,
) -> None:
    """Have the workers answer a file of requests, and write the same table as `tripod batch`."""
    from tripod.tables.requests import read_requests
    from tripod_services.cli.streaming import protect_inputs, write_parts
    from tripod_services.client import Client
    from tripod_services.client.table import CHUNK_ROWS, TableRun

    logging.getLogger("aiokafka").setLevel(logging.CRITICAL)
    protect_inputs(out, requests)
    run = TableRun(Client(settings, timeout=timeout), legs)
    with closing(run.parts(read_requests(requests, CHUNK_ROWS))) as parts:
        write_parts(parts, requests, out, "Waiting for the workers")
    if run.unanswered:
        named = ", ".join(run.first_unanswered) + (", …" if run.unanswered > len(run.first_unanswered) else "")
        raise TripodError(
            "unanswered",
            f"{run.unanswered:,} of the requests (ids {named}) had no reply after {timeout:g} s, and have the status "
            f"unanswered in {out}: check that workers are running, or raise --timeout.",
        )

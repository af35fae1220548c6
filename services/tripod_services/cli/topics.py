"""`tripod topics`"""

import asyncio
import logging
import time
from typing import Annotated

import typer

from tripod.core.errors import TripodError
from tripod_services.cli.terminal import stderr, stdout
from tripod_services.process.flags import settings_command
from tripod_services.process.settings import KafkaSettings


@settings_command
def topics(
    settings: KafkaSettings,
    partitions: Annotated[
        int, typer.Option(min=1, max=10_000, help="For requests and replies: the most workers that can share the load.")
    ] = 24,
    replication_factor: Annotated[
        int | None, typer.Option(min=1, max=100, show_default="3, or all brokers if fewer", help="Copies of each.")
    ] = None,
    wait: Annotated[float, typer.Option(min=0, help="Seconds to wait for brokers that are starting or away.")] = 60,
) -> None:
    """Create the Kafka topics that are missing."""
    from tripod_services.kafka.topics import SAFE_REPLICAS, create_topics

    logging.getLogger("aiokafka").setLevel(logging.CRITICAL)
    deadline = time.monotonic() + wait
    with stderr.status(f"Connecting to Kafka at {settings.kafka_bootstrap}"):
        while True:
            try:
                states = asyncio.run(create_topics(settings, partitions, replication_factor))
                break
            except TripodError as error:
                if error.status != "kafka_unavailable" or time.monotonic() >= deadline:
                    raise
                time.sleep(1)
    for name, count, _, created in states:
        stdout.print(f"{name}: {'created' if created else 'exists'} with {count} partition{'s' * (count != 1)}")
    wanted = replication_factor or SAFE_REPLICAS
    if few := [f"{state.name} has {state.replicas}" for state in states if state.replicas < wanted]:
        stderr.print(
            f"warning: Some topics have fewer than {wanted} replicas, so one broker's failure can stop them: "
            f"{', '.join(few)}.",
            style="yellow",
            soft_wrap=True,
        )

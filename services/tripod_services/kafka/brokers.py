"""Finding the brokers, and noticing when clients have to be made afresh.

aiokafka never returns to its bootstrap list. It also opens one connection at a time, with the time-out that joining a
group needs, so a broker that hangs holds up the traffic to all others. A new client has neither problem.
"""

import asyncio
import logging
import time
from collections.abc import Callable, Coroutine
from contextlib import suppress
from typing import Any, NamedTuple, Self, TypeVar

from aiokafka.conn import collect_hosts, create_conn
from aiokafka.errors import KafkaError
from aiokafka.protocol.metadata import MetadataRequest

from tripod.core.errors import TripodError
from tripod_services.kafka.connection import connection_options
from tripod_services.kafka.errors import UNAVAILABLE, explained, unreachable
from tripod_services.process.settings import KafkaSettings

log = logging.getLogger(__name__)

ASK_SECONDS = 1.0
HANGING_SECONDS = 3.0
NO_CONTACT_SECONDS = 10.0
STARTING_PAUSES = (0.1, 0.3, 0.6, 1.0, 2.0)
FAILURES = (KafkaError, OSError, ValueError)

Result = TypeVar("Result")


class Address(NamedTuple):
    host: str
    port: int

    def __str__(self) -> str:
        return f"[{self.host}]:{self.port}" if ":" in self.host else f"{self.host}:{self.port}"


class _Probe:
    """A connection of its own to one broker, on which nothing else can be in the way."""

    def __init__(self, address: Address, options: dict[str, Any]) -> None:
        self.address = address
        self.answered_at = time.monotonic()
        self._asked_at: float | None = None
        self._options = options
        self._connection: Any = None

    async def ask(self) -> set[Address]:
        """The brokers that this one holds to be in the cluster."""
        self._asked_at = self._asked_at or time.monotonic()
        try:
            self._connection = self._connection or await create_conn(*self.address, **self._options)
            metadata = await self._connection.send(MetadataRequest([]))
        except FAILURES as error:
            self.close()
            if not isinstance(error, TimeoutError):
                self._asked_at = None
            raise
        self._asked_at, self.answered_at = None, time.monotonic()
        return {Address(host, port) for _, host, port, *_ in metadata.brokers}

    async def ask_once_started(self) -> set[Address]:
        """A broker that has just started knows of none, not even itself, until the controller tells it."""
        for pause in STARTING_PAUSES:
            if members := await self.ask():
                return members
            await asyncio.sleep(pause)
        return await self.ask()

    def hangs(self) -> bool:
        """A broker that refuses connections does not: aiokafka gets past such a one by itself."""
        return self._asked_at is not None and time.monotonic() - self._asked_at > HANGING_SECONDS

    def close(self) -> None:
        if self._connection:
            self._connection.close()
            self._connection = None


class Brokers:
    """The cluster as it was found. Make clients with `options`, and use them inside `supervise`."""

    def __init__(self, options: dict[str, Any], members: set[Address]) -> None:
        self.options = options | {"bootstrap_servers": [str(address) for address in members]}
        self.lost = False
        self._probe_options = _for_probes(options)
        self._members = members

    @classmethod
    async def find(cls, settings: KafkaSettings) -> Self:
        """Asks all bootstrap addresses at once, so that one that hangs costs nothing."""
        options, failures = connection_options(settings), []
        try:
            hosts = collect_hosts(settings.kafka_bootstrap)
        except ValueError:
            raise unreachable(settings) from None
        probes = [_Probe(Address(host, port), _for_probes(options)) for host, port, _ in hosts]
        asking = [asyncio.create_task(probe.ask_once_started()) for probe in probes]
        try:
            for answer in asyncio.as_completed(asking):
                try:
                    if members := await answer:
                        return cls(options, members)
                except FAILURES as error:
                    failures.append(explained(error, settings))
        finally:
            for task in asking:
                task.cancel()
            await asyncio.gather(*asking, return_exceptions=True)
            for probe in probes:
                probe.close()
        raise next((failure for failure in failures if failure.status != UNAVAILABLE), unreachable(settings))

    async def supervise(
        self, work: Coroutine[Any, Any, Result], on_failure: Callable[[], object] = lambda: None
    ) -> Result:
        """Do the work, or cancel it and raise `kafka_unavailable` once its clients may be stuck.

        `on_failure` is called about once a second while a member of the cluster does not answer.
        """
        working, watching = asyncio.create_task(work), asyncio.create_task(self._watch(on_failure))
        try:
            await asyncio.wait([working, watching], return_when=asyncio.FIRST_COMPLETED)
            self.lost = not working.done()
        finally:
            watching.cancel()
            working.cancel()
            await asyncio.wait([working, watching])
        if self.lost:
            await asyncio.gather(working, return_exceptions=True)
            raise TripodError(UNAVAILABLE, watching.result())
        return working.result()

    async def _watch(self, on_failure: Callable[[], object]) -> str:
        """Returns why the clients cannot be relied on any more."""
        found = [_Probe(address, self._probe_options) for address in self._members]
        asking = {probe: asyncio.create_task(self._ask_regularly(probe)) for probe in found}
        try:
            # Only those that were found count as contact: an idle client may have heard of no other.
            while time.monotonic() - max(probe.answered_at for probe in found) < NO_CONTACT_SECONDS:
                for address in self._members - {probe.address for probe in asking}:
                    probe = _Probe(address, self._probe_options)
                    asking[probe] = asyncio.create_task(self._ask_regularly(probe))
                for probe in asking:
                    if probe.address not in self._members:
                        if probe.hangs():
                            return f"The broker at {probe.address} hangs, and has left the cluster."
                    elif time.monotonic() - probe.answered_at > ASK_SECONDS + HANGING_SECONDS:
                        on_failure()
                        log.warning("A broker does not answer", extra={"broker": str(probe.address)})
                await asyncio.sleep(ASK_SECONDS)
            addresses = ", ".join(sorted(str(probe.address) for probe in found))
            return f"No broker has answered for {NO_CONTACT_SECONDS:g} s at the advertised addresses {addresses}."
        finally:
            for probe, task in asking.items():
                task.cancel()
                probe.close()

    async def _ask_regularly(self, probe: _Probe) -> None:
        while True:
            with suppress(*FAILURES):
                self._members = await probe.ask() or self._members
            await asyncio.sleep(ASK_SECONDS)


def _for_probes(options: dict[str, Any]) -> dict[str, Any]:
    return options | {"request_timeout_ms": 1000 * NO_CONTACT_SECONDS}

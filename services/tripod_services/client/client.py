"""A small asynchronous client. Any number of them can share the topics."""

import asyncio
import secrets
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from itertools import count
from typing import Any, Self

from aiokafka import ConsumerRecord

from tripod.core.errors import TripodError
from tripod.planner.messages.reply import PlainReply
from tripod_services.client.link import Link
from tripod_services.kafka import connection as kafka
from tripod_services.process.settings import KafkaSettings
from tripod_services.serving.codecs import MSGPACK

REQUESTS_PER_SEND = 128  # consecutive sends go to consecutive partitions, which spreads them over the workers


class _Call:
    """The replies to one list of requests, as they come in."""

    def __init__(self, size: int, timeout: asyncio.Timeout) -> None:
        self.replies: list[bytes | None] = [None] * size
        self.missing = size
        self.timeout = timeout
        self.complete = asyncio.Event()

    def give_up_in(self, seconds: float) -> None:
        if not self.timeout.expired():
            self.timeout.reschedule(asyncio.get_running_loop().time() + seconds)


class Client:
    """Use as `async with Client() as client`. Requests and replies are plain data, shaped as in schemas/.

    On the wire a request's id is replaced by one that names this client, the call and the row. So ids need not be
    unique, other clients' replies are skipped undecoded, and a repeated reply finds its place taken.
    """

    def __init__(self, settings: KafkaSettings | None = None, *, timeout: float = 60) -> None:
        """A call gives up once none of its requests has been answered for `timeout` seconds."""
        self._settings = settings or KafkaSettings()
        self._timeout = timeout
        self._name = secrets.token_hex(8)
        self._headers = [(kafka.REPLY_TO, self._settings.reply_topic.encode())]
        self._calls: dict[int, _Call] = {}
        self._call_numbers = count()

    async def __aenter__(self) -> Self:
        self._link = Link(self._settings, self._collect)
        await self._link.open()
        self._link.running.add_done_callback(self._end_calls)
        return self

    async def __aexit__(self, *exception: object) -> None:
        await self._link.close()

    async def route(self, request: Mapping[str, Any]) -> PlainReply:
        """One reply, or a `TripodError` with the status `unanswered`."""
        (reply,) = await self.route_many([request])
        if reply is None:
            raise TripodError("unanswered", f"No reply came in {self._timeout:g} s: check that a worker is running.")
        return reply

    async def route_many(self, requests: Sequence[Mapping[str, Any]]) -> list[PlainReply | None]:
        """A reply for each request, in their order; None for those still unanswered at the time-out."""
        if not requests:
            return []
        self._raise_if_broken()
        number = next(self._call_numbers)
        call = self._calls[number] = _Call(len(requests), asyncio.timeout(self._timeout))
        try:
            with suppress(TimeoutError):
                async with call.timeout:
                    await self._send(number, requests)
                    await call.complete.wait()
        finally:
            del self._calls[number]
        self._raise_if_broken()
        return [
            None if reply is None else MSGPACK.parse(reply) | {"id": request.get("id")}
            for request, reply in zip(requests, call.replies, strict=True)
        ]

    async def _send(self, number: int, requests: Sequence[Mapping[str, Any]]) -> None:
        messages = [self._message(f"{self._name}-{number}-{row}", request) for row, request in enumerate(requests)]
        starts = range(0, len(messages), REQUESTS_PER_SEND)
        await asyncio.gather(*(self._link.send(messages[start : start + REQUESTS_PER_SEND]) for start in starts))

    def _message(self, wire_id: str, request: Mapping[str, Any]) -> kafka.Message:
        try:
            return kafka.Message(wire_id.encode(), MSGPACK.encode({**request, "id": wire_id}), self._headers)
        except (TypeError, ValueError, OverflowError) as error:
            raise TripodError(
                "invalid_request", f"A request must be plain data, with times as text: {error}."
            ) from None

    def _collect(self, records: Iterable[ConsumerRecord]) -> None:
        prefix, answered = f"{self._name}-".encode(), set()
        for record in records:
            if record.key and record.key.startswith(prefix):
                _, number, row = record.key.split(b"-")
                call = self._calls.get(int(number))
                if call is not None and call.replies[int(row)] is None:
                    call.replies[int(row)] = record.value
                    call.missing -= 1
                    answered.add(call)
        for call in answered:
            if not call.missing:
                call.complete.set()
            call.give_up_in(self._timeout)

    def _end_calls(self, _: object) -> None:
        for call in self._calls.values():
            call.give_up_in(0)

    def _raise_if_broken(self) -> None:
        if self._link.running.cancelled():
            raise TripodError("kafka_unavailable", "The client is closed: use it inside its `async with` block.")
        if self._link.running.done():
            self._link.running.result()

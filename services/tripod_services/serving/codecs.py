"""The two forms of a message: msgpack and JSON."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any

import msgpack
import orjson

from tripod.core.errors import TripodError
from tripod.core.limits import MAX_ID_LENGTH, MAX_REQUEST_BYTES
from tripod.planner.replying.columns import Form

MAX_BYTES_SEARCHED_FOR_ID = 2 << 20


@dataclass(frozen=True, eq=False)
class Codec:
    name: Form
    content_type: str
    encode: Callable[[Any], bytes]
    parse: Callable[[bytes], Any]  # for replies, which are trusted
    parse_request: Callable[[bytes], Any]
    id_key: bytes  # how the key "id" is written
    null: bytes

    def decode(self, message: bytes, max_bytes: int = MAX_REQUEST_BYTES) -> object:
        """A request's plain data, or a `TripodError` with the status `invalid_request`."""
        if len(message) > max_bytes:
            raise TripodError(
                "invalid_request",
                f"The request has {len(message):,} bytes, and the limit is {max_bytes:,}: "
                "send one request in each message.",
            )
        try:
            return self.parse_request(message)
        except (ValueError, OverflowError):
            raise TripodError(
                "invalid_request", f"The request is not valid {self.name}: check it and its content-type."
            ) from None

    def find_id(self, message: bytes) -> str | None:
        """The id under which the sender of an invalid or oversized request will look for a reply."""
        with suppress(TripodError):
            match self.decode(message, MAX_BYTES_SEARCHED_FOR_ID):
                case {"id": bool()}:
                    pass
                case {"id": str() | int() as found} if 0 < len(str(found)) <= MAX_ID_LENGTH:
                    return str(found)
        return None

    def with_id(self, anonymous_reply: bytes, request_id: str | None) -> bytes:
        """Put an id into an encoded reply whose first field is a null id, without decoding it."""
        return anonymous_reply.replace(self.id_key + self.null, self.id_key + self.encode(request_id), 1)


JSON = Codec("JSON", "application/json", orjson.dumps, orjson.loads, orjson.loads, b'"id":', b"null")
MSGPACK = Codec(
    "msgpack",
    "application/msgpack",
    msgpack.packb,
    msgpack.unpackb,
    # msgpack allocates a container at its declared length, which a few bytes can make huge.
    partial(msgpack.unpackb, max_array_len=256, max_map_len=256, timestamp=3),
    msgpack.packb("id"),
    msgpack.packb(None),
)


def codec_for(content_type: bytes | None) -> Codec:
    """JSON if a `content-type` header says so, else msgpack."""
    is_json = content_type and content_type.partition(b";")[0].strip().lower().endswith(b"json")
    return JSON if is_json else MSGPACK

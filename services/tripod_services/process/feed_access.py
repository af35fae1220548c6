"""Fetching feeds that need a key, in a header or in the URL, without ever showing the key."""

import os
import re
from collections.abc import Sequence
from typing import Annotated, NamedTuple
from urllib.parse import quote

import httpx
from pydantic import Field, SecretStr, field_validator
from pydantic_settings import NoDecode

from tripod.core.errors import TripodError
from tripod_services.process.logs import without_credentials
from tripod_services.process.settings import Settings

_VARIABLE = re.compile(r"\$\{(\w+)\}")
_HEADER = re.compile(r"(?:(?P<host>[\w.-]+)=)?(?P<name>[\w-]+):\s*(?P<value>.+)", re.ASCII)
_PRINTABLE = re.compile(r"[ -~]+")


class HeaderSettings(Settings):
    """A process that fetches feeds."""

    header: Annotated[list[SecretStr], NoDecode] = Field(
        default_factory=list,
        description="An HTTP header for the feeds, as '[HOST=]Name: value'. Repeat it; the variable takes lines.",
    )

    @field_validator("header", mode="before")
    @classmethod
    def _split_into_lines(cls, value: str | list[str]) -> list[str]:
        return [line.strip() for line in value.splitlines() if line.strip()] if isinstance(value, str) else value


class _Header(NamedTuple):
    host: str
    name: str
    value: str


class FeedAccess:
    """`${NAME}` in a URL or a header stands for that variable, so that a key can live apart from the settings."""

    def __init__(self, headers: Sequence[SecretStr] = (), feeds: Sequence[str] = ()) -> None:
        """A header that names no host is for that of the `feeds`."""
        self._keys: set[str] = set()
        hosts = {self._host(feed) for feed in feeds if is_web(feed)}
        self._headers = [self._header(header.get_secret_value(), hosts) for header in headers]

    def expand(self, url: str) -> str:
        return _VARIABLE.sub(lambda found: quote(self._variable(found), safe="%"), url)

    def authorize(self, request: httpx.Request, first_url: str) -> None:
        """Set the headers of this request's host and no others: httpx carries them along any redirect."""
        downgraded = first_url.lower().startswith("https:") and request.url.scheme == "http"
        for header in self._headers:
            request.headers.pop(header.name, None)
        for header in self._headers:
            if header.host == request.url.host and not downgraded:
                request.headers[header.name] = header.value

    def hide(self, text: str) -> str:
        """The text without any key."""
        for key in sorted(self._keys, key=len, reverse=True):
            text = text.replace(key, "***").replace(quote(key, safe="%"), "***")
        return without_credentials(text)

    def _variable(self, found: re.Match[str]) -> str:
        if not (value := os.environ.get(found[1], "").strip()):
            raise TripodError("invalid_setting", f"A feed's URL or header uses {found[0]}: set that variable.")
        self._keys.add(value)
        return value

    def _host(self, url: str) -> str:
        try:
            return httpx.URL(self.expand(url)).host
        except httpx.InvalidURL:
            raise TripodError("invalid_setting", self.hide(f"{url} is not a valid URL: check it.")) from None

    def _header(self, text: str, feed_hosts: set[str]) -> _Header:
        found = _HEADER.fullmatch(text.strip())
        if not found or not _PRINTABLE.fullmatch(value := _VARIABLE.sub(self._variable, found["value"])):
            raise TripodError("invalid_setting", "A header cannot be read: write it in ASCII, as '[HOST=]Name: value'.")
        if not found["host"] and len(feed_hosts) > 1:
            raise TripodError(
                "invalid_setting",
                f"The feeds are on several hosts, and one's key must not reach another: "
                f"write the header as '{min(feed_hosts)}={found['name']}: ...'.",
            )
        return _Header((found["host"] or min(feed_hosts, default="")).lower(), found["name"], value)


def conditions_after(reply: httpx.Response) -> dict[str, str]:
    """The headers with which the server will send this file again only if it has changed."""
    asking = {"etag": "if-none-match", "last-modified": "if-modified-since"}
    return {ask: reply.headers[told] for told, ask in asking.items() if told in reply.headers}


def is_web(location: str) -> bool:
    return location.lower().startswith(("http://", "https://"))

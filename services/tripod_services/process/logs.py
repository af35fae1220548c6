"""Logs as JSON lines on stderr, without credentials and without floods."""

import logging
import re
from datetime import UTC, datetime

import orjson

REPEAT_SECONDS = 10

_STANDARD_FIELDS = {*vars(logging.makeLogRecord({})), "message", "color_message"}
_URL_USER = re.compile(r"(?<=://)[^/\s]*@")
_URL_QUERY = re.compile(r"(://[^\s?]*)\?[^\s\"']*")


def without_credentials(text: str) -> str:
    """Strip the user, the password and the query, where API keys and signatures go, from every URL in a text."""
    return _URL_QUERY.sub(r"\1", _URL_USER.sub("", text))


def configure_logs(level: str) -> None:
    """Fields given as `extra` become keys of the line."""
    handler = logging.StreamHandler()
    handler.setFormatter(_JsonLines())
    handler.addFilter(_RepeatFilter())
    # Other libraries' debug output can hold what they send, so the level applies to Tripod alone.
    logging.basicConfig(handlers=[handler], level=logging.ERROR if level == "error" else logging.WARNING, force=True)
    logging.getLogger("tripod_services").setLevel(level.upper())
    logging.captureWarnings(True)


class _JsonLines(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "message": record.getMessage(),
            **{name: value for name, value in vars(record).items() if name not in _STANDARD_FIELDS},
        }
        if record.exc_info:
            line["exception"] = self.formatException(record.exc_info)
        return orjson.dumps({name: _loggable(value) for name, value in line.items()}).decode()


def _loggable(value: object) -> object:
    if value is None or isinstance(value, int | float):
        return value
    return without_credentials(str(value)).encode(errors="backslashreplace").decode()


class _RepeatFilter(logging.Filter):
    """In an outage every retry warns. A line of code gets one warning in a while for each `subject`."""

    def __init__(self) -> None:
        super().__init__()
        self._last_logged: dict[tuple[str, int, object], float] = {}

    def filter(self, record: logging.LogRecord) -> bool:
        if record.levelno < logging.WARNING:
            return True
        source = (record.pathname, record.lineno, getattr(record, "subject", None))
        if record.created - self._last_logged.get(source, 0) < REPEAT_SECONDS:
            return False
        self._last_logged[source] = record.created
        return True

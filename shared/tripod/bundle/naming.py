"""The names that people give: labels for versions, and the names of profiles."""

import re
from contextlib import suppress

from tripod.bundle.manifest import VERSION_LENGTH, Record, checksum
from tripod.bundle.objects import Objects
from tripod.core.errors import TripodError

LONGEST_NAME = 100


class Label(Record):
    text: str
    version: str


def check_profile(name: str) -> str:
    if not re.fullmatch(rf"\w[\w.-]{{0,{LONGEST_NAME - 1}}}", name, re.ASCII):
        message = f"Cannot name a profile {name[:LONGEST_NAME]!r}: use letters, digits, '.', '-' and '_'."
        raise TripodError("invalid_option", message)
    return name


def unknown_profile(asked: str | None, names: list[str | None]) -> TripodError:
    """`names` are the profiles that there are, with None for the unnamed one."""
    named = ", ".join(name for name in names if name is not None)
    problem = "Every profile here has a name" if asked is None else f"There is no profile {asked[:LONGEST_NAME]!r}"
    fixes = [f"choose one of {named}"] * bool(named) + ["leave it out"] * (None in names)
    return TripodError("unknown_profile", f"{problem}: {', or '.join(fixes) or 'build one first'}.")


def check_label(text: str) -> None:
    is_plain = text.isprintable() and text == text.strip() and 0 < len(text) <= LONGEST_NAME
    if not is_plain or re.fullmatch(f"[0-9a-f]{{{VERSION_LENGTH}}}", text):
        raise TripodError(
            "invalid_option",
            f"Cannot label a version {text[:LONGEST_NAME]!r}: write up to {LONGEST_NAME} characters that do not look "
            "like a version's own name.",
        )


def set_label(objects: Objects, text: str, version: str) -> None:
    """A label that another version had moves to this one."""
    objects.write(_path(text), [Label(text=text, version=version).pack()])


def remove_label(objects: Objects, text: str) -> None:
    objects.delete(_path(text))


def labelled(objects: Objects, text: str) -> str | None:
    """The version that has this label."""
    label = _read(objects, _path(text))
    return label.version if label else None


def all_labels(objects: Objects) -> list[Label]:
    found = (_read(objects, f"labels/{entry.name}") for entry in objects.list("labels"))
    return sorted(filter(None, found), key=lambda label: label.text)


def _read(objects: Objects, path: str) -> Label | None:
    with suppress(ValueError):
        return Label.unpack(objects.read(path) or b"")
    return None


def _path(text: str) -> str:
    return f"labels/{checksum([text.encode(errors='replace')])}"

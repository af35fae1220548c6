"""Which profiles of a store a service works on. One variable can serve the preprocessor and all the others."""

import re

from tripod.core.errors import TripodError

UNNAMED = "-"

Profile = str | None


def split_profiles(value: str | list[str]) -> list[str]:
    """The entries of a flag or a variable, checked."""
    text = value if isinstance(value, str) else ";".join(value)
    entries = [entry.strip() for entry in re.split(r"[;\n]", text) if entry.strip()]
    parse_profiles(entries)
    return entries


def parse_profiles(entries: list[str]) -> dict[Profile, dict[str, str]]:
    """Each entry is `NAME[,NAME...] [option=value ...]`."""
    profiles: dict[Profile, dict[str, str]] = {}
    for names, *words in map(str.split, entries):
        if not all("=" in word for word in words):
            raise ValueError("write each as NAME, or as 'NAME option=value ...'")
        for name in names.split(","):
            profile = None if name == UNNAMED else _checked(name)
            if profile in profiles:
                raise ValueError(f"{name} is named twice")
            profiles[profile] = {key.replace("-", "_"): value for key, value in (one.split("=", 1) for one in words)}
    return profiles


def _checked(name: str) -> str:
    from tripod.bundle.naming import check_profile  # it loads polars, which `tripod --help` and the client do without

    try:
        return check_profile(name)
    except TripodError as error:
        raise ValueError(error.message.rstrip(".")) from None

"""Reading the streets of any format."""

from tripod.bundle.manifest import Part
from tripod.bundle.parts import Parts
from tripod.streets.model import Streets


def read_streets(parts: Parts, part: Part, bundle_format: int) -> Streets:
    """The streets as this release holds them. They are not checked yet."""
    return parts.tree(Streets, part)

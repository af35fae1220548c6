from pathlib import Path
from typing import NamedTuple

import polars as pl
import pytest

from tests.support.maps import footpaths, seconds_between, write_map
from tripod.streets.checks import check_streets
from tripod.streets.model import Streets
from tripod.streets.network import import_streets


class Built(NamedTuple):
    streets: Streets
    names: pl.DataFrame
    report: list

    def seconds(self, origin, destination):
        return seconds_between(self.streets, origin, destination)

    def reported(self, words):
        """How many things the report counts under a message with these words."""
        return sum(finding["count"] for finding in self.report if words in finding["message"])


@pytest.fixture
def build(tmp_path):
    """Build streets from a map's text, a map file or None. At the default speed a metre takes a second."""

    def build(osm, stops=(), *, entrances=(), mode="walk", speed=3.6, **feed):
        if not isinstance(osm, Path | None):
            osm = write_map(tmp_path / "map.osm", osm)
        built = Built(*import_streets(osm, footpaths([*stops, *entrances], **feed), len(stops), mode, speed))
        check_streets(built.streets)
        return built

    return build

import pytest

import tripod
from tests.support.scenario import Scenario


class LiveScenario(Scenario):
    def update(self, *snapshots):
        """Plans on the live version from here on."""
        result = tripod.update(list(snapshots), store=self.store, threads=1)
        self.planner, self.report = tripod.Planner.open(self.store, result.version), result.report
        return self

    def count(self, words):
        return sum(entry["count"] for entry in self.report if words in entry["message"])

    def times(self, origin, destination, depart="07:55"):
        """The first journey's last ride, as "08:05 08:25"."""
        ride = self.reply(origin, destination, depart=depart).journeys[0].legs[-1]
        return f"{ride.departure:%H:%M} {ride.arrival:%H:%M}"


@pytest.fixture
def live_town(tmp_path):
    return lambda text, **tables: LiveScenario(tmp_path, text, **tables)

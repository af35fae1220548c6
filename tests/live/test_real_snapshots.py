"""Real snapshots on the feeds that they belong to."""

import datetime as dt
from itertools import pairwise

import pytest

import tripod
from tests.timetable.test_real_rules import large
from tripod.live.snapshots import read_snapshot


@pytest.mark.parametrize(
    ("folder", "date", "updates", "matched"),
    [
        ("bart-2019", "2019-08-07", 91, 65),
        ("bart-2024", "2024-01-04", 84, 74),
        ("raba-2025", "2025-06-08", 9, 9),
        ("sound-transit-2023", "2023-05-10", 14, 13),  # and a copy that lacks its own id
        pytest.param("kingston-2026", "2026-01-15", 229, 209, marks=large),
        pytest.param("sncb-2019", "2019-06-04", 453, 453, marks=large),
    ],
)
def test_each_applies_and_rides_have_the_predicted_times(shared_data, tmp_path, folder, date, updates, matched):
    folder = shared_data / "samples" / "live" / folder
    tripod.build(folder / "gtfs.zip", date=date, days=2, store=tmp_path, effort="quick")
    first, *_ = [tripod.update([file], store=tmp_path) for file in sorted(folder.glob("trip-updates*.pb"))]
    counts = {entry["message"]: entry["count"] for entry in first.report}
    assert (counts["trip updates"], counts["updates matched to a scheduled trip"]) == (updates, matched)

    planner, rides = tripod.Planner.open(tmp_path, first.version), []
    for entity in read_snapshot(min(folder.glob("trip-updates*.pb")).read_bytes(), "first").entity:
        calls = [call for call in entity.trip_update.stop_time_update if call.departure.time > first.snapshot_time]
        for on, off in list(pairwise(calls))[:2]:
            if on.departure.time < on.arrival.time or off.stop_sequence > on.stop_sequence + 1:
                continue  # it is repaired, or a call between them has no prediction
            depart = dt.datetime.fromtimestamp(on.departure.time, dt.UTC)
            reply = planner.route(f"stop:{on.stop_id}", f"stop:{off.stop_id}", depart=depart)
            legs = [leg for journey in reply.journeys if len(journey.legs) == 1 for leg in journey.legs]
            own = [leg for leg in legs if getattr(leg, "trip_id", None) == entity.trip_update.trip.trip_id]
            predicted = on.departure.time, off.arrival.time or off.departure.time
            rides += [(leg.departure.timestamp(), leg.arrival.timestamp()) == predicted for leg in own]
    assert len(rides) > 3 or folder.name == "raba-2025"  # which predicts a single time
    assert all(rides)

"""`GET /isochrones`, and the limits on its work."""

import asyncio
import threading
import time

import pytest

from tests.support.village import DATE
from tripod import Planner, TripodError
from tripod_services.gateway.gateway import SLOW_PLACES, Gateway
from tripod_services.gateway.isochrones import MOST_GRID_POINTS
from tripod_services.gateway.settings import GatewaySettings

ASKED = {"origin": "stop:A", "depart": f"{DATE}T07:58"}


def test_the_areas_are_the_librarys_for_the_profile_named(village, village_store):
    shapes = []
    for profile in (None, "trams"):
        response = village.get("/isochrones", **ASKED, cutoffs="5,15", window_minutes="2", profile=profile or "")
        planner = Planner.open(village_store, profile=profile)
        expected = planner.isochrones_from(**ASKED, cutoffs=[5, 15], window_minutes=2, max_points=MOST_GRID_POINTS)
        assert response.headers["content-type"] == "application/geo+json"
        assert response.json() == expected | {"bundle_version": planner.version}
        shapes.append(len(expected["features"][0]["geometry"]["coordinates"]))
    assert shapes == [2, 1]  # the bus reaches the next stop in time, and the tram does not


@pytest.mark.parametrize(
    ("change", "code", "status", "words"),
    [
        ({"cutoffs": "121"}, 400, "invalid_request", "cutoffs"),
        ({"cutoffs": "1,2,3,4,5,6,7"}, 400, "invalid_request", "cutoffs"),
        ({"cutoffs": "soon"}, 400, "invalid_request", "cutoffs"),
        ({"window_minutes": "61"}, 400, "invalid_request", "window_minutes"),
        ({"max_points": "1000000"}, 400, "invalid_request", "max_points"),
        ({"depart": "noon"}, 400, "invalid_request", "noon"),
        ({"origin": "nan,nan"}, 400, "invalid_request", "lat"),
        ({"origin": "0,0"}, 422, "origin_not_on_network", "street"),
        ({"origin": "stop:Z"}, 422, "unknown_stop", "Z"),
        ({"depart": "2001-01-01T08:00"}, 422, "outside_service_dates", DATE),
        ({"profile": "balloon"}, 422, "unknown_profile", "trams"),
    ],
)
def test_a_refusal_names_its_cause(village, change, code, status, words):
    response = village.get("/isochrones", **ASKED | change)
    assert (response.status_code, response.json()["status"]) == (code, status)
    assert words in response.json()["message"]


async def test_slow_work_is_refused_past_its_limit_and_holds_up_no_journey(village_store):
    gateway, release = Gateway(GatewaySettings(store=str(village_store), threads=1)), threading.Event()
    async with gateway.lifespan(None):
        await asyncio.to_thread(wait_until_ready, gateway)
        slow = [gateway.run(lambda _: release.wait(60), None, gateway.slow_lane) for _ in range(SLOW_PLACES + 1)]
        *held, extra = map(asyncio.create_task, slow)
        with pytest.raises(TripodError, match="too many"):
            await extra
        assert await gateway.run(lambda planner: planner.version, None)
        assert not any(task.done() for task in held)
        release.set()
        assert all(await asyncio.gather(*held))


def wait_until_ready(gateway):
    while gateway.planner is None:
        time.sleep(0.05)

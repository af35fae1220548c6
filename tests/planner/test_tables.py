"""Batches and matrices give what single requests give."""

import zipfile
from datetime import datetime
from itertools import product

import polars as pl
import pytest
from polars.testing import assert_frame_equal

import tripod
from tests.support.cli import tripod as command
from tests.support.travel import random_points
from tripod.planner.messages.reply import refusal
from tripod.planner.messages.request import parse_request
from tripod.planner.tabulating.reply_table import replies_table
from tripod.planner.tabulating.rows import row_requests
from tripod.tables.requests import read_requests

DEPART = "2023-09-11T08:00"
FAULTS = [
    ({"from_lat": 0.0}, "origin_not_on_network"),
    ({"to_lat": None, "to_lon": None, "to_stop": "nowhere"}, "unknown_stop"),
    ({"to_lon": None}, "invalid_request"),
    ({"depart": "03/04/2023 08:00"}, "invalid_request"),
    ({"depart": "2024-01-01T08:00"}, "outside_service_dates"),
    ({"algorithm": "fastest"}, "invalid_request"),
    ({"arrival_slack": 0.5}, "invalid_request"),
    ({"expires_at": "2020-01-01T00:00"}, "expired"),
    ({"max_street_seconds": 0}, "no_journey"),
]


@pytest.fixture(scope="module")
def rows(town_planner):
    """More than one chunk, with the faults first."""
    kinds = [
        {"depart": DEPART},
        {"arrive": "2023-09-12 17:30", "algorithm": "mctb"},
        {"depart": "2023-09-12T23:00:00Z", "max_trips": 1},
        {
            "depart": "2023-09-12T10:00",
            "from_lat": None,
            "from_lon": None,
            "from_stop": town_planner.bundle.locations["id"][3],
        },
    ]
    changes = [{"depart": DEPART} | fault for fault, _ in FAULTS] + kinds * 270
    points = random_points(town_planner, len(changes) + 1, seed=4)
    names = ("from_lat", "from_lon", "to_lat", "to_lon")
    rows = [dict(zip(names, points[n] + points[n + 1], strict=True)) | change for n, change in enumerate(changes)]
    return pl.DataFrame(rows, infer_schema_length=None)


def reply_to(planner, request):
    try:
        if isinstance(request, tripod.TripodError):
            raise request
        return planner.answer([parse_request(request)])[0].reply
    except tripod.TripodError as error:
        return refusal(None, error.status, error.message)


@pytest.mark.parametrize("legs", [False, True])
def test_a_batch_equals_the_replies_to_its_rows(town_planner, rows, legs):
    [frame] = read_requests(rows)
    replies = [
        reply_to(town_planner, request) | {"id": id}
        for id, request in zip(frame["id"], row_requests(frame), strict=True)
    ]
    table = town_planner.route_many(rows, legs=legs, threads=2)
    assert_frame_equal(table, replies_table(replies, town_planner.bundle.timezone, legs))
    assert table["status"].head(len(FAULTS)).to_list() == [status for _, status in FAULTS]
    assert table["id"].unique(maintain_order=True).to_list() == [str(n + 1) for n in range(len(rows))]


def test_a_row_sums_up_its_journey(scenario):
    town = scenario("bus 1  B 08:10  C 08:20\ntram 2  C 08:25  D 08:40\nwalk A B 4m")
    requests = pl.DataFrame(
        {"id": ["007"], "from_stop": ["A"], "to_stop": ["D"], "depart": [DEPART], "max_street_seconds": [600]}
    )
    assert town.planner.route_many(requests).to_dicts() == [
        {
            "id": "007",
            "status": "ok",
            "departure": datetime.fromisoformat("2023-09-11T08:06+01:00"),
            "arrival": datetime.fromisoformat("2023-09-11T08:40+01:00"),
            "trips": 2,
            "street_seconds": 240,
            "ride_seconds": 1500,
            "wait_seconds": 300,
            "duration_seconds": 2040,
            "routes": "1 > 2",
            "message": None,
        }
    ]
    assert town.planner.route_many(requests, legs=True).select(
        "leg", "mode", "to_stop", "meters", "trip_id"
    ).rows() == [
        (1, "walk", "B", 300, None),
        (2, "bus", "C", None, "1-1"),
        (3, "tram", "D", None, "2-1"),
    ]


def test_a_pandas_frame_gives_the_same_table(town_planner, rows):
    pandas = pytest.importorskip("pandas")
    assert_frame_equal(
        town_planner.route_many(pandas.DataFrame(rows[:20].to_dicts())), town_planner.route_many(rows[:20])
    )


@pytest.mark.parametrize("legs", [False, True])
@pytest.mark.parametrize("count", [0, 3])
def test_a_batch_without_journeys_has_the_usual_columns(town_planner, rows, legs, count):
    table = town_planner.route_many(rows[:count], legs=legs)
    assert (len(table), table.schema) == (count, town_planner.route_many(rows[-1:], legs=legs).schema)


@pytest.mark.parametrize("limits", [{}, {"max_trips": 1, "max_street_seconds": 600}])
def test_matrix_cells_equal_single_requests(town_planner, limits):
    stop = town_planner.bundle.locations["id"][0]
    places = [*random_points(town_planner, 12, seed=5), (0.0, 0.0), f"stop:{stop}"]
    rows = [{"stop": stop} if isinstance(place, str) else {"lat": place[0], "lon": place[1]} for place in places]
    frame = pl.DataFrame(rows)
    full, fastest = [], []
    for (i, origin), (j, destination) in product(enumerate(places, 1), repeat=2):
        reply = town_planner.route(origin, destination, depart=DEPART, algorithm="mctb", **limits)
        values = [(journey.arrival, journey.trips, journey.street_seconds) for journey in reply.journeys]
        cell = [(str(i), str(j), reply.status, reply.message, *value) for value in values or [(None, None, None)]]
        full += cell
        fastest.append(cell[0])
    columns = ("from_id", "to_id", "status", "message", "arrival", "trips", "street_seconds")
    assert town_planner.matrix(frame, frame, depart=DEPART, pareto=True, **limits).select(columns).rows() == full
    assert town_planner.matrix(frame, frame, depart=DEPART, **limits).select(columns).rows() == fastest


def test_a_matrix_keeps_its_order_over_blocks_and_threads(town_planner):
    places = pl.DataFrame(random_points(town_planner, 150, seed=6), ["lat", "lon"], orient="row")
    matrix = town_planner.matrix(places, places[:2], depart=DEPART, threads=2)
    assert matrix.select("from_id", "to_id").rows() == [(str(i), str(j)) for i in range(1, 151) for j in (1, 2)]
    assert matrix["travel_seconds"].gather([0, 3]).to_list() == [0, 0]
    assert_frame_equal(
        matrix[-2:].drop("from_id"), town_planner.matrix(places[-1:], places[:2], depart=DEPART).drop("from_id")
    )
    for origins, destinations in ((places[:0], places), (places, places[:0])):
        assert_frame_equal(town_planner.matrix(origins, destinations, depart=DEPART), matrix[:0])


def test_a_matrix_for_a_date_without_a_timetable_is_refused(town_planner):
    places = pl.DataFrame({"lat": [41.0], "lon": [-8.6]})
    with pytest.raises(tripod.TripodError, match="2023-09-11 to 2023-09-12"):
        town_planner.matrix(places, places, depart="2024-01-01T08:00")


def test_a_feed_s_stops_file_gives_its_stops_and_another_feed_s_gives_points(town, town_planner, tmp_path):
    stops = zipfile.ZipFile(town.gtfs).extract("stops.txt", tmp_path)
    listed = pl.read_csv(stops, infer_schema=False).select(
        id="stop_id", lat="stop_lat", lon="stop_lon", kind="location_type"
    )
    is_entrance = pl.col("kind") == "2"
    assert listed.filter(is_entrance).height
    named = listed.with_columns(
        pl.when(is_entrance).then(pl.col("lat", "lon")), stop=pl.when(is_entrance).then(None).otherwise("id")
    )
    foreign = listed.select("lat", "lon", stop_id=pl.col("id").reverse())
    for table, same in ((stops, named), (foreign[:9], foreign[:9].rename({"stop_id": "id"}))):
        times = town_planner.matrix(named[:1], table, depart=DEPART)
        assert set(times["status"]) == {"ok"}
        assert_frame_equal(times, town_planner.matrix(named[:1], same, depart=DEPART))


def test_a_stop_whose_id_looks_like_a_place_is_itself(scenario):
    planner = scenario("bus 1  A 08:10  B 08:20\nbus 2  stop:A 08:30  B 08:40").planner
    requests = pl.DataFrame({"id": ["1", "2"], "from_stop": ["stop:A", "A"], "to_stop": "stop:B", "depart": DEPART})
    assert planner.route_many(requests.with_columns(max_street_seconds=0))["routes"].to_list() == ["2", "1"]


def test_times_past_the_horizon_are_said_to_be_doubtful(scenario):
    planner = scenario("bus 1  A 23:10  B 23:20\nbus 2  B 23:30  C 33:00", build={"horizon_hour": 8}).planner
    stops = pl.DataFrame({"id": list("ABC"), "stop": list("ABC")})
    asked = {"depart": "2023-09-11T23:00", "max_street_seconds": 0}
    messages = planner.matrix(stops[:1], stops, **asked)["message"].to_list()
    assert messages == [None, None, planner.route("stop:A", "stop:C", **asked).message]
    assert "past the timetable's horizon" in messages[2]
    with pytest.warns(UserWarning, match="past the timetable's horizon"):
        assert planner.travel_times(stops[:1], stops, **asked)["travel_seconds_p50"].to_list() == [0, 1200, 36_000]


def test_the_command_says_what_it_passed_over(town_store, tmp_path):
    (tmp_path / "in.csv").write_text(f"from_stop,to_stop,depart,max_transfers\nA,B,{DEPART},1")
    code, _, err = command("batch", tmp_path / "in.csv", "--out", tmp_path / "out.csv", "--store", town_store)
    first, second = (line for line in err.splitlines() if line.startswith("warning: "))
    assert (code, "numbered from 1" in first, "use max_trips" in second) == (0, True, True)

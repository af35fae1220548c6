import pytest

from tests.support.imports import found, paths_of, rules_of, trips_on
from tripod.gtfs.model import STATION, STOP

TIMETABLE = "rail 1  P1 08:00  X 08:10\nrail 2  X 08:20  P2 08:30"
STOPS = """
    stop_id,stop_name,stop_lat,stop_lon,location_type,parent_station
    S,Central,41.0,-8.6,1,
    P1,,41.0,-8.6,0,S
    P2,,41.0001,-8.6,0,S
    X,Elsewhere,41.002,-8.6,0,
"""  # P1 is 9 s from P2 on foot, and 178 s from X
ENTRANCE = STOPS + "E,Door,40.9995,-8.6,2,S\nN,,,,3,S\nZone,,,,4,P2"
TRANSFERS = "from_stop_id,to_stop_id,transfer_type,min_transfer_time,from_route_id,to_trip_id\n"
PATHWAYS = "from_stop_id,to_stop_id,is_bidirectional,traversal_time,length,stair_count\n"


def on_street(schedule):
    return set(schedule.locations["id"].gather(schedule.footpaths.place_on_street.nonzero()[0]))


def test_stops_come_first_and_know_their_station(read):
    schedule = read(TIMETABLE, stops=STOPS + "Idle,,41.1,-8.6,,")
    assert schedule.stop_count == 4
    assert schedule.locations.select("id", "name", "parent", "kind").rows() == [
        ("Idle", "Idle", None, STOP),
        ("P1", "Central", 4, STOP),
        ("P2", "Central", 4, STOP),
        ("X", "Elsewhere", None, STOP),
        ("S", "Central", None, STATION),
    ]
    assert schedule.footpaths.place_served.tolist() == [False, True, True, True]


def test_a_station_that_only_its_platforms_name_is_made_up(read):
    schedule = read(TIMETABLE, stops=STOPS.replace("S,Central,41.0,-8.6,1,", ""), transfers=TRANSFERS + "S,X,3")
    assert rules_of(schedule) == {"P1>X": "forbidden", "P2>X": "forbidden"}
    assert found(schedule.report, "made up") == ("repaired", "stops.txt", 1, 3)


def test_a_station_where_trips_call_is_a_stop(read):
    schedule = read("rail 1  S 08:00  X 08:10", stops=STOPS)
    assert (trips_on(schedule), schedule.stop_count) == (["S 08:00 X 08:10"], 4)


@pytest.mark.parametrize("position", [",", "0,0", "141.0,-8.6"])
def test_a_stop_without_a_position_takes_its_stations_or_is_passed_by(read, position):
    schedule = read("rail 1  P3 08:00  Y 08:05  X 08:10", stops=f"{STOPS}P3,,{position},0,S\nY,,{position},0,")
    assert trips_on(schedule) == ["P3 08:00 X 08:10"]
    assert schedule.locations.filter(id="P3").select("lat", "lon").row(0) == (41.0, -8.6)
    assert found(schedule.report, "without valid coordinates") == ("skipped", "stops.txt", 1, 7)


def test_transfer_types_become_directed_rules(read):
    schedule = read(TIMETABLE, stops=STOPS, transfers=TRANSFERS + "P1,P2,1\nP1,X,2,300\nX,X,2,120\nX,P1,3\nX,P2,0,500")
    assert rules_of(schedule) == {"P1>P2": 0, "P1>X": 300, "X>X": 120, "X>P1": "forbidden", "X>P2": 500}
    assert paths_of(schedule) == {"P1>X": 300, "X>P2": 500}


def test_a_footpath_is_never_quicker_than_the_straight_line(read):
    schedule = read(TIMETABLE, stops=STOPS, transfers=TRANSFERS + "P1,X,2,0")
    assert (rules_of(schedule), paths_of(schedule)) == ({"P1>X": 0}, {"P1>X": 178})


def test_a_stations_rule_covers_its_platforms_unless_a_row_is_more_specific(read):
    schedule = read(TIMETABLE, stops=STOPS, transfers=TRANSFERS + "P1,P1,2,30\nS,S,2,240\nP1,S,3\nP2,P2,0")
    assert rules_of(schedule) == {"P1>P1": 30, "P1>P2": "forbidden", "P2>P1": 240}
    assert paths_of(schedule) == {"P2>P1": 240}


def test_between_equally_specific_rows_the_stricter_holds(read):
    schedule = read(TIMETABLE, stops=STOPS, transfers=TRANSFERS + "X,X,2,60\nX,X,2,90\nX,X,1\nX,P1,3\nX,P1,2,900")
    assert rules_of(schedule) == {"X>X": 90, "X>P1": "forbidden"}


@pytest.mark.parametrize(
    ("row", "reason"),
    [("X,Y,3", "unknown stop"), ("X,X,2,", "without a time"), ("X,X,7", "unknown type"), ("E,X,3", "neither a stop")],
)
def test_a_transfer_that_cannot_be_used_is_reported(read, row, reason):
    schedule = read(TIMETABLE, stops=ENTRANCE, transfers=TRANSFERS + row)
    assert rules_of(schedule) == {}
    assert found(schedule.report, reason) == ("skipped", "transfers.txt", 1, 2)


def test_pathways_replace_the_platforms_own_way_to_the_street(read):
    schedule = read(TIMETABLE, stops=ENTRANCE, pathways=PATHWAYS + "E,N,1,40,999\nN,P1,0,,25\nP1,E,0\nN,Zone,1,,,-50")
    assert paths_of(schedule) == {
        **{"E>N": 40, "N>E": 40, "N>P1": 20, "P1>E": 45},
        **{"N>Zone": 30, "Zone>N": 30, "Zone>P2": 0, "P2>Zone": 0},
    }
    assert on_street(schedule) == {"E", "X"}


def test_a_platform_is_not_locked_in_by_incomplete_pathways(read):
    schedule = read(TIMETABLE, stops=ENTRANCE, pathways=PATHWAYS + "E,P1,0,40")
    assert on_street(schedule) == {"E", "P1", "P2", "X"}
    assert found(schedule.report, "do not lead to and from") == ("repaired", "stops.txt", 1, 3)


def test_without_pathways_an_entrance_leads_straight_to_each_platform(read):
    schedule = read(TIMETABLE, stops=ENTRANCE)
    assert paths_of(schedule) == {"E>P1": 45, "P1>E": 45, "E>P2": 54, "P2>E": 54}
    assert on_street(schedule) == {"E", "P1", "P2", "X"}

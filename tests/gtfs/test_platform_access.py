"""How platforms are reached. P1 and P2 are 9 s apart, and the entrance E is 45 s from P1 and 54 s from P2."""

import pytest

from tests.support.feeds import write_feed
from tripod.gtfs.findings import Findings
from tripod.gtfs.package import open_package
from tripod.gtfs.pathways import read_pathways
from tripod.gtfs.source import Source
from tripod.gtfs.stops import read_locations

ROWS = {
    "S": "41.0002,-8.6,1,",
    "P1": "41.0,-8.6,0,S",
    "P2": "41.0001,-8.6,0,S",
    "E": "40.9995,-8.6,2,S",
    "F": "41.0006,-8.6,2,S",
    "Front": "41.001,-8.6,4,P1",
    "Rear": "40.999,-8.6,4,P1",
    "Left": ",,4,P1",
    "Right": ",,4,P1",
}
STOPS = "stop_id,stop_lat,stop_lon,location_type,parent_station,stop_access,wheelchair_boarding\n"
PATHWAYS = "from_stop_id,to_stop_id,pathway_mode,is_bidirectional,traversal_time,stair_count,max_slope,min_width\n"


class Station:
    """`locations` names rows of ROWS, each with any further cells, as in `P1,0`."""

    def __init__(self, folder, locations, pathways="", wheelchair=False):
        rows = [f"{name},{ROWS[name]},{rest}" for name, _, rest in (word.partition(",") for word in locations.split())]
        self.read(folder, STOPS + "\n".join(rows), pathways, wheelchair)

    def read(self, folder, stops, pathways, wheelchair):
        feed = write_feed(folder / "town.zip", stops=stops, pathways=PATHWAYS + pathways.replace(" ", "\n"))
        with open_package(feed) as members:
            source = Source(feed, members, Findings("town"), lambda _: None)
            self.locations = read_locations(source)
            paths, on_street = read_pathways(source, self.locations, 1.25, wheelchair)
        ids = self.locations["id"].to_list()
        self.paths = {f"{ids[start]}>{ids[end]}": seconds for start, end, seconds in paths.rows()}
        self.on_street = set(self.locations["id"].filter(on_street))
        self.report = source.findings.report()

    def reported(self, words):
        return [(entry["file"], entry["count"]) for entry in self.report if words in entry["message"]]


@pytest.fixture
def station(tmp_path):
    return lambda *rows, **options: Station(tmp_path, *rows, **options)


def both_ways(text):
    """From "A>B=30 B>C=5"."""
    ways = [(*pair.split(">"), int(seconds)) for pair, seconds in (word.split("=") for word in text.split())]
    return {f"{a}>{b}": seconds for one, other, seconds in ways for a, b in ((one, other), (other, one))}


def test_stop_access_says_which_platforms_are_reached_through_the_entrance(station):
    central = station("S P1,0 P2,1 E")
    assert (central.paths, central.on_street) == (both_ways("E>P1=45"), {"E", "P2"})


def test_without_an_entrance_such_a_platform_is_reached_from_the_station_itself(station):
    central = station("S P1,0 P2")
    assert (central.paths, central.on_street) == (both_ways("S>P1=18"), {"S", "P2"})


def test_a_platform_that_is_open_to_the_street_stays_so_whatever_its_pathways(station):
    assert station("S P1,0 P2,1 E", "E,P1,1,1,90 E,P2,1,1,90").on_street == {"E", "P2"}


def test_a_gated_platform_that_the_pathways_forgot_is_reached_from_the_entrance(station):
    central = station("S P1 P2,0 E", "E,P1,1,1,90")
    assert (central.paths, central.on_street) == (both_ways("E>P1=90 E>P2=54"), {"E"})


def test_boarding_areas_are_as_far_from_their_platform_as_they_lie(station):
    central = station("S P1 E F Front Rear", "F,Front,1,1,20 E,Rear,1,1,20")
    assert central.paths == both_ways("F>Front=20 E>Rear=20 Front>P1=89 Rear>P1=89")


def test_a_pathway_between_boarding_areas_without_positions_holds(station):
    central = station("S P1 E Left Right", "E,Left,1,1,20 Left,Right,1,1,300")
    assert central.paths == both_ways("E>Left=20 Left>Right=300 Left>P1=150 Right>P1=150")


def test_without_entrances_platforms_lie_so_far_from_the_street_that_their_pathway_holds(station):
    central = station("S P1 P2", "P1,P2,2,1,309")
    assert (central.paths, central.on_street) == (both_ways("P1>P2=309 P1>P1=150 P2>P2=150"), {"P1", "P2"})
    assert station("S P1,0 P2,0", "P1,P2,2,1,309").paths == both_ways("P1>P2=309 P1>S=168 P2>S=159")
    assert station("S P1 P2", "P1,P2,1,1,5").paths == both_ways("P1>P2=5")


@pytest.mark.parametrize(
    ("mode", "value", "two_way", "reported"),
    [(1, "false", 0, 0), (1, "TRUE", 1, 0), (1, "0.0", 0, 0), (1, "both", 1, 1), (1, "", 1, 1), (7, "", 0, 1)],
)
def test_a_direction_is_read_or_reported(station, mode, value, two_way, reported):
    central = station("S P1 E", f"P1,E,{mode},{value},30")
    assert ("E>P1" in central.paths) == two_way
    assert central.reported("unknown direction") == [("pathways.txt", 1)] * reported


def test_other_values_that_cannot_be_read_are_reported_under_their_file(station):
    central = station("S P1,gate,maybe E", "E,P1,lift,1,slow,many,steep,wide")
    assert central.reported("cannot be read") == [("stops.txt", 1)] * 2 + [("pathways.txt", 1)] * 5


def test_wheelchair_boarding_is_inherited_unless_it_is_given(station):
    locations = station("S,,2 P1 P2,,1 E,,0 Front").locations
    assert dict(locations["id", "wheelchair_boarding"].rows()) == {"S": 2, "P1": 2, "P2": 1, "E": 2, "Front": 2}


@pytest.mark.parametrize(
    ("way", "usable"),
    [
        *[(way, True) for way in ["1,1,30", "3,1,30", "5,1,30,40", "6,1,30", ",1,30", "1,1,30,0,0.083,0.9"]],
        *[(way, False) for way in ["2,1,30", "4,1,30", "1,1,30,-3", "1,1,30,,-0.12", "6,1,30,,,0.5"]],
    ],
)
def test_a_wheelchair_reaches_a_platform_by_a_pathway_that_suits_it_or_not_at_all(station, way, usable):
    central = station("S P1 E", f"E,P1,{way}", wheelchair=True)
    assert (central.paths, central.on_street) == (both_ways("E>P1=30") if usable else {}, {"E"})
    assert central.reported("without an accessible way") == [("stops.txt", 1)] * (not usable)


def test_a_wheelchair_takes_the_accessible_entrance(station):
    central = station("S P1 E,,2 F", "E,P1,1,1,30 F,P1,5,1,200", wheelchair=True)
    assert (central.paths, central.on_street) == (both_ways("F>P1=200"), {"F"})
    assert station("S P1 E,,2 F", "E,P1,1,1,30").on_street == {"E", "F"}


@pytest.mark.parametrize(
    ("locations", "pathways", "on_street"),
    [
        ("S P1 E", "E,P1,4,0,30", {"E"}),
        ("S P1 E,,2", "", set()),
        ("S P1,,1 E,,2", "", {"P1"}),
        ("S P1 P2,,1", "P1,P2,2,1,60", {"P2"}),
        ("S P1 P2", "P1,P2,5,1,60", {"P1", "P2"}),
    ],
    ids=["an escalator down", "a shut entrance", "marked accessible", "stairs and no entrance", "a lift"],
)
def test_a_platform_behind_stairs_gets_no_straight_link_for_wheelchairs(station, locations, pathways, on_street):
    assert station(locations, pathways, wheelchair=True).on_street == on_street
    assert "P1" in station(locations, pathways).on_street


def test_the_ways_in_a_huge_station_grow_with_its_size_and_not_with_its_square(station, tmp_path):
    central = station("S")
    rows = [f"{kind}-{n},41.{n:05},-8.6,{kind},S" for kind in (0, 2) for n in range(3000)]
    central.read(tmp_path, STOPS + "\n".join(["S,41,-8.6,1", *rows]), "", False)
    assert len(central.paths) == 2 * len(rows)
    assert (central.paths["2-7>S"], central.paths["S>0-9"]) == (7, 9)

import zipfile

import pytest

from tests.support.feeds import write_files
from tests.support.full_feed import FULL_FEED, contents
from tests.support.imports import found, trips_on
from tests.support.resaving import RESAVED
from tripod.core.errors import TripodError
from tripod.gtfs.schedule import read_schedule


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    return read_schedule([write_files(tmp_path_factory.mktemp("plain") / "feed.zip", FULL_FEED)])


def test_ids_and_names_stay_text(plain):
    assert plain.locations["id"].to_list() == ["007", "B", "C", "E", "S"]
    assert plain.locations["name"].to_list() == ["São Bento", "Bolhão, Mercado", "Campanhã", "Entrada", "Estação"]


@pytest.mark.parametrize("way", RESAVED)
def test_every_table_reads_the_same_however_it_was_saved(plain, tmp_path, way):
    files = {name: RESAVED[way](text) for name, text in FULL_FEED.items()}
    assert contents(read_schedule([write_files(tmp_path / "feed.zip", files)])) == contents(plain)


def test_rows_may_come_in_any_order(plain, tmp_path):
    tables = {name: text.splitlines() for name, text in FULL_FEED.items()}
    files = {name: "\n".join([header, *reversed(rows)]) for name, (header, *rows) in tables.items()}
    assert contents(read_schedule([write_files(tmp_path / "feed.zip", files)])) == contents(plain)


@pytest.mark.parametrize("package", ["feed.zip", "feed"])
@pytest.mark.parametrize("rename", [str, "export/gtfs/{}".format, str.upper, "{}.csv".format])
def test_tables_are_found_in_a_zip_or_folder_at_any_depth(plain, tmp_path, package, rename):
    files = {rename(name): text for name, text in FULL_FEED.items()}
    litter = {"__MACOSX/stop_times.txt": b"\0\5\26\7", "._stops.txt": b"\0\5\26\7"}
    assert contents(read_schedule([write_files(tmp_path / package, files | litter)])) == contents(plain)


def test_a_guessed_code_page_is_reported(read):
    stops = "stop_id,stop_name,stop_lat,stop_lon\nA,A,41,-8\nB,{},41,-8.1"
    western = read("bus 1  A 08:00  B 08:10", stops=stops.format("Olsøya").encode("cp1252"))
    assert found(western.report, "Windows-1252") == ("repaired", "stops.txt", 1, 3)
    russian = read("bus 1  A 08:00  B 08:10", stops=stops.format("Вокзал").encode("cp1251"))
    assert found(russian.report, "unknown code page") == ("repaired", "stops.txt", 1, 3)


def test_a_table_that_routing_does_not_need_may_be_broken_or_empty(read):
    schedule = read("bus 1  A 08:00  B 08:10", shapes="<html>Not found</html>", transfers=b"", frequencies=b"\r\n")
    assert trips_on(schedule) == ["A 08:00 B 08:10"]
    assert found(schedule.report, "cannot be read") == ("skipped", "shapes.txt", 1, None)
    empty = {finding["file"] for finding in schedule.report if "is empty" in finding["message"]}
    assert empty == {"transfers.txt", "frequencies.txt"}


@pytest.mark.parametrize(
    ("tables", "cause"),
    [
        ({"stop_times": None}, "has no stop_times.txt"),
        ({"stops": None}, "has no stops.txt"),
        ({"calendar": None}, "has no calendar.txt or calendar_dates.txt"),
        ({"stops": "stop_id,stop_lat\nA,41"}, "stops.txt in town.zip has no column stop_lon"),
        ({"stops": "stop_id,Stop ID,stop_lat,stop_lon\nA,B,41,8"}, "two columns for stop_id"),
        ({"zone": "PST"}, "unknown time zone 'PST'"),
        ({"trips": "route_id,service_id,trip_id\n1,daily,x"}, r"2 rows of trips that are not in trips.txt \(line 2"),
        ({"calendar": None, "calendar_dates": "service_id,date,exception_type\ndaily,03/04/2023,1"}, "YYYYMMDD"),
    ],
)
def test_a_feed_with_nothing_to_route_is_refused_with_the_cause(read, tables, cause):
    with pytest.raises(TripodError, match=cause) as refusal:
        read("bus 1  A 08:00  B 08:10", **tables)
    assert refusal.value.status == "invalid_feed"


def test_a_missing_feed_has_its_own_status(tmp_path):
    with pytest.raises(TripodError, match="There is no feed at") as refusal:
        read_schedule([tmp_path / "absent.zip"])
    assert refusal.value.status == "feed_not_found"


@pytest.mark.parametrize("damage", [lambda data: data[:-200], lambda data: data[:50] + bytes(20) + data[70:]])
def test_a_damaged_zip_is_refused(tmp_path, damage):
    path = write_files(tmp_path / "feed.zip", FULL_FEED)
    path.write_bytes(damage(path.read_bytes()))
    with pytest.raises(TripodError, match=r"Cannot read .*feed.zip"):
        read_schedule([path])


def test_a_zip_of_feeds_is_not_guessed_at(tmp_path):
    folders = {f"{mode}/{name}": text for mode in ("bus", "rail") for name, text in FULL_FEED.items()}
    with pytest.raises(TripodError, match="several feeds, such as 'bus' and 'rail'"):
        read_schedule([write_files(tmp_path / "folders.zip", folders)])
    with pytest.raises(TripodError, match=r"such as 'bus.zip'"):
        read_schedule([write_files(tmp_path / "zips.zip", {"bus.zip": b"PK"})])


def test_a_packing_method_that_cannot_be_bounded_is_refused(tmp_path):
    with zipfile.ZipFile(tmp_path / "feed.zip", "w", zipfile.ZIP_BZIP2) as archive:
        for name, text in FULL_FEED.items():
            archive.writestr(name, text)
    with pytest.raises(TripodError, match="other than Deflate"):
        read_schedule([tmp_path / "feed.zip"])

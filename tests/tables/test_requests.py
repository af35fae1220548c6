import datetime as dt
import io
import json

import pandas as pd
import polars as pl
import pytest
from hypothesis import given, settings

from tests.support.resaving import RESAVED, mangled, spliced
from tripod.core.errors import TripodError
from tripod.tables import sources
from tripod.tables.formats import frames
from tripod.tables.places import read_places
from tripod.tables.requests import read_requests
from tripod.tables.times import parse_times

REQUESTS = """\
id,from_lat,from_lon,from_stop,to_lat,to_lon,to_stop,depart,arrive,algorithm,max_trips,trip_slack
São João,41.1456,-8.6105,,41.183,-8.69,,2023-09-11T08:00:00,,mctb,3,1.5
"a, b",,,007,41.15,-8.61,,,2023-09-11T17:30:00,,,
007,41.2,-8.5,,,,HSJ1,2023-09-11T23:05:00,,,,
"""
FRAME = pl.read_csv(io.StringIO(REQUESTS), schema_overrides={"from_stop": pl.String})
HEADER = "from_lat,from_lon,from_stop,to_stop,depart,arrive,max_trips\n"


def filled(source, read=read_requests):
    rows = pl.concat(read(source)).to_dicts()
    return [{name: value for name, value in row.items() if value is not None} for row in rows]


EXPECTED = [{name: value for name, value in row.items() if value is not None} for row in FRAME.to_dicts()]


@pytest.mark.parametrize("way", RESAVED)
def test_a_file_reads_the_same_however_it_was_saved(saved, way):
    assert filled(saved(RESAVED[way](REQUESTS))) == EXPECTED


def test_every_format_reads_the_same(saved, tmp_path):
    typed = FRAME.with_columns(pl.col("depart", "arrive").str.to_datetime())
    typed.write_parquet(tmp_path / "requests [1].parquet")
    from_pandas = pd.read_csv(io.StringIO(REQUESTS), dtype={"from_stop": str}, parse_dates=["depart", "arrive"])
    lines = "\n".join(map(json.dumps, pd.DataFrame(FRAME.to_dicts()).to_dict("records")))
    for source in (
        *(FRAME, typed, typed.lazy(), from_pandas, tmp_path / "requests [1].parquet"),
        *(saved(FRAME.write_ndjson(), "a.jsonl"), saved(lines.encode("utf-16"), "b.txt")),
    ):
        assert filled(source) == EXPECTED
        assert 2 <= sources.count_rows(source) <= 3


def test_other_names_and_request_messages_are_understood(saved):
    expected = [{"id": "1", "from_lat": 41.1, "from_lon": -8.6, "to_stop": "7", "depart": "now"}]
    assert filled(saved("Origin Latitude,fromLng,to_stop_id,Depart,note\n41.1,-8.6,7,now,x")) == expected
    assert (
        filled(saved('{"origin": {"lat": 41.1, "lon": -8.6}, "destination": {"stop": 7}, "depart": "now"}')) == expected
    )
    assert filled(saved(HEADER + "41.1,-8.6,NA,7,now,NA,NA")) == expected
    assert (
        filled(pd.DataFrame({"from_lat": [41.1], "from_lon": [-8.6], "to_stop": [7.0], "depart": ["now"]})) == expected
    )


def test_zoned_times_keep_their_instant():
    moment = dt.datetime.fromisoformat("2023-10-29T01:30+00:00")
    columns = {"from_stop": ["A"], "to_stop": ["B"]}
    for frame in (
        pl.DataFrame(columns).with_columns(depart=pl.lit(moment).dt.convert_time_zone("Europe/Lisbon")),
        pd.DataFrame(columns | {"depart": [pd.Timestamp(moment).tz_convert("Asia/Kolkata")]}),
    ):
        assert parse_times(next(read_requests(frame))["depart"], "Europe/Lisbon").row(0) == (moment.timestamp(), None)


@pytest.mark.parametrize(
    ("row", "problem"),
    [
        ("north,-8.6,,B,t,,", "from_lat is 'north'; write degrees"),
        ("41.1,,,B,t,,", "lacks a place; fill in from_lat and from_lon, or from_stop"),
        ("41.1,-8.6,A,B,t,,", "but not both"),
        ("-122.4,37.8,,B,t,,", "are from_lat and from_lon swapped?"),
        ("4555000,532000,,B,t,,", "not on Earth"),
        (",,A,B,t,t,", "both depart and arrive"),
        (",,A,B,,,", "has no time"),
        (",,A,B,t,,2.5", "max_trips is '2.5'"),
        ("41,1,-8,6,,B,t,,3", "Line 3 has more cells than the header"),
        (f",,{'A' * 1001},B,t,,", "from_stop has over 1,000 characters"),
    ],
)
def test_a_bad_row_gets_its_problem_and_the_rest_go_on(saved, row, problem):
    before, bad, after = pl.concat(read_requests(saved(f"{HEADER},,A,B,t\n{row}\n,,A,B,t")))["problem"]
    assert (before, after) == (None, None)
    assert problem in bad


def test_a_broken_json_line_spoils_no_other(saved):
    good = '{"from_stop": "A", "to_stop": "B", "depart": "t"}'
    rows = filled(saved(f'{good}\n{{"from_stop": \n\n[1]\n{good}'))
    assert [row.get("problem", "")[:10] for row in rows] == ["", "Line 2 is ", "Line 4 is ", ""]
    assert [row.get("problem", "")[:10] for row in filled(saved(f"// exported\n{good}\n"))] == ["Line 1 is ", ""]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "has no named columns"),
        ("from_lat,to_stop,depart\n1,A,t", "needs the columns from_lat and from_lon, or from_stop, but has 'from_lat'"),
        ("from_stop,to_stop,time", "needs the column depart, or arrive"),
        ("from_lat,from_lon,from_lng,to_stop,depart", "two columns for from_lon"),
        ("from_stop,to_stop,depart\nВокзал,B,t\n".encode("cp1251"), "at line 2, .* save it as UTF-8"),  # noqa: RUF001
        (b"PK\x03\x04...", "save the table in it as CSV"),
        (b"PAR1 cut short", "Cannot read"),
        ('[{"from_stop": "A"}]', "JSON array"),
    ],
)
def test_a_file_that_cannot_be_read_is_refused_before_any_row(saved, content, cause):
    with pytest.raises(TripodError, match=cause) as refusal:
        read_requests(saved(content))
    assert refusal.value.status == "invalid_file"


def test_a_missing_file_has_its_own_status(tmp_path):
    with pytest.raises(TripodError, match="There is no file") as refusal:
        read_requests(tmp_path / "absent.csv")
    assert refusal.value.status == "file_not_found"


def test_a_table_without_rows_gives_one_empty_frame_with_every_column(saved):
    for source in (saved(HEADER), FRAME.clear(), pd.DataFrame(columns=FRAME.columns)):
        [frame] = read_requests(source)
        assert (frame.height, frame.schema) == (0, next(read_requests(FRAME)).schema)


@pytest.mark.parametrize("write", ["write_csv", "write_parquet", "write_ndjson"])
def test_long_files_come_in_order_and_in_chunks(tmp_path, monkeypatch, write):
    monkeypatch.setattr(frames, "SLICE_ROWS", 300)
    monkeypatch.setattr(sources, "TEXT_BLOCK_BYTES", 3000)
    getattr(pl.select(from_stop=pl.int_range(1, 1001), to_stop=0, depart=pl.lit("t")), write)(tmp_path / "requests")
    parts = list(read_requests(tmp_path / "requests", chunk_rows=128))
    assert max(map(len, parts)) <= 128
    assert pl.concat(parts).select("id", "from_stop").rows() == [(str(n), str(n)) for n in range(1, 1001)]


def test_places_are_coordinates_or_stops(saved):
    assert filled(saved("ID;Latitude;Lng;Stop\nhome;41,1;-8,6;\n;;;007"), read_places) == [
        {"id": "home", "lat": 41.1, "lon": -8.6},
        {"id": "2", "stop": "007"},
    ]
    assert filled(saved("Stops to try\nstop\nA"), read_places) == [{"id": "1", "stop": "A"}]


@settings(max_examples=150)
@given(mangled(REQUESTS) | spliced(FRAME.write_ndjson().encode()))
def test_a_mangled_file_is_refused_or_each_row_is_complete_or_has_a_problem(tmp_path_factory, content):
    path = tmp_path_factory.getbasetemp() / "mangled"
    path.write_bytes(content)
    try:
        fine = pl.concat(read_requests(path)).filter(pl.col("problem").is_null())
    except TripodError:
        return
    times = parse_times(fine["depart"].fill_null(fine["arrive"]), "Europe/Lisbon")
    assert (times["seconds"].is_null() != times["problem"].is_null()).all()
    for end in ("from", "to"):
        on_earth = (fine[f"{end}_lat"].abs() <= 90) & (fine[f"{end}_lon"].abs() <= 180)
        assert (on_earth.fill_null(False) != fine[f"{end}_stop"].is_not_null()).all()


def test_switches_are_read_as_people_type_them(saved):
    cells = ["TRUE,no,bike", " Yes ,0,", "1.0,FALSCH,NA", ",,", "maybe,,"]
    text = "from_stop,to_stop,depart,Live,shortlist,profile\n" + "".join(f"A,B,t,{row}\n" for row in cells)
    assert pl.concat(read_requests(saved(text))).select("live", "shortlist", "profile", "problem").rows() == [
        (True, False, "bike", None),
        (True, False, None, None),
        (True, False, None, None),
        (None, None, None, None),
        (None, None, None, "live is 'maybe'; write true or false."),
    ]

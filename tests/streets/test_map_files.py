import bz2
import gzip
import pickle

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.maps import at, map_elements, map_xml, positions, write_map
from tripod.core.errors import TripodError
from tripod.streets.model import DEFAULT_SPEED_KMH
from tripod.streets.polylines import to_degrees
from tripod.streets.reading.access import passage
from tripod.streets.reading.barriers import right_to_pass
from tripod.streets.reading.levels import level_handicap
from tripod.streets.reading.tags import Right

RULED_KEYS = ["access", "foot", "bicycle", "oneway", "conveying", "incline", "kerb", "kerb:height", "level", "layer"]
RELATION = '<relation id="1"><member type="way" ref="1" role=""><nd lat="50" lon="8"/></member></relation>'
CORNER = """
    highway=residential  0,0 100,0 200,0
    highway=footway      200,0 200,300
"""


def same_streets(one, other):
    return pickle.dumps(one.streets) == pickle.dumps(other.streets)


@pytest.mark.parametrize("name", ["city.osm.pbf", "city.osm", "city.osm.gz"])
def test_every_format_gives_the_same_streets_whatever_the_file_is_called(build, tmp_path, name):
    path = write_map(tmp_path / name, CORNER)
    assert build(path).seconds((0, 0), (200, 300)) == 500
    assert same_streets(build(path.rename(tmp_path / "download [1]")), build(CORNER))


def test_bzip2_is_read(build, tmp_path):
    path = write_map(tmp_path / "city.osm.bz2", CORNER)
    path.write_bytes(bz2.compress(path.read_bytes()))
    assert same_streets(build(path), build(CORNER))


def test_ways_may_come_before_their_nodes_and_in_any_order(build, tmp_path):
    nodes, ways = map_elements(CORNER)
    (path := tmp_path / "overpass.osm").write_text(map_xml(*ways[::-1], *nodes[::-1]))
    assert same_streets(build(path), build(CORNER))


def test_nodes_drawn_in_an_editor_have_negative_ids(build, tmp_path):
    nodes, ways = map_elements(CORNER, first_id=-2)
    (path := tmp_path / "edited.osm").write_text(map_xml(*nodes, *ways))
    assert build(path).seconds((0, 0), (200, 300)) == 500


@pytest.mark.parametrize("name", ["edited.osm", "edited.osm.gz"])
@pytest.mark.parametrize("mark", ["action='delete'", 'action="delete"', 'visible="false"'])
def test_what_an_editor_saved_as_deleted_is_gone(build, tmp_path, monkeypatch, mark, name):
    monkeypatch.setattr("tripod.streets.reading.deleted.BLOCK_BYTES", 7)
    nodes, ways = map_elements(CORNER + "highway=path 0,0 200,300\nbarrier=wall 100,0")
    ways = [ways[0].replace("<way", "<way action='modify'"), ways[1], ways[2].replace("<way", f"<way\n{mark}")]
    xml = map_xml(nodes[0], nodes[1].replace("<node", f"<node {mark}"), *nodes[2:], *ways).encode()
    (path := tmp_path / name).write_bytes(gzip.compress(xml) if name.endswith("gz") else xml)
    assert build(path).seconds((0, 0), (200, 300)) == 500
    assert build(path).reported("saved as deleted") == 2


def overpass_geometry(with_ids, *relations):
    points = [(0, 0), (100, 0), (200, 0), (200, 300)]
    nds = ['<nd {} lat="{}" lon="{}"/>'.format(f'ref="{n}"' * with_ids, *at(*xy)) for n, xy in enumerate(points, 1)]
    bounds = '<bounds minlat="50" minlon="8" maxlat="51" maxlon="9"/>'
    return map_xml(
        '<note>From Overpass</note><meta osm_base="2024-01-01T00:00:00Z"/>',
        f'<way id="1">{bounds}{"".join(nds[:3])}<tag k="highway" v="residential"/></way>',
        f'<way id="2">{bounds}{"".join(nds[2:])}<tag k="highway" v="footway"/></way>',
        *relations,
    )


def test_overpass_may_write_the_coordinates_into_the_ways(build, tmp_path):
    (path := tmp_path / "export.osm").write_text(overpass_geometry(with_ids=True))
    assert same_streets(build(path), build(CORNER))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (overpass_geometry(False), "no node ids"),
        (overpass_geometry(True, RELATION), "out geom"),
        ('{"elements": []}', "JSON"),
    ],
    ids=["no ids", "relations", "JSON"],
)
def test_a_download_that_cannot_be_routed_is_refused_with_the_cause(build, tmp_path, text, cause):
    (path := tmp_path / "export.osm").write_text(text)
    with pytest.raises(TripodError, match=cause):
        build(path)


@given(st.dictionaries(st.sampled_from(RULED_KEYS), st.text("0123456789.,;-% °cmnoyesé中", max_size=8), max_size=5))
@settings(max_examples=300)
def test_any_value_of_any_tag_is_judged(tags):
    for mode in DEFAULT_SPEED_KMH:
        rule = passage({"highway": "footway"} | tags, mode)
        assert rule is None or rule.direction in (-1, 0, 1)
        assert right_to_pass(tags, mode) in Right
    assert 0 <= level_handicap(tags) <= 100


def test_a_way_is_cut_at_a_missing_node(build):
    city = build("""
        highway=residential  0,0 100,0 ? 200,0 300,0
        highway=residential  0,0 0,100 300,100 300,0
    """)
    assert city.seconds((100, 0), (200, 0)) == 700
    assert city.reported("node is missing") == 1


def test_a_bridge_does_not_join_the_street_below_it(build):
    city = build("""
        highway=residential            0,0 100,0 200,0 200,100 100,100
        highway=footway bridge=yes     100,100 100,0' 100,-100
    """)
    assert city.seconds((0, 0), (100, -100)) == 600


def test_a_square_that_is_mapped_as_a_relation_is_walkable(build, tmp_path):
    nodes, ways = map_elements("""
        highway=residential  0,0 100,0
        note=outline         100,0 200,0 200,100 100,100 100,0
        highway=residential  200,100 300,100
    """)
    tags = '<tag k="name" v="Square, foot=no"/><tag k="type" v="multipolygon"/><tag k="highway" v="pedestrian"/>'
    square = f'<relation id="1"><member type="way" ref="2" role="outer"/>{tags}</relation>'
    (path := tmp_path / "square.osm").write_text(map_xml(*nodes, *ways, square))
    assert build(path).seconds((0, 0), (300, 100)) == 400


def test_a_river_is_kept_for_drawing_and_is_no_street(build):
    city = build(CORNER + "waterway=river  0,0 100,150 ? 150,200 200,300")
    rivers = city.streets.rivers
    points = positions(zip(to_degrees(rivers.point_lon), to_degrees(rivers.point_lat), strict=True))
    assert (rivers.line_first_point.tolist(), points) == ([0, 2, 4], [(0, 0), (100, 150), (150, 200), (200, 300)])
    assert city.seconds((0, 0), (200, 300)) == 500


def test_a_missing_map_is_named(build, tmp_path):
    with pytest.raises(TripodError, match=r"nowhere\.osm\.pbf cannot be opened") as refusal:
        build(tmp_path / "nowhere.osm.pbf")
    assert refusal.value.status == "map_not_found"


@pytest.mark.parametrize("name", ["city.osm.pbf", "city.osm", "city.osm.gz"])
@pytest.mark.parametrize(
    "damage",
    [lambda data: b"", lambda data: data[: len(data) * 2 // 3], lambda data: b"<html>Not found</html>"],
    ids=["empty", "cut short", "a web page"],
)
def test_a_broken_map_is_refused_in_a_sentence(build, tmp_path, name, damage):
    path = write_map(tmp_path / name, CORNER)
    path.write_bytes(damage(path.read_bytes()))
    with pytest.raises(TripodError, match=name) as refusal:
        build(path)
    assert refusal.value.status == "invalid_map"


@pytest.mark.parametrize("text", ["highway=motorway 0,0 100,0", "building=yes 0,0 100,0", "highway=path ? ?"])
def test_a_map_without_usable_streets_is_refused(build, text):
    with pytest.raises(TripodError, match="no streets for walkers"):
        build(text)

from tests.support.maps import map_elements, map_xml, positions
from tripod.streets.model import PLACE_NAMES


def named(city):
    assert city.names.schema == PLACE_NAMES
    places = positions(city.names.select("lon", "lat").rows())
    return [(*row, place) for row, place in zip(city.names.select("name", "kind").rows(), places, strict=True)]


def test_a_street_is_one_row_in_each_neighbourhood_that_has_it(build):
    city = build("""
        highway=residential name=High_Street   0,0 200,0
        highway=tertiary name=High_Street      200,0 400,0
        highway=residential                    400,0 5000,0
        highway=residential name=High_Street   5000,0 5000,200 5000,400
    """)
    assert named(city) == [("High Street", "street", (200, 0)), ("High Street", "street", (5000, 200))]


def test_notable_places_are_named_in_any_script_and_others_are_not(build):
    city = build("""
        highway=residential                       0,0 100,0
        amenity=place_of_worship name=浅草寺,_100%  50,50
        leisure=park name=Jardim_da_Estação       0,100 100,100 100,200 0,200 0,100
        amenity=bench name=Bench                  10,10
        highway=bus_stop name=Stop                20,10
        amenity=hospital                          30,10
    """)
    assert named(city) == [("Jardim da Estação", "park", (50, 150)), ("浅草寺, 100%", "place of worship", (50, 50))]


def test_a_place_that_is_mapped_as_a_relation_is_named(build, tmp_path):
    nodes, ways = map_elements("highway=residential 0,0 100,0\nnote=outline 0,100 100,100 100,200 0,200 0,100")
    tags = '<tag k="name" v="College"/><tag k="type" v="multipolygon"/><tag k="amenity" v="university"/>'
    campus = f'<relation id="1"><member type="way" ref="2" role="outer"/>{tags}</relation>'
    (path := tmp_path / "campus.osm").write_text(map_xml(*nodes, *ways, campus))
    assert named(build(path)) == [("College", "university", (50, 150))]


def test_without_names_or_a_map_the_table_is_empty(build):
    assert named(build("highway=path 0,0 100,0")) == named(build(None, [(0, 0)])) == []

"""Each case tags a 100 m way that cuts a corner off a 500 m street."""

import pytest

OPEN, CLOSED = (100, 100), (500, 500)
ALONG, AGAINST = (100, 500), (500, 100)
RIDDEN, PUSHED, AROUND = 20, 80, 100  # seconds at 18 km/h, with the bicycle pushed at 4.5


@pytest.fixture
def there_and_back(build):
    def there_and_back(tags, node="", **options):
        ways = f"highway=residential 0,0 0,200 100,200 100,0\n{tags} 0,0 50,0 100,0\n{node} 50,0"
        city = build(ways, [(0, 0), (100, 0)], **options)
        return city.seconds(0, 1), city.seconds(1, 0)

    return there_and_back


@pytest.mark.parametrize(
    ("tags", "expected"),
    [
        ("highway=cycleway", OPEN),
        ("highway=steps", OPEN),
        ("highway=pedestrian area=yes", OPEN),
        ("highway=trunk", OPEN),
        ("railway=platform", OPEN),
        ("public_transport=platform", OPEN),
        ("highway=residential oneway=yes", OPEN),
        ("highway=service access=private foot=yes", OPEN),
        ("highway=service access=destination", OPEN),
        ("highway=track access=agricultural;forestry foot=permissive", OPEN),
        ("highway=motorway foot=yes", OPEN),
        ("highway=busway sidewalk=both", OPEN),
        ("highway=motorway", CLOSED),
        ("highway=motorway_link access=yes", CLOSED),
        ("highway=trunk motorroad=yes", CLOSED),
        ("highway=cycleway foot=no", CLOSED),
        ("highway=primary foot=use_sidepath", CLOSED),
        ("highway=service access=private", CLOSED),
        ("highway=track access=agricultural;forestry", CLOSED),
        ("highway=construction", CLOSED),
        ("highway=proposed foot=yes", CLOSED),
        ("railway=rail", CLOSED),
        ("man_made=pier", OPEN),
        ("man_made=pier access=private", CLOSED),
        ("man_made=dyke foot=yes", OPEN),
        ("man_made=dyke", CLOSED),
        ("route=ferry name=Ferry foot=yes", CLOSED),
        ("highway=construction foot=yes", OPEN),
        ("highway=raceway foot=yes", OPEN),
        ("highway=service access=no foot=yes", OPEN),
        ("highway=service access=emergency", CLOSED),
        ("highway=service access=restricted", CLOSED),
        ("highway=service access=psv;bus", CLOSED),
        ("highway=service access=private;delivery", CLOSED),
        ("highway=service access=no;unknown", CLOSED),
        ("highway=service access=no foot=unknown", CLOSED),
        ("highway=service access=unknown", OPEN),
        ("highway=service access=delivery;permissive", OPEN),
        ("highway=service motor_vehicle=no vehicle=private", OPEN),
        ("highway=path impassable=yes", CLOSED),
        ("highway=path status=impassable", CLOSED),
        ("highway=path smoothness=impassable", OPEN),
        ("highway=steps conveying=forward", ALONG),
        ("highway=footway conveying=backward", AGAINST),
        ("highway=steps conveying=yes", OPEN),
        ("highway=steps conveying=reversible", OPEN),
        ("highway=steps conveying=yes oneway=-1", AGAINST),
        ("highway=steps oneway=yes oneway:foot=no", OPEN),
        ("highway=corridor oneway=yes", ALONG),
        ("highway=path oneway=yes", OPEN),
        ("highway=footway oneway:foot=yes", ALONG),
        ("highway=footway oneway:foot=-1", AGAINST),
        ("highway=footway foot:backward=no", ALONG),
        ("highway=footway foot:backward=yes", OPEN),
        ("highway=footway foot=no foot:backward=yes", AGAINST),
        ("highway=steps wheelchair=no", OPEN),
    ],
)
def test_walkers(there_and_back, tags, expected):
    assert there_and_back(tags) == expected


@pytest.mark.parametrize(
    ("tags", "expected"),
    [
        ("highway=cycleway foot=no", (RIDDEN, RIDDEN)),
        ("highway=footway bicycle=yes", (RIDDEN, RIDDEN)),
        ("highway=service access=no bicycle=designated", (RIDDEN, RIDDEN)),
        ("highway=residential oneway=yes", (RIDDEN, AROUND)),
        ("highway=residential oneway=-1", (AROUND, RIDDEN)),
        ("highway=residential junction=roundabout", (RIDDEN, AROUND)),
        ("highway=residential junction=roundabout oneway=no", (RIDDEN, RIDDEN)),
        ("highway=residential oneway=yes oneway:bicycle=no", (RIDDEN, RIDDEN)),
        ("highway=residential oneway=yes cycleway=opposite_lane", (RIDDEN, RIDDEN)),
        ("highway=residential oneway=yes cycleway:left=lane cycleway:left:oneway=-1", (RIDDEN, RIDDEN)),
        ("highway=residential oneway=yes cycleway:left=lane", (RIDDEN, AROUND)),
        ("highway=path oneway:bicycle=yes", (RIDDEN, AROUND)),
        ("highway=footway", (PUSHED, PUSHED)),
        ("railway=platform", (PUSHED, PUSHED)),
        ("highway=cycleway bicycle=dismount", (PUSHED, PUSHED)),
        ("highway=service vehicle=no", (PUSHED, PUSHED)),
        ("highway=steps bicycle=yes", (PUSHED, PUSHED)),
        ("highway=steps", (AROUND, AROUND)),
        ("highway=footway bicycle=no", (AROUND, AROUND)),
        ("highway=primary bicycle=use_sidepath", (AROUND, AROUND)),
        ("highway=service access=private", (AROUND, AROUND)),
        ("highway=motorway", (AROUND, AROUND)),
        ("highway=residential oneway=yes bicycle:backward=yes", (RIDDEN, RIDDEN)),
        ("highway=residential oneway=-1 bicycle:forward=designated", (RIDDEN, RIDDEN)),
        ("highway=residential oneway=yes bicycle=yes", (RIDDEN, AROUND)),
        ("highway=residential bicycle:backward=no", (RIDDEN, AROUND)),
        ("highway=residential bicycle:forward=use_sidepath", (AROUND, RIDDEN)),
        ("highway=residential vehicle:forward=no", (AROUND, RIDDEN)),
        ("highway=residential vehicle:forward=no bicycle=yes", (RIDDEN, RIDDEN)),
        ("highway=footway oneway:foot=yes", (PUSHED, AROUND)),
        ("highway=service vehicle=private", (PUSHED, PUSHED)),
        ("highway=track smoothness=impassable", (PUSHED, PUSHED)),
        ("man_made=pier", (PUSHED, PUSHED)),
    ],
)
def test_cyclists(there_and_back, tags, expected):
    assert there_and_back(tags, mode="bike", speed=18) == expected


@pytest.mark.parametrize(
    ("tags", "expected"),
    [
        ("highway=footway", OPEN),
        ("highway=elevator", OPEN),
        ("highway=footway conveying=yes", OPEN),
        ("highway=footway wheelchair=limited", OPEN),
        ("highway=steps ramp:wheelchair=yes", OPEN),
        ("highway=footway incline=5%", OPEN),
        ("highway=residential incline=15% kerb=raised", OPEN),
        ("highway=steps", CLOSED),
        ("highway=steps conveying=yes wheelchair=yes", CLOSED),
        ("highway=footway wheelchair=no", CLOSED),
        ("highway=footway kerb=raised", CLOSED),
        ("highway=footway incline=-12%", CLOSED),
        ("highway=path sac_scale=mountain_hiking", CLOSED),
        ("highway=cycleway foot=no", CLOSED),
    ],
)
def test_wheelchairs(there_and_back, tags, expected):
    assert there_and_back(tags, mode="wheelchair") == expected


@pytest.mark.parametrize(
    ("node", "passing"),
    [
        ("barrier=bollard", "walk bike wheelchair"),
        ("barrier=gate", "walk bike wheelchair"),
        ("barrier=lift_gate motor_vehicle=no", "walk bike wheelchair"),
        ("barrier=gate access=no foot=yes", "walk bike wheelchair"),
        ("barrier=fence foot=yes", "walk bike wheelchair"),
        ("barrier=kerb", "walk bike wheelchair"),
        ("barrier=kerb kerb=lowered", "walk bike wheelchair"),
        ("barrier=kerb kerb:height=2cm", "walk bike wheelchair"),
        ("highway=crossing foot=no bicycle=no kerb=raised", "walk bike wheelchair"),
        ("highway=bus_stop wheelchair=no access=no", "walk bike wheelchair"),
        ("barrier=turnstile wheelchair=yes", "walk wheelchair"),
        ("barrier=gate bicycle=no", "walk wheelchair"),
        ("barrier=kerb kerb=raised", "walk bike"),
        ("kerb:height=0.12", "walk bike"),
        ("highway=elevator wheelchair=no", "walk bike"),
        ("barrier=stile", "walk"),
        ("barrier=kissing_gate", "walk"),
        ("barrier=gate foot=no bicycle=yes", "bike"),
        ("barrier=gate locked=yes", ""),
        ("barrier=gate access=yes locked=yes", ""),
        ("barrier=gate access=private", ""),
        ("barrier=gate access=no", ""),
        ("barrier=wall", ""),
        ("barrier=fence", ""),
        ("entrance=emergency", ""),
    ],
)
def test_barriers(there_and_back, node, passing):
    times = {mode: there_and_back("highway=path", node, mode=mode) for mode in ("walk", "bike", "wheelchair")}
    assert times == {mode: OPEN if mode in passing else CLOSED for mode in times}


@pytest.mark.parametrize("side_way", ["highway=footway", "highway=residential", "highway=track access=no"])
def test_a_gate_on_a_junction_closes_the_side_way_and_not_the_street(build, side_way):
    city = build(f"""
        highway=residential       0,0 100,0 200,0 200,100 100,100
        {side_way}                100,0 100,100
        barrier=gate locked=yes   100,0
    """)
    assert (city.seconds((0, 0), (200, 0)), city.seconds((0, 0), (110, 100))) == (200, 390)


def test_a_raised_kerb_at_a_crossing_stops_a_wheelchair_from_crossing_only(build):
    ways = """
        highway=residential            0,0 100,0 200,0
        highway=footway                0,0 0,10 100,10 100,0 100,-10 200,-10 200,0
        highway=crossing kerb=raised   100,0
    """
    city = build(ways, mode="wheelchair")
    assert (city.seconds((0, 0), (200, 0)), city.seconds((100, 10), (100, -10))) == (200, 420)


def test_what_is_unknown_or_not_modelled_is_counted(build):
    ways = """
        highway=path foot:conditional=no@(22:00-06:00)   0,0 100,0
        highway=footway conveying=yes wheelchair=yes     100,0 200,0 300,0
        barrier=gate opening_hours=08:00-20:00           100,0
        barrier=kerb                                     200,0
    """
    city = build(ways, mode="wheelchair")
    assert city.seconds((0, 0), (300, 0)) == 300
    for words in ("ways with conditional", "doors with conditional", "uncertain direction", "not known to", "kerbs of"):
        assert city.reported(words) == 1


def test_closed_ways_are_reported(build):
    city = build("highway=path 0,0 100,0\nhighway=motorway 0,0 0,100")
    assert [(finding["kind"], finding["count"], finding["example"]) for finding in city.report] == [
        ("read", 1, None),
        ("skipped", 1, "way 2"),
    ]

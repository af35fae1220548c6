import numpy as np
import pytest
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from tests.support.maps import positions, seconds_between
from tripod.gtfs.schedule import read_schedule
from tripod.streets.checks import check_streets
from tripod.streets.network import build_streets


@pytest.mark.parametrize("mode", ["walk", "bike"])
@pytest.mark.parametrize("city", ["zheleznogorsk", "terre-haute", "helsinki-centre"])
def test_every_stop_can_be_reached_from_every_other(shared_data, city, mode):
    folder = shared_data / "data" / "cities" / city
    schedule = read_schedule([folder / "gtfs.zip"])
    streets, _ = build_streets(folder / "streets.osm.pbf", schedule.footpaths, schedule.stop_count, mode, 4.5)
    check_streets(streets)
    graph = streets.graph
    edges = np.ones(len(graph.edge_source)), (graph.edge_source, graph.edge_target)
    _, component = connected_components(coo_array(edges, shape=(graph.vertex_count,) * 2), connection="strong")
    assert len(set(component[: graph.stop_count])) == 1
    served_off_map = streets.stop_off_map[schedule.footpaths.place_served[: graph.stop_count]]
    assert served_off_map.any() == (city == "helsinki-centre")


@pytest.mark.parametrize(
    ("city", "lat", "lon", "stop"),
    [("helsinki-centre", 60.16901, 24.95, "1020450"), ("porto", 41.148317, -8.613657, "PRFL1")],
)
def test_a_stop_above_a_tunnel_is_a_short_walk_from_its_street(shared_data, city, lat, lon, stop):
    folder = shared_data / "data" / "cities" / city
    schedule = read_schedule([folder / "gtfs.zip"])
    streets, _ = build_streets(folder / "streets.osm.pbf", schedule.footpaths, schedule.stop_count, "walk", 4.5)
    east, north = positions([(lon, lat)])[0]
    assert seconds_between(streets, (east, north), schedule.locations["id"].index_of(stop)) < 90

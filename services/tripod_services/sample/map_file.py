"""Writing the town's streets, river and landmarks as an OpenStreetMap file."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import osmium
from osmium.osm.mutable import Node, Way

from tripod_services.sample.roads import Road, Roads

ROW_NAMES = "Quay Tanner Weaver Cooper Mason Baker Fletcher Draper Chandler Glover Potter Saddler Brewer"
COLUMN_NAMES = "Bridge Heron Plover Curlew Linnet Swift Wren Petrel Gannet Finch Kestrel Lark Robin Teal Rook"
ROAD_WORDS = "Street Lane Road Row Walk Terrace Way"
LANDMARKS = {
    "Town Hall": {"amenity": "townhall"},
    "University": {"amenity": "university"},
    "Hospital": {"amenity": "hospital"},
    "Old Mill": {"tourism": "museum"},
    "Stadium": {"leisure": "stadium"},
    "Botanic Garden": {"leisure": "garden"},
}


def _name(road: Road) -> str:
    """Each row and column of the grid is one street."""
    (column, row), (next_column, next_row) = road.start, road.end
    if column != next_column and row != next_row:
        return "North Avenue" if row >= 0 else "South Avenue"
    names, number = (ROW_NAMES.split(), row) if row == next_row else (COLUMN_NAMES.split(), column)
    words = ROAD_WORDS.split()
    return f"{names[number % len(names)]} {words[number // len(names) % len(words)]}"


def write_map(path: Path, roads: Roads, places: Mapping[str, tuple[float, float]] = {}) -> None:
    reach = roads.terrain.east + 8
    columns = np.arange(-reach, reach, 0.5)
    river = roads.terrain.locate(np.stack([columns, np.full(len(columns), -0.5)], axis=1))
    lines = [(river, {"waterway": "river", "name": "River Tern"})]
    for road in roads.roads:
        tags = {"highway": road.highway} | ({"oneway": "yes"} if road.one_way else {})
        tags |= {} if road.highway == "footway" else {"name": _name(road)}
        lines.append((roads.course(road.start, road.end), tags))

    node_ids: dict[tuple[float, float], int] = {}
    ways = [
        Way(
            id=way_id,
            tags=tags,
            nodes=[node_ids.setdefault((lon, lat), len(node_ids) + 1) for lat, lon in points.tolist()],
        )
        for way_id, (points, tags) in enumerate(lines, 1)
    ]
    with osmium.SimpleWriter(path, overwrite=True) as writer:
        for location, node_id in node_ids.items():
            writer.add_node(Node(id=node_id, location=location))
        for node_id, (name, (lat, lon)) in enumerate(places.items(), len(node_ids) + 1):
            writer.add_node(Node(id=node_id, location=(lon, lat), tags={"name": name} | LANDMARKS[name]))
        for way in ways:
            writer.add_way(way)

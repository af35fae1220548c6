"""Tiny OpenStreetMap files and street networks from a few lines of text, with positions in metres east and north."""

import gzip
import math

import numpy as np
import osmium
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from tripod.core.arrays import NEVER
from tripod.core.geo import METERS_PER_DEGREE
from tripod.core.network import Footpaths
from tripod.streets.joining.direct import direct_matrix
from tripod.streets.joining.snapping import at_stops, snap

ORIGIN = (50.0, 8.0)
METERS_PER_DEGREE_EAST = METERS_PER_DEGREE * math.cos(math.radians(ORIGIN[0]))


def at(east, north):
    """The latitude and longitude of a position."""
    return round(ORIGIN[0] + north / METERS_PER_DEGREE, 7), round(ORIGIN[1] + east / METERS_PER_DEGREE_EAST, 7)


def positions(polyline):
    """The reverse, for [point, (lon, lat)], to the metre."""
    return [
        (round((lon - ORIGIN[1]) * METERS_PER_DEGREE_EAST), round((lat - ORIGIN[0]) * METERS_PER_DEGREE))
        for lon, lat in polyline
    ]


def map_elements(text, first_id=1):
    """XML for the nodes, and for the ways. A line is a way: `highway=path foot=no 0,0 50,0`.

    Ways share a node where they name the same position. `50,0'` is another node there, and `?` is a missing one.
    A line with one position tags that node. `_` in a name is a space.
    """
    ids, ways, node_tags = {}, [], {}
    for way, line in enumerate(text.strip().splitlines(), 1):
        refs = [ids.setdefault(word, first_id + len(ids)) for word in line.split() if "=" not in word]
        tags = ['<tag k="{}" v="{}"/>'.format(*word.split("=")) for word in line.split() if "=" in word]
        tags = [tag.replace("_", " ") if 'k="name"' in tag else tag for tag in tags]
        if len(refs) == 1:
            node_tags[refs[0]] = "".join(tags)
            continue
        ways.append(f'<way id="{way}">' + "".join([*(f'<nd ref="{ref}"/>' for ref in refs), *tags]) + "</way>")
    located = {node: at(*map(float, word.rstrip("'").split(","))) for word, node in ids.items() if word != "?"}
    starts = {node: f'<node id="{node}" lat="{lat}" lon="{lon}">' for node, (lat, lon) in located.items()}
    return [f"{start}{node_tags.get(node, '')}</node>" for node, start in starts.items()], ways


def map_xml(*elements):
    return '<?xml version="1.0"?>\n<osm version="0.6">\n' + "\n".join(elements) + "\n</osm>\n"


def write_map(path, text):
    """Write the ways in the format that the path's name asks for."""
    nodes, ways = map_elements(text)
    xml = map_xml(*nodes, *ways).encode()
    if path.suffix == ".pbf":
        with osmium.SimpleWriter(path, overwrite=True) as writer:
            osmium.apply(osmium.io.Reader(osmium.io.FileBuffer(xml, "osm")), writer)
    else:
        path.write_bytes(gzip.compress(xml) if path.suffix == ".gz" else xml)
    return path


def footpaths(places, paths=(), indoors=(), unserved=(), by_bus=()):
    """Places by position, and (source, target, seconds) between them."""
    lat, lon = np.array([at(*place) for place in places]).reshape(-1, 2).T.copy()
    on_street, served = (~np.isin(np.arange(len(places)), excepted) for excepted in (indoors, unserved))
    at_kerb = np.isin(np.arange(len(places)), by_bus)
    return Footpaths(lat, lon, on_street, served, at_kerb, *np.array(paths, np.int32).reshape(-1, 3).T.copy())


def place(streets, where):
    """A stop by its number, or a coordinate by its position."""
    if isinstance(where, int):
        return at_stops(streets, np.array([where], np.int32))
    return snap(streets, *np.array([at(*where)]).T)


def seconds_between(streets, origin, destination):
    """The quickest way by scipy's Dijkstra, or None if there is none."""
    start, end, graph = place(streets, origin), place(streets, destination), streets.graph
    matrix = csr_array((graph.edge_seconds, (graph.edge_source, graph.edge_target)), shape=(graph.vertex_count,) * 2)
    middle = dijkstra(matrix, indices=start.outgoing.link_vertex)[:, end.incoming.link_vertex]
    totals = start.outgoing.link_seconds[:, None] + middle + end.incoming.link_seconds
    best = totals.min(initial=direct_matrix(streets, start, end)[0, 0])
    return int(best) if best < NEVER else None

"""The way along the streets between two places, unpacked from the hierarchy."""

import numpy as np

from tripod.core.arrays import Int32Array, Int64Array
from tripod.core.heap import pop, push, smallest_key
from tripod.core.jit import kernel, step
from tripod.core.network import Places
from tripod.core.scratch import with_room
from tripod.streets.routing.contraction import ORIGINAL, Arcs
from tripod.streets.routing.hierarchy import Hierarchy
from tripod.streets.routing.upward import Ascent

ROOT = -1


def street_path(hierarchy: Hierarchy, origin: Places, destination: Places) -> Int32Array:
    """The vertices of a shortest way from a link of one place to a link of another; none if there is no way."""
    leaving, arriving = hierarchy.leaving, hierarchy.arriving
    forward, backward = _tree(leaving, origin), _tree(arriving, destination)
    tops, in_forward, in_backward = np.intersect1d(forward[0], backward[0], assume_unique=True, return_indices=True)
    if not len(tops):
        return np.empty(0, np.int32)
    best = np.argmin(forward[1][in_forward] + backward[1][in_backward])
    up, down = _branch(forward, in_forward[best])[::-1], _branch(backward, in_backward[best])
    ranks = _unpack(leaving.up, arriving.up, np.array(up + down[1:], np.int64))
    return hierarchy.contraction.rank_vertex[ranks].astype(np.int32)


def _branch(tree: tuple[Int64Array, Int64Array, Int64Array], node: int) -> list[int]:
    """The ranks from a node of the tree to its root."""
    ranks = []
    while node != ROOT:
        ranks.append(tree[0][node])
        node = tree[2][node]
    return ranks


@kernel
def _tree(ascent: Ascent, place: Places) -> tuple[Int64Array, Int64Array, Int64Array]:
    """Rank, street time and parent node of each vertex above a place. Its memory does not grow with the map."""
    up, links = ascent.up, len(place.link_vertex)
    ranks, times, parents = np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0, np.int64)
    # An offer is a way to a vertex. Arcs lead upwards, so taken by rank all offers to a vertex come together.
    heap, offer_seconds, offer_parent = np.empty(links, np.int64), np.empty(links, np.int64), np.empty(links, np.int64)
    size = nodes = 0
    for link in range(links):
        offer_seconds[link], offer_parent[link] = place.link_seconds[link], ROOT
        size = push(heap, size, ascent.vertex_rank[place.link_vertex[link]], link)
    offers = links
    while size > 0:
        rank, best, size = pop(heap, size)
        while size > 0 and smallest_key(heap) == rank:
            _, offer, size = pop(heap, size)
            best = offer if offer_seconds[offer] < offer_seconds[best] else best
        ranks, times, parents = with_room(ranks, nodes + 1), with_room(times, nodes + 1), with_room(parents, nodes + 1)
        ranks[nodes], times[nodes], parents[nodes] = rank, offer_seconds[best], offer_parent[best]
        room = offers + up.first[rank + 1] - up.first[rank]
        heap, offer_seconds, offer_parent = (
            with_room(heap, room),
            with_room(offer_seconds, room),
            with_room(offer_parent, room),
        )
        for arc in range(up.first[rank], up.first[rank + 1]):
            offer_seconds[offers], offer_parent[offers] = times[nodes] + up.seconds[arc], nodes
            size = push(heap, size, up.head[arc], offers)
            offers += 1
        nodes += 1
    return ranks[:nodes], times[:nodes], parents[:nodes]


@kernel
def _unpack(outgoing: Arcs, incoming: Arcs, ranks: Int64Array) -> Int64Array:
    """Replace each bypass on a path by the arcs that it stands for."""
    pending, waiting = ranks[::-1].copy(), len(ranks) - 1  # the next vertex comes last
    path, length = ranks.copy(), 1
    while waiting > 0:
        tail, head = path[length - 1], pending[waiting - 1]
        via = _via(outgoing, tail, head) if tail < head else _via(incoming, head, tail)
        if via == ORIGINAL:
            path = with_room(path, length + 1)
            path[length] = head
            length, waiting = length + 1, waiting - 1
        else:
            pending = with_room(pending, waiting + 1)
            pending[waiting] = via
            waiting += 1
    return path[:length]


@step
def _via(arcs: Arcs, lower: int, higher: int) -> int:
    for arc in range(arcs.first[lower], arcs.first[lower + 1]):
        if arcs.head[arc] == higher:
            return arcs.via[arc]
    return ORIGINAL

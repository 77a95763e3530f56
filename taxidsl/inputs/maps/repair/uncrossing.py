"""This module mends segments that cross without a node, which steps 6 and 8 can leave behind."""

import math

import shapely

from taxidsl.domain.airport import Point
from taxidsl.inputs.maps import plane
from taxidsl.inputs.maps.repair.map_graph import SAME_SPOT, TINY, Edge, EdgeIndex, Link, MapGraph
from taxidsl.inputs.maps.repair.served import served

# Segments this near each other may cross once their coordinates are rounded.
_TOUCHING = 0.15
SHARED_JOIN = 30.0  # stands that join a taxiway within so many metres of each other share a node
_ROUNDS = 30


def uncross(network: MapGraph) -> int:
    """Mends every crossing, including those that mending makes, and returns how many there were."""
    mended = 0
    for turn in range(_ROUNDS):
        if not (crossings := _crossings(network)):
            break
        good = served(network)
        for one, other in crossings:
            if network.has(*one) and network.has(*other):
                # Sharing a node bends a segment a little, which can keep a tangle alive.
                _mend(network, one, other, good, snap=TINY if turn < 3 else SAME_SPOT)
                mended += 1
    return mended


def _crossings(network: MapGraph) -> list[tuple[Edge, Edge]]:
    """Returns the pairs of edges that cross. A stand is first in its edge, and its edge first in a pair."""
    edges = [edge[::-1] if edge[1] in network.stands else edge for edge in network.edges()]
    edges.sort(key=lambda edge: edge[0] not in network.stands)
    if not edges:
        return []
    lines = shapely.linestrings([[network.at[node] for node in edge] for edge in edges])
    pairs = shapely.STRtree(lines).query(lines, "dwithin", _TOUCHING).T.tolist()
    return [(edges[i], edges[j]) for i, j in sorted(pairs) if i < j and not set(edges[i]) & set(edges[j])]


def _mend(network: MapGraph, one: Edge, other: Edge, good: set[int], snap: float) -> None:
    x, y = shapely.shortest_line(network.shape(one), network.shape(other)).coords[1]
    if _step_aside(network, one, other) or _step_aside(network, other, one):
        return
    if other[0] in network.stands:
        _share_a_lane(network, one, other)
    elif one[0] in network.stands:
        _stop_at(network, one, other, (x, y), good, snap)
    else:
        nodes = network.split([(one, (x, y)), (other, (x, y))], SAME_SPOT)
        kept, gone = sorted(nodes, key=lambda node: node not in network.runways_at)
        network.merge(kept, gone, network.at[kept])


def _step_aside(network: MapGraph, lead: Edge, edge: Edge) -> bool:
    """Moves the stand of `lead` a metre off `edge` if it lies right on it, and returns whether it did."""
    (x, y), lane = network.at[lead[0]], network.at[lead[1]]
    start, end = (network.at[node] for node in edge)
    if lead[0] not in network.stands or plane.away(start, end, (x, y)) > 2 * _TOUCHING:
        return False
    heading = math.radians(plane.bearing(start, end))
    sides = [(x + side * math.cos(heading), y - side * math.sin(heading)) for side in (1, -1)]
    network.at[lead[0]] = min(sides, key=lambda at: (math.dist(at, lane) < 1, math.dist(at, lane)))
    return True


def _share_a_lane(network: MapGraph, one: Edge, other: Edge) -> None:
    """Joins two stands whose segments cross to the same node, whichever of theirs adds less length."""
    moves = ((*one, other[1]), (*other, one[1]))
    stand, old, new = min(moves, key=lambda m: network.length(m[0], m[2]) - network.length(m[0], m[1]))
    network.join(stand, new, network.cut(stand, old))


def _stop_at(network: MapGraph, lead: Edge, edge: Edge, point: Point, good: set[int], snap: float) -> None:
    """Rejoins a stand to the taxiway that its segment crosses, clear of runways and of the stand itself."""
    stand, old = lead
    at = network.at[stand]
    inner = max(edge, key=lambda node: (node not in network.runways_at, network.length(stand, node)))
    beside_runway = any(n in network.runways_at and math.dist(network.at[n], point) <= snap for n in edge)
    if beside_runway or math.dist(at, point) < snap:
        point = plane.towards(point, network.at[inner], min(2 * snap, math.dist(point, network.at[inner])))
    (new,) = network.split([(edge, point)], snap)
    network.join(stand, new, network.cut(stand, old))
    if good.issuperset(edge):
        good.add(new)
    elif old in good:
        # No legal route serves that taxiway, so the rest of the segment stays, as a taxiway.
        network.join(new, old, Link())


def untangle(network: MapGraph) -> None:
    """Rejoins each stand whose segment crosses another to that one's nearer end, if that is about as near."""
    good = served(network) or set(network.at)
    lanes = good - network.stands - network.runways_at.keys()
    for _ in range(4):
        index = EdgeIndex(network)
        for stand in sorted(network.stands):
            (lane,) = network.links[stand]
            crossed = (edge for edge, _ in index.crossed(network.at[stand], network.at[lane]))
            others = (edge for edge in crossed if network.has(*edge) and {stand, lane}.isdisjoint(edge))
            metres = {end: network.length(stand, end) for edge in others for end in edge if end in lanes}
            farthest = network.length(stand, lane) + SHARED_JOIN
            if ends := sorted(end for end in metres if TINY <= metres[end] <= farthest):
                network.join(stand, min(ends, key=metres.__getitem__), network.cut(stand, lane))

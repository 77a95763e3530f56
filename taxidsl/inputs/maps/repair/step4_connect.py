"""Step 4 joins taxiways that cross or nearly meet, and gives them nodes where they meet a runway."""

import math
from itertools import pairwise

import networkx as nx

from taxidsl.domain.airport import Point
from taxidsl.inputs.import_notes import Notes
from taxidsl.inputs.maps import plane
from taxidsl.inputs.maps.repair.chords import draw_chords
from taxidsl.inputs.maps.repair.map_graph import SAME_SPOT, Edge, EdgeIndex, Link, MapGraph
from taxidsl.inputs.maps.source_map import HALF_WIDTH, RunwayLine

# In metres: the gaps that are closed at a dead end, before a cut-off piece, and short of a runway.
_SMALL_GAP, _WIDE_GAP, _STOP_SHORT = 15.0, 60.0, 100.0
_STAGGER = 60.0  # metres of runway between the two halves of one crossing
_PARALLEL = 12.0  # degrees
_OVERRUN = 30.0  # metres past a runway's end at which a taxiway still crosses it

_Gap = tuple[int, tuple[Edge, Point]]
"""A node, and the place on an edge that it is to be joined to."""


def connect(network: MapGraph, notes: Notes) -> None:
    """Joins the taxiways to each other and to the runways, and removes the pieces that stay cut off."""
    count = notes.repaired.count
    count("edges along a runway, replaced by the runway itself", clear_runways(network))
    draw_chords(network, error=1.0)
    count("nodes added where taxiways cross", join_crossings(network))
    count("nodes added where a taxiway crosses a runway", mark_crossings(network))
    count(f"gaps of up to {_SMALL_GAP:.0f} m closed", _close_gaps(network))
    stopped = f"taxiways that stopped up to {_STOP_SHORT:.0f} m short of a runway, taken on to it"
    count(stopped, _reach_runways(network))
    staggered = f"runway crossings staggered by up to {_STAGGER:.0f} m, given one node"
    count(staggered, _line_up_crossings(network))
    count(f"cut-off pieces joined across up to {_WIDE_GAP:.0f} m", _join_pieces(network))
    # A piece is kept if it touches a runway. If none does, the largest is kept.
    pieces = network.pieces()
    kept = [piece for piece in pieces if piece & network.runways_at.keys()] or pieces[:1]
    cut_off = [piece for piece in pieces if piece not in kept]
    notes.left_out.name("cut-off pieces of taxiway", network.remove_pieces(cut_off))


def _close_gaps(network: MapGraph) -> int:
    """Joins each dead end to a taxiway that it all but touches, and returns how many it joined."""
    index, graph = EdgeIndex(network), network.graph()
    gaps = []
    for node in network.dead_ends():
        # Its own taxiway is near too, so leave out whatever is a short taxi away.
        own = set(nx.single_source_dijkstra_path_length(graph, node, 3 * _SMALL_GAP, "metres"))
        others = (place for place in index.near(network.at[node], _SMALL_GAP) if own.isdisjoint(place[0]))
        if place := next(others, None):
            gaps.append((node, place))
    _bridge(network, gaps)
    return len(gaps)


def _join_pieces(network: MapGraph) -> int:
    """Joins cut-off pieces to the main one across narrow gaps off the runways, and returns how many."""
    joined = 0
    while len(pieces := network.pieces()) > 1:
        index = EdgeIndex(network, (edge for edge in network.edges() if edge[0] in pieces[0]))
        gaps = [gap for piece in pieces[1:] if (gap := _narrowest_gap(network, piece, index))]
        if not gaps:
            break
        _bridge(network, gaps)
        joined += len(gaps)
    return joined


def join_crossings(network: MapGraph) -> int:
    """Puts a node wherever two taxiways cross without one, and returns how many it added."""
    index = EdgeIndex(network, (edge for edge in network.edges() if network.stands.isdisjoint(edge)))
    places = [
        place
        for edge in index.edges
        for other, point in index.crossed(network.at[edge[0]], network.at[edge[1]])
        if edge < other and not set(edge) & set(other)
        for place in ((edge, point), (other, point))
    ]
    nodes = network.split(places, snap=SAME_SPOT)
    merged: dict[int, int] = {}
    for kept, gone in zip(nodes[::2], nodes[1::2], strict=True):
        while kept in merged or gone in merged:  # follow each to the node that it has become
            kept, gone = merged.get(kept, kept), merged.get(gone, gone)
        if kept != gone:
            network.merge(kept, gone, network.at[kept])
            merged[gone] = kept
    return len(merged)


def _narrowest_gap(network: MapGraph, piece: set[int], index: EdgeIndex) -> _Gap | None:
    gaps = [
        (node, place)
        for node in sorted(piece)
        for place in index.near(network.at[node], _WIDE_GAP)[:1]
        if not any(runway.covers(plane.middle(network.at[node], place[1])) for runway in network.runways)
    ]
    return min(gaps, key=lambda gap: math.dist(network.at[gap[0]], gap[1][1]), default=None)


def _bridge(network: MapGraph, gaps: list[_Gap]) -> None:
    ends = network.split([place for _, place in gaps], snap=SAME_SPOT)
    for (node, _), end in zip(gaps, ends, strict=True):
        link = next(iter(network.links[node].values()), Link())
        network.join(node, end, Link(link.name, link.max_wingspan))


def clear_runways(network: MapGraph) -> int:
    """Removes the edges that run along a runway, and returns how many there were."""
    along = [(edge, r) for edge in network.edges() for r in network.runways if _runs_along(network, edge, r)]
    for edge, _ in along:
        if network.has(*edge):
            network.cut(*edge)
    for edge, runway in along:
        for node in edge:
            if network.links.get(node):
                network.put_on(runway.name, node)
            elif node in network.at:
                network.remove(node)
    return len(along)


def _runs_along(network: MapGraph, edge: Edge, runway: RunwayLine) -> bool:
    start, end = (network.at[node] for node in edge)
    if not (runway.covers(start) and runway.covers(end)):
        return False
    if plane.skew(plane.bearing(start, end), runway.bearing) > _PARALLEL:
        return False
    # Beside a narrow runway, a parallel taxiway can lie this near. Runway edges keep to the middle.
    return plane.aside(runway.start, runway.end, plane.middle(start, end)) <= HALF_WIDTH * 2 / 3


def mark_crossings(network: MapGraph) -> int:
    """Puts a runway node wherever a taxiway meets a centreline, and returns how many nodes it added."""
    before = len(network.at)
    for runway in network.runways:
        for node, point in network.at.items():
            if runway.away(point) <= SAME_SPOT:
                network.put_on(runway.name, node)
        marked = set(network.nodes_on(runway))
        unmarked = (edge for edge in network.edges() if marked.isdisjoint(edge))
        ends = (plane.towards(runway.start, runway.end, m) for m in (-_OVERRUN, runway.length + _OVERRUN))
        places = EdgeIndex(network, unmarked).crossed(*ends)
        for node in network.split(places, snap=HALF_WIDTH / 3):
            network.put_on(runway.name, node)
    return len(network.at) - before


def _reach_runways(network: MapGraph) -> int:
    """Joins to a runway each taxiway that ends on it or heads for it, and returns how many it lengthened."""
    extended = 0
    for node in network.dead_ends() if network.runways else ():
        tip, ((before, link),) = network.at[node], network.links[node].items()
        runway = min(network.runways, key=lambda runway: runway.away(tip))
        nearest = plane.foot(runway.start, runway.end, tip)
        if runway.covers(tip):
            network.put_on(runway.name, node)
        elif math.dist(tip, nearest) <= _STOP_SHORT and plane.turn(network.at[before], tip, nearest) <= 60:
            end = network.add(nearest)
            network.join(node, end, Link(link.name, link.max_wingspan, link.back, link.out))
            network.put_on(runway.name, end)
            extended += 1
    return extended


def _line_up_crossings(network: MapGraph) -> int:
    """Merges a runway's nodes that lie close, and returns how many pairs were halves of one crossing."""
    merged = 0
    for runway in network.runways:
        for first, second in pairwise(network.nodes_on(runway)):
            sides = [_sides(network, runway, node) for node in (first, second)]
            opposite = sides in ([{True}, {False}], [{False}, {True}])
            if network.length(first, second) <= (_STAGGER if opposite else HALF_WIDTH / 3):
                network.merge(second, first, plane.middle(network.at[first], network.at[second]))
                merged += opposite
    return merged


def _sides(network: MapGraph, runway: RunwayLine, node: int) -> set[bool]:
    right = runway.bearing + 90
    arms = (network.bearing(node, other) for other in network.links[node])
    return {plane.between(arm, right) < 90 for arm in arms}

"""Joining taxiways that cross or nearly meet."""

import math
from collections.abc import Sequence

from taxidsl.domain.airport import Point
from taxidsl.inputs.maps.repair import plane
from taxidsl.inputs.maps.repair.network import Edge, EdgeIndex, Link, Network
from taxidsl.inputs.maps.repair.runways import is_on
from taxidsl.inputs.maps.survey import Strip

SMALL_GAP = 15.0
WIDE_GAP = 60.0
_SAME_PLACE = 2.0


def close_gaps(network: Network) -> int:
    """Join each dead end to a taxiway that it all but touches."""
    index = EdgeIndex(network)
    gaps = []
    for node in network.dead_ends():
        own = _within(network, node, 3 * SMALL_GAP)
        others = (place for place in index.near(network.at[node], SMALL_GAP) if own.isdisjoint(place[0]))
        if place := next(others, None):
            gaps.append((node, place))
    _bridge(network, gaps)
    return len(gaps)


def join_pieces(network: Network, strips: Sequence[Strip]) -> int:
    """Join the pieces that are cut off to the main one, where the gap is not wide and not on a runway."""
    joined = 0
    while len(pieces := network.pieces()) > 1:
        index = EdgeIndex(network, (edge for edge in network.edges() if edge[0] in pieces[0]))
        gaps = [gap for piece in pieces[1:] if (gap := _narrowest(network, piece, index, strips))]
        if not gaps:
            break
        _bridge(network, gaps)
        joined += len(gaps)
    return joined


def join_crossings(network: Network) -> int:
    """Put a node where two taxiways cross without one."""
    index = EdgeIndex(network, (edge for edge in network.edges() if network.stands.isdisjoint(edge)))
    places = [
        place
        for edge in index.edges
        for other, point in index.crossed(network.at[edge[0]], network.at[edge[1]])
        if edge < other and not set(edge) & set(other)
        for place in ((edge, point), (other, point))
    ]
    nodes = network.split(places, snap=_SAME_PLACE)
    merged: dict[int, int] = {}
    for pair in zip(nodes[::2], nodes[1::2], strict=True):
        kept, gone = (_survivor(merged, node) for node in pair)
        if kept != gone:
            network.merge(kept, gone, network.at[kept])
            merged[gone] = kept
    return len(merged)


def _survivor(merged: dict[int, int], node: int) -> int:
    while node in merged:
        node = merged[node]
    return node


def _within(network: Network, start: int, metres: float) -> set[int]:
    """The nodes that are a short taxi from `start`."""
    found, pending = {start}, [(start, 0.0)]
    while pending:
        node, covered = pending.pop()
        for other in network.links[node].keys() - found:
            if (further := covered + network.length(node, other)) <= metres:
                found.add(other)
                pending.append((other, further))
    return found


def _narrowest(
    network: Network, piece: set[int], index: EdgeIndex, strips: Sequence[Strip]
) -> tuple[int, tuple[Edge, Point]] | None:
    gaps = [
        (node, place)
        for node in sorted(piece)
        for place in index.near(network.at[node], WIDE_GAP)[:1]
        if not any(is_on(strip, plane.middle(network.at[node], place[1])) for strip in strips)
    ]
    return min(gaps, key=lambda gap: math.dist(network.at[gap[0]], gap[1][1]), default=None)


def _bridge(network: Network, gaps: list[tuple[int, tuple[Edge, Point]]]) -> None:
    ends = network.split([place for _, place in gaps], snap=_SAME_PLACE)
    for (node, _), end in zip(gaps, ends, strict=True):
        link = next(iter(network.links[node].values()), Link())
        network.join(node, end, Link(link.name, link.max_wingspan))

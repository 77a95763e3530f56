"""Where the taxiways meet the runways."""

import math
from collections.abc import Sequence
from itertools import pairwise

from taxidsl.domain.airport import Point
from taxidsl.inputs.maps.repair import plane
from taxidsl.inputs.maps.repair.network import Edge, EdgeIndex, Link, Network
from taxidsl.inputs.maps.repair.strips import HALF_WIDTH
from taxidsl.inputs.maps.survey import Strip

STOP_SHORT = 100.0
_PARALLEL = 12.0
_OVERRUN = 30.0
_ON_CENTRELINE = 2.0
STAGGER = 60.0


def is_on(strip: Strip, point: Point) -> bool:
    return plane.away(strip.start, strip.end, point) <= HALF_WIDTH


def nodes_on(network: Network, strip: Strip) -> list[int]:
    nodes = (node for node, names in network.runways.items() if strip.name in names)
    return sorted(nodes, key=lambda node: plane.along(strip.start, strip.end, network.at[node]))


def centreline(strip: Strip) -> tuple[Point, Point]:
    """A little longer than the runway, to catch a taxiway that crosses its very end."""
    return plane.towards(strip.start, strip.end, -_OVERRUN), plane.towards(strip.end, strip.start, -_OVERRUN)


def clear_runways(network: Network, strips: Sequence[Strip]) -> int:
    """Remove the edges that run along a runway, and count them."""
    along = [(edge, s) for edge in network.edges() for s in strips if _runs_along(network, edge, s)]
    for edge, _ in along:
        if network.has(*edge):
            network.cut(*edge)
    for edge, strip in along:
        for node in edge:
            if network.links.get(node):
                network.put_on(strip.name, node)
            elif node in network.at:
                network.remove(node)
    return len(along)


def _runs_along(network: Network, edge: Edge, strip: Strip) -> bool:
    start, end = (network.at[node] for node in edge)
    if not (is_on(strip, start) and is_on(strip, end)):
        return False
    if plane.skew(plane.bearing(start, end), plane.bearing(strip.start, strip.end)) > _PARALLEL:
        return False
    # Beside a narrow runway, a parallel taxiway can lie this near. Runway edges keep to the middle.
    return plane.aside(strip.start, strip.end, plane.middle(start, end)) <= HALF_WIDTH * 2 / 3


def mark_crossings(network: Network, strips: Sequence[Strip]) -> int:
    """Put a runway node wherever a taxiway meets a centreline, and count those that are new."""
    before = len(network.at)
    for strip in strips:
        for node, point in network.at.items():
            if plane.away(strip.start, strip.end, point) <= _ON_CENTRELINE:
                network.put_on(strip.name, node)
        marked = {node for node, runways in network.runways.items() if strip.name in runways}
        unmarked = (edge for edge in network.edges() if marked.isdisjoint(edge))
        places = EdgeIndex(network, unmarked).crossed(*centreline(strip))
        for node in network.split(places, snap=HALF_WIDTH / 3):
            network.put_on(strip.name, node)
    return len(network.at) - before


def reach_runways(network: Network, strips: Sequence[Strip]) -> int:
    """Take on to the runway each taxiway that ends on it or heads for it, and count those made longer."""
    extended = 0
    for node in network.dead_ends() if strips else ():
        tip, ((before, link),) = network.at[node], network.links[node].items()
        strip = min(strips, key=lambda strip: plane.away(strip.start, strip.end, tip))
        nearest = plane.foot(strip.start, strip.end, tip)
        if is_on(strip, tip):
            network.put_on(strip.name, node)
        elif math.dist(tip, nearest) <= STOP_SHORT and plane.turn(network.at[before], tip, nearest) <= 60:
            end = network.add(nearest)
            network.join(node, end, Link(link.name, link.max_wingspan, link.back, link.out))
            network.put_on(strip.name, end)
            extended += 1
    return extended


def line_up_crossings(network: Network, strips: Sequence[Strip]) -> int:
    """Give one node to taxiways that meet a runway from either side, a few metres of runway apart."""
    merged = 0
    for strip in strips:
        for first, second in pairwise(nodes_on(network, strip)):
            sides = [_sides(network, strip, node) for node in (first, second)]
            opposite = sides in ([{True}, {False}], [{False}, {True}])
            if network.length(first, second) <= (STAGGER if opposite else HALF_WIDTH / 3):
                network.merge(second, first, plane.middle(network.at[first], network.at[second]))
                merged += opposite
    return merged


def _sides(network: Network, strip: Strip, node: int) -> set[bool]:
    right = plane.bearing(strip.start, strip.end) + 90
    arms = (plane.bearing(network.at[node], network.at[other]) for other in network.links[node])
    return {plane.between(arm, right) < 90 for arm in arms}

"""The runways as something to taxi on: where they join each other, and where an aircraft can turn round."""

import math
from collections.abc import Sequence
from itertools import combinations, pairwise

import shapely

from taxidsl.domain.airport import Point
from taxidsl.inputs.maps.repair import plane
from taxidsl.inputs.maps.repair.network import Link, Network
from taxidsl.inputs.maps.repair.runways import nodes_on
from taxidsl.inputs.maps.repair.thinning import SHORT
from taxidsl.inputs.maps.survey import Strip

# A turn pad reaches no farther than this from the centreline, and along it.
_PAD_WIDTH, _PAD_LENGTH = 90.0, 300.0


def paved(network: Network, strips: Sequence[Strip]) -> Network:
    """A copy with an edge between each two neighbours on a runway, as the planner will have it."""
    copy = network.copy()
    for strip in strips:
        for start, end in pairwise(nodes_on(network, strip)):
            if not copy.has(start, end):
                copy.join(start, end, Link(is_runway=True))
    return copy


def take_out_turn_pads(network: Network, strips: Sequence[Strip]) -> list[tuple[Strip, Point]]:
    """Remove the small loops that leave a runway only to come back, and say where on it each was."""
    pads = []
    for piece in network.pieces():
        for strip in strips:
            if _is_turn_pad(network, piece, strip):
                feet = [plane.foot(strip.start, strip.end, network.at[node]) for node in sorted(piece)]
                middle = plane.middle(strip.start, strip.end)
                pads.append((strip, max(feet, key=lambda foot: math.dist(foot, middle))))
                for node in piece:
                    network.remove(node)
                break
    return pads


def _is_turn_pad(network: Network, piece: set[int], strip: Strip) -> bool:
    runways = {name for node in piece for name in network.runways.get(node, ())}
    if runways != {strip.name} or piece & network.stands:
        return False
    is_stub = any(len(network.links[node]) == 1 and node not in network.runways for node in piece)
    along = [plane.along(strip.start, strip.end, network.at[node]) for node in piece]
    aside = max(plane.away(strip.start, strip.end, network.at[node]) for node in piece)
    return not is_stub and aside <= _PAD_WIDTH and max(along) - min(along) <= _PAD_LENGTH


def add_turn_pads(network: Network, pads: Sequence[tuple[Strip, Point]]) -> list[int]:
    """A turn pad is a node of the runway that no taxiway meets."""
    added = []
    for strip, point in pads:
        others = nodes_on(network, strip)
        if others and all(math.dist(network.at[node], point) >= SHORT for node in others):
            added.append(network.add(point))
            network.put_on(strip.name, added[-1])
    return added


def join_runways(network: Network, strips: Sequence[Strip]) -> int:
    """Give two runways a node where they cross, if nothing else joins their taxiways."""
    joined = 0
    for one, other in combinations(strips, 2):
        lines = (shapely.LineString([strip.start, strip.end]) for strip in (one, other))
        crossing = shapely.intersection(*lines)
        ours, theirs = set(nodes_on(network, one)), set(nodes_on(network, other))
        if not (isinstance(crossing, shapely.Point) and ours and theirs):
            continue
        if not any(piece & ours and piece & theirs for piece in paved(network, strips).pieces()):
            point = crossing.x, crossing.y
            near = (node for node in sorted(ours | theirs) if math.dist(network.at[node], point) < SHORT)
            if (node := next(near, None)) is None:
                node = network.add(point)
            network.put_on(one.name, node)
            network.put_on(other.name, node)
            joined += 1
    return joined

"""The runways as something to taxi on: where they join each other, and where an aircraft can turn round."""

import math
from collections.abc import Sequence
from itertools import combinations

import shapely

from taxidsl.domain.airport import Point
from taxidsl.inputs.import_notes import Notes
from taxidsl.inputs.maps import plane
from taxidsl.inputs.maps.repair.map_graph import SHORT, MapGraph
from taxidsl.inputs.maps.source_map import RunwayLine

# A turn pad reaches no farther than this from the centreline, and along it.
_PAD_WIDTH, _PAD_LENGTH = 90.0, 300.0


def prune(network: MapGraph, notes: Notes) -> None:
    """Removes the taxiways that no flight can use, unless the map lacks stands or runways to judge by."""
    if not (network.stands and network.runways_at):
        return
    pads = _take_out_turn_pads(network)
    if metres := _prune_dead_ends(network):
        notes.left_out.say(f"dead ends that lead to no stand and no runway: {math.ceil(metres):,} m")
    joined = _join_runways(network)
    notes.repaired.count("nodes added where runways cross, as the only way between them", joined)
    idle = [piece for piece in network.paved().pieces() if not piece & network.stands]
    notes.left_out.name("pieces of taxiway that nothing joins to the stands", network.remove_pieces(idle))
    notes.repaired.count("turn pads, each made a node of its runway", _add_turn_pads(network, pads))


def _take_out_turn_pads(network: MapGraph) -> list[tuple[RunwayLine, Point]]:
    """Remove the small loops that leave a runway only to come back, and say where on it each was."""
    pads = []
    for piece in network.pieces():
        for runway in network.runways:
            if _is_turn_pad(network, piece, runway):
                feet = [plane.foot(runway.start, runway.end, network.at[node]) for node in sorted(piece)]
                middle = plane.middle(runway.start, runway.end)
                pads.append((runway, max(feet, key=lambda foot: math.dist(foot, middle))))
                network.remove(*piece)
                break
    return pads


def _is_turn_pad(network: MapGraph, piece: set[int], runway: RunwayLine) -> bool:
    names = {name for node in piece for name in network.runways_at.get(node, ())}
    if names != {runway.name} or piece & network.stands:
        return False
    is_stub = any(len(network.links[node]) == 1 and node not in network.runways_at for node in piece)
    along = [runway.along(network.at[node]) for node in piece]
    aside = max(runway.away(network.at[node]) for node in piece)
    return not is_stub and aside <= _PAD_WIDTH and max(along) - min(along) <= _PAD_LENGTH


def _add_turn_pads(network: MapGraph, pads: Sequence[tuple[RunwayLine, Point]]) -> int:
    """A turn pad is a node of the runway that no taxiway meets."""
    added = 0
    for runway, point in pads:
        others = network.nodes_on(runway)
        if others and all(math.dist(network.at[node], point) >= SHORT for node in others):
            network.put_on(runway.name, network.add(point))
            added += 1
    return added


def _join_runways(network: MapGraph) -> int:
    """Give two runways a node where they cross, if nothing else joins their taxiways."""
    joined = 0
    for one, other in combinations(network.runways, 2):
        crossing = one.shape.intersection(other.shape)
        ours, theirs = set(network.nodes_on(one)), set(network.nodes_on(other))
        if not (isinstance(crossing, shapely.Point) and ours and theirs):
            continue
        if not any(piece & ours and piece & theirs for piece in network.paved().pieces()):
            point = crossing.x, crossing.y
            near = (node for node in sorted(ours | theirs) if math.dist(network.at[node], point) < SHORT)
            if (node := next(near, None)) is None:
                node = network.add(point)
            network.put_on(one.name, node)
            network.put_on(other.name, node)
            joined += 1
    return joined


def _prune_dead_ends(network: MapGraph) -> float:
    """Remove the taxiways that lead to no stand and no runway, and return their length."""
    metres = 0.0
    while ends := network.dead_ends() or _one_way_traps(network):
        for node in ends:
            metres += sum(network.length(node, other) for other in network.links[node])
            network.remove(node)
    network.remove(*[node for node, links in network.links.items() if not links])
    return metres


def _one_way_traps(network: MapGraph) -> list[int]:
    """The nodes that one-way edges only lead to, or only lead away from."""
    fixed = network.stands | network.runways_at.keys()
    return [
        node
        for node, links in network.links.items()
        if node not in fixed
        and not (any(k.out for k in links.values()) and any(k.back for k in links.values()))
    ]

"""Step 7 removes the taxiways that lead nowhere, and adds the nodes that taxiing on a runway needs."""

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
    """Removes the small loops that leave a runway only to rejoin it, and returns their places on it."""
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
    """Adds a runway node for each turn pad that has none near it, and returns how many it added."""
    added = 0
    for runway, point in pads:
        others = network.nodes_on(runway)
        if others and all(math.dist(network.at[node], point) >= SHORT for node in others):
            network.put_on(runway.name, network.add(point))
            added += 1
    return added


def _join_runways(network: MapGraph) -> int:
    """Gives crossing runways a shared node if nothing else joins them, and returns how many pairs got one."""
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
    """Removes the taxiways that lead to no stand and no runway, and returns their length in metres."""
    metres = 0.0
    while ends := network.dead_ends() or _one_way_traps(network):
        for node in ends:
            metres += sum(network.length(node, other) for other in network.links[node])
            network.remove(node)
    network.remove(*[node for node, links in network.links.items() if not links])
    return metres


def _one_way_traps(network: MapGraph) -> list[int]:
    """Returns the nodes that one-way edges only lead to, or only lead away from."""
    traps = []
    for node, links in network.links.items():
        is_passable = any(link.out for link in links.values()) and any(link.back for link in links.values())
        if not (is_passable or node in network.stands or node in network.runways_at):
            traps.append(node)
    return traps

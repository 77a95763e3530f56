"""Step 5 redraws curves and junctions with the few nodes that a planner needs."""

import math
from collections.abc import Iterator
from itertools import pairwise, permutations
from pathlib import Path

from taxidsl.domain.airport import Point
from taxidsl.inputs.maps import plane
from taxidsl.inputs.maps.repair.chords import draw_chords
from taxidsl.inputs.maps.repair.map_graph import SHARPEST, SHORT, TINY, MapGraph
from taxidsl.inputs.maps.repair.step4_connect import clear_runways, join_crossings, mark_crossings
from taxidsl.inputs.maps.source_map import check_count

# A fillet is the curve that a map draws across a junction's corner. These are the largest, in metres.
_FILLET_LENGTH, _FILLET_WIDTH, _FORK_DEPTH = 130.0, 45.0, 70.0
_STRAIGHT = 8.0  # degrees


def simplify(network: MapGraph, path: Path) -> None:
    """Redraws curves and junctions with few nodes. Raises InputError if there are too many to begin with."""
    draw_chords(network)
    check_count(path, "junctions and bends", len(network.at))
    # Each repair makes room for the others, so go round until nothing changes.
    for _ in range(8):
        before = set(network.edges())
        draw_chords(network)
        _drop_fillets(network)
        _close_forks(network)
        _merge_close_nodes(network)
        join_crossings(network)
        mark_crossings(network)
        clear_runways(network)
        if set(network.edges()) == before:
            break


def _drop_fillets(network: MapGraph) -> None:
    """Removes each edge that only cuts the corner of a junction at which aircraft can turn anyway."""
    short = [edge for edge in network.edges() if network.length(*edge) <= _FILLET_LENGTH]
    for start, end in sorted(short, key=lambda edge: network.length(*edge), reverse=True):
        detours = _detours(network, [start], end)
        if _is_fillet(network, start, end) and any(_can_replace_edge(network, way) for way in detours):
            network.cut(start, end)


def _is_fillet(network: MapGraph, start: int, end: int) -> bool:
    """Returns whether an edge may be a fillet, which it is not if a taxiway runs straight on into it."""
    ways = ((start, end), (end, start))
    return all(network.turn(node, a, b) > _STRAIGHT for a, b in ways for node in network.links[a])


def _detours(network: MapGraph, path: list[int], end: int) -> Iterator[list[int]]:
    """Yields the other ways from path[0] to `end` that stay near the direct edge and are not much longer."""
    ends = network.at[path[0]], network.at[end]
    for node in network.links[path[-1]].keys() - path:
        if network.length(*path, node, end) > 1.5 * network.length(path[0], end):
            continue
        if node == end and len(path) > 1:
            yield [*path, end]
        elif node != end and len(path) < 4 and plane.away(*ends, network.at[node]) <= _FILLET_WIDTH:
            yield from _detours(network, [*path, node], end)


def _can_replace_edge(network: MapGraph, detour: list[int]) -> bool:
    """Returns whether every legal move over the edge between a detour's ends is legal over the detour too."""
    wingspan = network.links[detour[0]][detour[-1]].max_wingspan
    if any(network.links[start][end].max_wingspan < wingspan for start, end in pairwise(detour)):
        return False
    if not network.runways_at.keys().isdisjoint(detour):
        return False
    return all(_keeps_moves(network, path) for path in (detour, detour[::-1]))


def _keeps_moves(network: MapGraph, path: list[int]) -> bool:
    """Returns whether the path allows every move that the edge from its start to its end allows."""
    start, end = path[0], path[-1]
    if not network.allows(start, end):
        return True
    # A neighbour that is joined to the detour itself does not need the way through the edge's end.
    before = (n for n in network.links[start].keys() - path if network.allows(n, start, end))
    after = (n for n in network.links[end].keys() - path if network.allows(start, end, n))
    return (
        network.allows(*path)
        and all(network.allows(n, *path) or network.allows(n, *path[1:]) for n in before)
        and all(network.allows(*path, n) or network.allows(*path[:-1], n) for n in after)
    )


def _close_forks(network: MapGraph) -> None:
    """Turns each Y, where a taxiway forks to join another in both directions, into a T."""
    for fork in list(network.at):
        if len(network.links[fork]) != 3 or fork in network.runways_at:
            continue
        for stem, left, right in permutations(network.links[fork]):
            if network.has(left, right) and (point := _t_junction(network, fork, stem, left, right)):
                across = network.cut(left, right)
                network.cut(fork, left)
                network.cut(fork, right)
                network.at[fork] = point
                network.join(left, fork, across)
                network.join(fork, right, across)
                break


def _t_junction(network: MapGraph, fork: int, stem: int, left: int, right: int) -> Point | None:
    """Returns the point at which a Y can become a T, or None if that would lose a turn or a limit."""
    ends = network.at[left], network.at[right]
    point = plane.foot(*ends, network.at[fork])
    if plane.away(*ends, network.at[fork]) > _FORK_DEPTH or min(math.dist(point, end) for end in ends) < TINY:
        return None
    if any(plane.turn(network.at[stem], point, end) > SHARPEST for end in ends):
        return None
    if plane.away(network.at[stem], point, network.at[fork]) > TINY:
        return None
    for near, far in ((left, right), (right, left)):
        arm, across = network.links[near][fork], network.links[near][far]
        if not (arm.out and arm.back) or arm.max_wingspan != across.max_wingspan:
            return None
        others = network.links[near].keys() - {fork, far}
        if any(network.turn(n, near, fork) <= SHARPEST < network.turn(n, near, far) for n in others):
            return None
    beyond = network.links[stem].keys() - {fork}
    legal = (network.at[node] for node in beyond if network.turn(node, stem, fork) <= SHARPEST)
    if any(plane.turn(at, network.at[stem], point) > SHARPEST for at in legal):
        return None
    return None if {left, right} & network.runways_at.keys() else point


def _merge_close_nodes(network: MapGraph) -> None:
    """Shrinks short edges to a point. All but the shortest are spared if a legal turn would be lost."""
    short = [edge for edge in network.edges() if network.length(*edge) < SHORT]
    for start, end in sorted(short, key=lambda edge: network.length(*edge)):
        if not network.has(start, end) or {start, end} & network.stands:
            continue
        rank = {node: (node in network.runways_at, len(network.links[node]) > 2) for node in (start, end)}
        kept, gone = sorted((start, end), key=rank.__getitem__, reverse=True)
        at = network.at[kept] if rank[kept] > rank[gone] else plane.middle(network.at[start], network.at[end])
        length = network.length(start, end)
        if length < TINY or (length < SHORT and _can_merge(network, start, end, at)):
            network.merge(kept, gone, at)


def _can_merge(network: MapGraph, start: int, end: int, at: Point) -> bool:
    """Returns whether two neighbours can become one node `at` this point, without losing a legal turn."""
    pair = {start, end}
    if any(network.links[n].keys() & network.stands for n in pair) and pair & network.runways_at.keys():
        return False
    arms = [(o, node) for node in (start, end) for o in network.links[node].keys() - pair - network.stands]
    for (before, first), (after, second) in permutations(arms, 2):
        path = (before, first, after) if first == second else (before, first, second, after)
        sharp = plane.turn(network.at[before], at, network.at[after]) > SHARPEST
        if before != after and sharp and network.allows(*path):
            return False
    return True

"""Maps draw a curve for each turn at a junction. A planner needs only the junction."""

import math
from collections.abc import Iterator
from itertools import pairwise, permutations

from taxidsl.domain.airport import Point
from taxidsl.inputs.maps.repair import plane
from taxidsl.inputs.maps.repair.network import SHARPEST, Network
from taxidsl.inputs.maps.repair.thinning import TINY

_FILLET_LENGTH = 130.0
_FILLET_WIDTH = 45.0
_FORK_DEPTH = 70.0
_STRAIGHT = 8.0


def drop_fillets(network: Network) -> int:
    """Remove each edge that only cuts the corner of a junction which aircraft can turn at anyway."""
    dropped = 0
    short = [edge for edge in network.edges() if network.length(*edge) <= _FILLET_LENGTH]
    for start, end in sorted(short, key=lambda edge: network.length(*edge), reverse=True):
        if _is_fillet(network, start, end) and any(
            _stands_in(network, detour) for detour in _detours(network, [start], end)
        ):
            network.cut(start, end)
            dropped += 1
    return dropped


def _is_fillet(network: Network, start: int, end: int) -> bool:
    """A taxiway that runs straight on is no fillet, however near another way lies."""
    ways = ((start, end), (end, start))
    return all(network.turn(node, a, b) > _STRAIGHT for a, b in ways for node in network.links[a])


def _detours(network: Network, path: list[int], end: int) -> Iterator[list[int]]:
    """The other ways to `end` that stay near the edge from path[0], and are not much longer."""
    ends = network.at[path[0]], network.at[end]
    for node in network.links[path[-1]].keys() - path:
        if network.length(*path, node, end) > 1.5 * network.length(path[0], end):
            continue
        if node == end and len(path) > 1:
            yield [*path, end]
        elif node != end and len(path) < 4 and plane.away(*ends, network.at[node]) <= _FILLET_WIDTH:
            yield from _detours(network, [*path, node], end)


def _stands_in(network: Network, detour: list[int]) -> bool:
    """Whether every legal move over the edge between a detour's ends is legal over the detour too."""
    wingspan = network.links[detour[0]][detour[-1]].max_wingspan
    if any(network.links[start][end].max_wingspan < wingspan for start, end in pairwise(detour)):
        return False
    if not network.runways.keys().isdisjoint(detour):
        return False
    return all(_keeps_moves(network, path) for path in (detour, detour[::-1]))


def _keeps_moves(network: Network, path: list[int]) -> bool:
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


def close_forks(network: Network) -> int:
    """Where a taxiway forks to join another both ways, run it straight on: a Y becomes a T."""
    closed = 0
    for fork in list(network.at):
        if len(network.links[fork]) != 3 or fork in network.runways:
            continue
        for stem, left, right in permutations(network.links[fork]):
            if network.has(left, right) and (point := _meeting(network, fork, stem, left, right)):
                across = network.cut(left, right)
                network.cut(fork, left)
                network.cut(fork, right)
                network.at[fork] = point
                network.join(left, fork, across)
                network.join(fork, right, across)
                closed += 1
                break
    return closed


def _meeting(network: Network, fork: int, stem: int, left: int, right: int) -> Point | None:
    """Where the T would be, if it keeps every turn and every limit that the Y has."""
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
    if any(
        network.turn(n, stem, fork) <= SHARPEST < plane.turn(network.at[n], network.at[stem], point)
        for n in beyond
    ):
        return None
    return None if {left, right} & network.runways.keys() else point

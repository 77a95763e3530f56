"""This module straightens curves, as each node costs planning time, and 30 s between aircraft."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from taxidsl.inputs.maps import plane
from taxidsl.inputs.maps.repair.map_graph import SHARPEST, TINY, Link, MapGraph


def draw_chords(network: MapGraph, error: float = 16.0) -> None:
    """Replaces each curve by as few straight edges as stay within `error` metres of it."""
    for chain in list(_chains(network)):
        for first, last in pairwise(_corners(network, chain, error)):
            run = chain[first : last + 1]
            if len(run) > 2:
                link = _common_link(network, run)
                network.remove(*run[1:-1])
                network.join(run[0], run[-1], link)


def _is_plain(network: MapGraph, node: int) -> bool:
    """Returns whether nothing but the heading changes at a node."""
    links = network.links[node]
    if len(links) != 2 or node in network.runways_at or not network.stands.isdisjoint(links):
        return False
    first, second = links.values()
    same_name = first.name == second.name or not first.name or not second.name
    return same_name and replace(first, name="") == replace(second.reversed(), name="")


def _chains(network: MapGraph) -> Iterator[list[int]]:
    """Yields each run of plain nodes, with the junction or other fixed node at each of its ends."""
    plain = {node for node in network.at if _is_plain(network, node)}
    unseen = set(plain)
    for start in (node for node in network.at if node not in plain):
        for second in network.links[start]:
            chain = [start, second]
            while chain[-1] in unseen:
                unseen.remove(chain[-1])
                chain.append(next(node for node in network.links[chain[-1]] if node != chain[-2]))
            if len(chain) > 2:
                yield chain


def _corners(network: MapGraph, chain: list[int], error: float) -> list[int]:
    """Returns the indices of the nodes to keep: Douglas-Peucker's, and those that keep turns legal."""
    points = [network.at[node] for node in chain]

    def furthest(first: int, last: int) -> tuple[float, int]:
        inner = range(first + 1, last)
        return max(((plane.away(points[first], points[last], points[i]), i) for i in inner), default=(0, 0))

    def spoils_turn(kept: list[int], position: int) -> bool:
        """Returns whether the chord from kept[position] makes a legal turn at either end too sharp."""
        for step, here, there in ((-1, position, position + 1), (1, position + 1, position)):
            node, neighbour = chain[kept[here]], chain[kept[here] - step]
            at_end = not 0 <= here + step < len(kept)
            others = network.links[node].keys() - network.stands if at_end else [chain[kept[here + step]]]
            for other in others:
                was = network.turn(other, node, neighbour) if at_end else 0.0
                if was <= SHARPEST < network.turn(other, node, chain[kept[there]]):
                    return True
        return False

    kept, position = [0, len(chain) - 1], 0
    while position < len(kept) - 1:
        first, last = kept[position : position + 2]
        distance, index = furthest(first, last)
        roomy = index and min(network.length(chain[index], chain[end]) for end in (first, last)) >= TINY
        if distance > error or (roomy and spoils_turn(kept, position)):
            kept.insert(position + 1, index)
        else:
            position += 1
    return kept


def _common_link(network: MapGraph, run: list[int]) -> Link:
    metres: Counter[str] = Counter()
    for start, end in pairwise(run):
        if name := network.links[start][end].name:
            metres[name] += round(network.length(start, end))
    return replace(network.links[run[0]][run[1]], name=max(metres, key=metres.__getitem__, default=""))

"""Fewer nodes for the same pavement: each one costs planning time, and 30 s between aircraft."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise, permutations

from taxidsl.inputs.maps.repair import plane
from taxidsl.inputs.maps.repair.network import SHARPEST, Link, Network

CHORD_ERROR = 16.0
SHORT = 25.0
TINY = 10.0


def draw_chords(network: Network, error: float = CHORD_ERROR) -> None:
    """Replace each run of plain nodes by as few of them as stay within `error` of it."""
    for chain in list(_chains(network)):
        kept = _corners(network, chain, error)
        for first, last in pairwise(kept):
            run = chain[first : last + 1]
            if len(run) > 2:
                link = _common_link(network, run)
                for node in run[1:-1]:
                    network.remove(node)
                network.join(run[0], run[-1], link)


def _is_plain(network: Network, node: int) -> bool:
    """Whether nothing but the heading changes at a node."""
    links = network.links[node]
    if len(links) != 2 or node in network.runways or not network.stands.isdisjoint(links):
        return False
    first, second = links.values()
    same_name = first.name == second.name or not first.name or not second.name
    return same_name and replace(first, name="") == replace(second.reversed(), name="")


def _chains(network: Network) -> Iterator[list[int]]:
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


def _corners(network: Network, chain: list[int], error: float) -> list[int]:
    """Douglas-Peucker, which also keeps what a turn needs to stay legal and a loop to stay a loop."""
    points = [network.at[node] for node in chain]

    def furthest(first: int, last: int) -> tuple[float, int]:
        inner = range(first + 1, last)
        return max(((plane.away(points[first], points[last], points[i]), i) for i in inner), default=(0, 0))

    def spoils_turn(kept: list[int], position: int) -> bool:
        """Whether the chord from kept[position] makes too sharp a turn of a legal one at either end."""
        for step, here, there in ((-1, position, position + 1), (1, position + 1, position)):
            node, neighbour = chain[kept[here]], chain[kept[here] - step]
            at_end = not 0 <= here + step < len(kept)
            for other in (
                network.links[node].keys() - network.stands if at_end else [chain[kept[here + step]]]
            ):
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


def _common_link(network: Network, run: list[int]) -> Link:
    metres: Counter[str] = Counter()
    for start, end in pairwise(run):
        if name := network.links[start][end].name:
            metres[name] += round(network.length(start, end))
    return replace(network.links[run[0]][run[1]], name=max(metres, key=metres.__getitem__, default=""))


def merge_close_nodes(network: Network) -> int:
    """Shrink short edges to a point, unless that would take a legal turn away."""
    merged = 0
    short = [edge for edge in network.edges() if network.length(*edge) < SHORT]
    for start, end in sorted(short, key=lambda edge: network.length(*edge)):
        if not network.has(start, end) or {start, end} & network.stands:
            continue
        rank = {node: (node in network.runways, len(network.links[node]) > 2) for node in (start, end)}
        kept, gone = sorted((start, end), key=rank.__getitem__, reverse=True)
        at = network.at[kept] if rank[kept] > rank[gone] else plane.middle(network.at[start], network.at[end])
        length = network.length(start, end)
        if length < TINY or (length < SHORT and _can_merge(network, start, end, at)):
            network.merge(kept, gone, at)
            merged += 1
    return merged


def _can_merge(network: Network, start: int, end: int, at: tuple[float, float]) -> bool:
    pair = {start, end}
    if any(network.links[n].keys() & network.stands for n in pair) and pair & network.runways.keys():
        return False
    arms = [(o, node) for node in (start, end) for o in network.links[node].keys() - pair - network.stands]
    for (before, first), (after, second) in permutations(arms, 2):
        path = (before, first, after) if first == second else (before, first, second, after)
        sharp = plane.turn(network.at[before], at, network.at[after]) > SHARPEST
        if before != after and sharp and network.allows(*path):
            return False
    return True


def prune_dead_ends(network: Network) -> float:
    """Remove the taxiways that lead to no stand and no runway, and return their length."""
    metres = 0.0
    while ends := network.dead_ends() or _traps(network):
        for node in ends:
            metres += sum(network.length(node, other) for other in network.links[node])
            network.remove(node)
    for node in [node for node, links in network.links.items() if not links]:
        network.remove(node)
    return metres


def _traps(network: Network) -> list[int]:
    """The nodes that one-way edges only lead to, or only lead away from."""
    fixed = network.stands | network.runways.keys()
    return [
        node
        for node, links in network.links.items()
        if node not in fixed
        and not (any(k.out for k in links.values()) and any(k.back for k in links.values()))
    ]

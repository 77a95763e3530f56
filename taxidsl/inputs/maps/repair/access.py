"""Mending what keeps aircraft from getting between the runways and the stands."""

from collections.abc import Sequence
from dataclasses import replace

import networkx as nx

from taxidsl.inputs.maps.repair import plane
from taxidsl.inputs.maps.repair.network import Network
from taxidsl.inputs.maps.repair.reach import reached, rolls_of
from taxidsl.inputs.maps.repair.thinning import SHORT, TINY
from taxidsl.inputs.maps.survey import Strip

_MOST_CORNERS = 50


def open_traps(network: Network) -> list[str]:
    """Make two-way each one-way edge that is the only way between some stand and the runways."""
    if not network.runways:
        return []
    graph, sky = network.graph(), -1
    graph.add_edges_from((sky, node) for node in network.runways)
    # A bridge is on every path between its two sides, so one path from each stand finds all that matter.
    towards_sky = dict(nx.bfs_predecessors(graph, sky))
    used: set[frozenset[int]] = set()
    for node in network.stands:
        while (onward := towards_sky.pop(node, None)) is not None:
            used.add(frozenset((node, onward)))
            node = onward
    opened = []
    for start, end in nx.bridges(graph, root=sky):
        if sky in (start, end) or (link := network.links[start][end]).out == link.back:
            continue
        if frozenset((start, end)) in used:
            network.open_both_ways(start, end)
            opened.append(link.name)
    return opened


def ease_turns(network: Network, strips: Sequence[Strip]) -> int:
    """Cut across each corner that is too sharp, where that is what keeps a stand from a runway end."""
    eased = sum(_ease(network, list(network.runways), backwards) for backwards in (False, True))
    # Every type can use the entry and the exit with the longest run, so those have to serve every stand.
    for roll in rolls_of(network, strips):
        eased += _ease(network, roll.exits[-1:], False) + _ease(network, roll.entries[:1], True)
    return eased


def _ease(network: Network, starts: list[int], backwards: bool) -> int:
    tried: set[int] = set()
    while len(tried) < _MOST_CORNERS:
        corner = next((c for c in _blocking(network, starts, backwards) if c[1] not in tried), None)
        if corner is None:
            break
        tried.add(corner[1])
        _cut_across(network, *(corner[::-1] if backwards else corner))
    return len(tried)


def _blocking(network: Network, starts: list[int], backwards: bool) -> list[tuple[int, int, int]]:
    """The corners from which a stand that is out of reach could be reached, the gentlest first."""
    steps = reached(network, starts, backwards=backwards)
    known = {node for step in steps for node in step}
    beyond = nx.DiGraph(
        (start, end)
        for start, links in network.links.items()
        for end, link in links.items()
        if start not in known and end not in known and (link.back if backwards else link.out)
    )
    layers = nx.bfs_layers(beyond.reverse(copy=False), list(network.stands & set(beyond)))
    wanted = {node for layer in layers for node in layer} - network.stands
    corners = [
        (before, node, after)
        for before, node in steps
        for after, link in network.links[node].items()
        if after in wanted and node not in network.runways and (link.back if backwards else link.out)
    ]
    return sorted(corners, key=lambda corner: (network.turn(*corner), corner))


def _cut_across(network: Network, before: int, node: int, after: int) -> None:
    metres = min(2 * SHORT, network.length(before, node), network.length(node, after))
    places = [((node, n), plane.towards(network.at[node], network.at[n], metres)) for n in (before, after)]
    first, second = network.links[before][node], network.links[node][after]
    link = replace(second, out=first.out and second.out, back=first.back and second.back)
    start, end = network.split(places, snap=TINY)
    network.join(start, end, replace(link, max_wingspan=min(first.max_wingspan, second.max_wingspan)))

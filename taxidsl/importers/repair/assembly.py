"""The repaired network as an Airport."""

import re
from collections.abc import Iterator, Mapping, Sequence

from taxidsl.domain.airport import Airport, Node, Point, Runway, RunwayEnd, Segment
from taxidsl.importers.repair.network import Edge, Network
from taxidsl.importers.repair.reach import Roll, rolls_of
from taxidsl.importers.repair.runways import nodes_on
from taxidsl.importers.survey import Stand, Strip


def assemble(
    title: str,
    network: Network,
    stands: Mapping[int, Stand],
    strips: Sequence[Strip],
    names: Mapping[int, str],
) -> Airport:
    nodes = [
        Node(name, *_rounded(network.at[node]), True, stands[node].max_wingspan)
        if node in stands
        else Node(name, *_rounded(network.at[node]))
        for node, name in names.items()
    ]
    nodes.sort(key=lambda node: (not node.is_stand, _natural(node.name)))
    rolls = rolls_of(network, strips)
    runways = {strip.name: _runway(strip, network, names, rolls) for strip in strips}
    return Airport(title, {node.name: node for node in nodes}, tuple(_segments(network, names)), runways)


def _rounded(point: Point) -> Point:
    return round(point[0], 1) + 0.0, round(point[1], 1) + 0.0


def _natural(name: str) -> list[tuple[int, str]]:
    """A key that puts B2 before B10."""
    return [(int(digits or -1), text) for digits, text in re.findall(r"([0-9]+)|([^0-9]+)", name)]


def _segments(network: Network, names: Mapping[int, str]) -> Iterator[Segment]:
    """Taxiway by taxiway, each segment following on from the last where it can; then the stands."""

    def order(edge: Edge) -> tuple[object, ...]:
        name = network.links[edge[0]][edge[1]].name
        return edge[0] in network.stands, not name, _natural(name), _natural(names[edge[0]]), edge

    steps = [
        (start, end)
        for start, links in network.links.items()
        for end, link in links.items()
        if link.out and end not in network.stands
    ]
    pending = dict.fromkeys(sorted(steps, key=order))
    while pending:
        step: Edge | None = next(iter(pending))
        while step:
            start, end = step
            link = network.links[start][end]
            del pending[step]
            pending.pop((end, start), None)
            yield Segment(
                names[start], names[end], link.name or None, link.back, max_wingspan=link.max_wingspan
            )
            onward = ((end, node) for node, its in network.links[end].items() if its.name == link.name)
            step = None if start in network.stands else next((s for s in onward if s in pending), None)


def _runway(strip: Strip, network: Network, names: Mapping[int, str], rolls: Sequence[Roll]) -> Runway:
    nodes = tuple(names[node] for node in nodes_on(network, strip))
    ends = tuple(
        RunwayEnd(roll.name, tuple(names[n] for n in roll.entries), tuple(names[n] for n in roll.exits))
        for roll in rolls
        if nodes and roll.name in strip.name.split("/")
    )
    return Runway(strip.name, _rounded(strip.start), _rounded(strip.end), nodes, ends)

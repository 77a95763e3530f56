"""The repaired network as an Airport."""

import re
from collections.abc import Iterator, Mapping, Sequence, Set
from dataclasses import dataclass

from taxidsl.domain.aircraft import KNOT
from taxidsl.domain.airport import Airport, Node, Point, Runway, RunwayEnd, Segment
from taxidsl.inputs.maps.repair.network import Edge, Network
from taxidsl.inputs.maps.repair.reach import Roll
from taxidsl.inputs.maps.repair.runways import nodes_on
from taxidsl.inputs.maps.repair.strips import displacement
from taxidsl.inputs.maps.survey import Stand, Strip, Threshold

EXIT_KNOTS = 30


@dataclass(frozen=True, slots=True)
class RunwayFacts:
    """`widths` holds each runway's `strip`, and `rapid` the nodes at which rapid exits begin."""

    strips: Sequence[Strip]
    rolls: Sequence[Roll]
    thresholds: Sequence[Threshold]
    widths: Mapping[str, float]
    rapid: Set[int]


def assemble(
    title: str, network: Network, stands: Mapping[int, Stand], facts: RunwayFacts, names: Mapping[int, str]
) -> Airport:
    nodes = [
        Node(name, *_rounded(network.at[node]), True, stands[node].max_wingspan)
        if node in stands
        else Node(
            name, *_rounded(network.at[node]), exit_speed=EXIT_KNOTS * KNOT if node in facts.rapid else None
        )
        for node, name in names.items()
    ]
    nodes.sort(key=lambda node: (not node.is_stand, _natural(node.name)))
    runways = {strip.name: _runway(strip, network, names, facts) for strip in facts.strips}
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


def _runway(strip: Strip, network: Network, names: Mapping[int, str], facts: RunwayFacts) -> Runway:
    nodes = tuple(names[node] for node in nodes_on(network, strip))
    ends = []
    for roll in (roll for roll in facts.rolls if roll.name in strip.name.split("/")):
        displaced = displacement(roll.start, roll.end, facts.thresholds)
        if nodes:
            entries, exits = (tuple(names[node] for node in ways) for ways in (roll.entries, roll.exits))
            ends.append(RunwayEnd(roll.name, entries, exits, displaced))
        elif displaced:
            ends.append(RunwayEnd(roll.name, displaced=displaced))
    start, end = _rounded(strip.start), _rounded(strip.end)
    return Runway(strip.name, start, end, nodes, tuple(ends), strip=facts.widths[strip.name])

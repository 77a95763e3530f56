"""Where legal routes lead: which nodes the runways serve, and which entries and exits each end has."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from taxidsl.domain.airport import Point
from taxidsl.inputs.maps import plane
from taxidsl.inputs.maps.repair.map_graph import SHARPEST, Edge, MapGraph
from taxidsl.inputs.maps.source_map import RunwayLine
from taxidsl.network.walks import routes_from

_LEAST_RUN = 500.0
END_OF_RUNWAY = 300.0
"""Within so many metres of a runway's end, an aircraft is slow and has room for any turn."""


@dataclass(frozen=True, slots=True)
class Roll:
    """Holds one direction of a runway, with its entries and exits in the order in which they are passed."""

    name: str
    start: Point
    end: Point
    entries: list[int]
    exits: list[int]


def reached(network: MapGraph, starts: Iterable[int], *, backwards: bool = False) -> set[Edge]:
    """Returns the steps of legal routes from `starts`, or `backwards` those of the routes to them."""

    def metres(move: tuple[int, ...]) -> float:
        is_through_stand = len(move) == 3 and move[1] in network.stands
        is_legal = not is_through_stand and network.allows(*(move[::-1] if backwards else move))
        return network.length(*move[-2:]) if is_legal else math.inf

    return {(route[-2], route[-1]) for route in routes_from(starts, network.links, metres)}


def served(network: MapGraph) -> set[int]:
    """Returns the nodes that aircraft can taxi to from a runway, and from which they can taxi to one."""
    return _between(network, network.runways_at, network.runways_at)


def served_by(network: MapGraph, rolls: Sequence[Roll]) -> set[int]:
    """Returns the stands that some landing among these can taxi to, and that can taxi to some take-off."""
    exits, entries = {n for roll in rolls for n in roll.exits}, {n for roll in rolls for n in roll.entries}
    return _between(network, exits, entries) & network.stands


def _between(network: MapGraph, starts: Iterable[int], ends: Iterable[int]) -> set[int]:
    inbound, outbound = reached(network, starts), reached(network, ends, backwards=True)
    return {node for _, node in inbound} & {node for _, node in outbound}


def rolls_of(network: MapGraph, strips: Sequence[RunwayLine]) -> list[Roll]:
    starts = network.stands or network.at.keys() - network.runways_at.keys()
    entering, leaving = reached(network, starts), reached(network, starts, backwards=True)
    rolls = []
    for strip in strips:
        nodes, ends = network.nodes_on(strip), (strip.start, strip.end)
        for name, (start, end) in zip(strip.name.split("/"), (ends, ends[::-1]), strict=True):
            # An exit is an entry with time run backwards.
            exits = _entries(network, nodes, leaving, end, start)[::-1]
            rolls.append(Roll(name, start, end, _entries(network, nodes, entering, start, end), exits))
    return rolls


def _entries(network: MapGraph, nodes: list[int], steps: set[Edge], start: Point, end: Point) -> list[int]:
    """Returns the nodes at which one of `steps` can turn on to a roll from `start`, or else any it meets."""
    roll, length = plane.bearing(start, end), math.dist(start, end)
    along = {node: plane.along(start, end, network.at[node]) for node in nodes}
    turns = {}
    for node in sorted(nodes, key=along.__getitem__):
        others = [o for o, link in network.links[node].items() if (o, node) in steps and not link.is_runway]
        if others:
            turns[node] = min(plane.between(network.bearing(other, node), roll) for other in others)
    long_enough = [node for node in turns if length - along[node] >= _LEAST_RUN]
    easy = [node for node in long_enough if turns[node] <= SHARPEST or along[node] <= END_OF_RUNWAY]
    return easy or long_enough or list(turns)

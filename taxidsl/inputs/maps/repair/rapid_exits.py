"""The exits that leave a runway at so fine an angle that an aircraft takes them at speed."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from taxidsl.inputs.maps.repair import plane
from taxidsl.inputs.maps.repair.network import Network
from taxidsl.inputs.maps.repair.reach import END_OF_RUNWAY, Roll

# A rapid exit lies at up to 45 degrees to its runway (ICAO Annex 14, 3.9). It keeps to that until it is
# well clear, which the curve into a square exit does not.
_STEEPEST = 47.0
_CLEAR = 60.0


def with_rapid_exits(network: Network, rolls: Sequence[Roll]) -> tuple[list[Roll], set[int]]:
    """The rolls, in which a rapid exit is no entry if there is another, and the nodes of the rapid exits.

    A speed belongs to a node, so a node counts only if every landing that leaves there can keep its speed.
    """
    fast = {
        roll.name: {(node, way) for node in roll.exits for way in _fast_ways(network, roll, node)}
        for roll in rolls
    }
    rapid = {
        node for ways in fast.values() for node, _ in ways if _is_always_fast(network, node, rolls, fast)
    }
    return [replace(r, entries=[n for n in r.entries if n not in rapid] or r.entries) for r in rolls], rapid


def _is_always_fast(
    network: Network, node: int, rolls: Sequence[Roll], fast: Mapping[str, set[tuple[int, int]]]
) -> bool:
    ways = {(node, other) for other, link in network.links[node].items() if link.out}
    landings = [fast[roll.name] & ways for roll in rolls if node in roll.exits]
    return all(landings) and set().union(*landings) == ways


def _fast_ways(network: Network, roll: Roll, node: int) -> list[int]:
    if plane.along(roll.end, roll.start, network.at[node]) <= END_OF_RUNWAY:
        return []
    return [other for other in network.links[node] if _leads_clear(network, roll, node, other)]


def _leads_clear(network: Network, roll: Roll, start: int, end: int) -> bool:
    """Whether this step, and others after it, lead clear of the runway at a fine angle."""
    steps, seen = [(start, end)], {start}
    while steps:
        here, there = steps.pop()
        heading = plane.bearing(network.at[here], network.at[there])
        is_fine = plane.between(heading, plane.bearing(roll.start, roll.end)) <= _STEEPEST
        if is_fine and network.links[here][there].out and there not in seen | network.stands:
            if plane.aside(roll.start, roll.end, network.at[there]) >= _CLEAR:
                return True
            seen.add(there)
            steps += [(there, onward) for onward in network.links[there]]
    return False

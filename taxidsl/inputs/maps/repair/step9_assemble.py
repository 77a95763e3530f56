"""Step 9 turns the repaired graph into an Airport, with its entries, exits and thresholds, and sums it up."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import replace

from taxidsl.domain.aircraft import KNOT
from taxidsl.domain.airport import Airport, Node, Point, Runway, RunwayEnd, Segment
from taxidsl.inputs.import_notes import Notes, plain
from taxidsl.inputs.maps import plane
from taxidsl.inputs.maps.repair.map_graph import Edge, MapGraph
from taxidsl.inputs.maps.repair.node_names import node_names
from taxidsl.inputs.maps.repair.served import END_OF_RUNWAY, Roll, rolls_of, served_by
from taxidsl.inputs.maps.source_map import HALF_WIDTH, SourceMap, Threshold

_EXIT_KNOTS = 30
_LEAST_DISPLACED = 15.0  # metres
# A rapid exit lies at up to 45 degrees to its runway (ICAO Annex 14, 3.9). It keeps to that until it is
# well clear, which the curve into a square exit does not.
_STEEPEST = 47.0
_CLEAR = 60.0


def assemble(
    network: MapGraph,
    source: SourceMap,
    widths: Mapping[str, float],
    holds: Set[int],
    wanted: int,
    notes: Notes,
) -> Airport:
    """Returns the finished airport, and notes how many of the `wanted` stands it serves.

    `widths` gives the strip of each runway, and `holds` are the nodes to hold short at.
    """
    paved = network.paved()
    rolls, rapid = _with_rapid_exits(network, rolls_of(paved, network.runways))
    notes.assumed.count(f"rapid exits, known by their angle and taken at {_EXIT_KNOTS} kt", len(rapid))
    names = node_names(network, holds, notes)
    nodes = [_node(network, node, name, is_rapid=node in rapid) for node, name in names.items()]
    nodes.sort(key=lambda node: (not node.is_stand, _natural(node.name)))
    runways = {}
    for line in network.runways:
        own = tuple(names[node] for node in network.nodes_on(line))
        ends = [_runway_end(r, names, source.thresholds) for r in rolls if r.name in line.name.split("/")]
        if not own:
            ends = [RunwayEnd(end.name, displaced=end.displaced) for end in ends if end.displaced]
        start, end = _rounded(line.start), _rounded(line.end)
        runways[line.name] = Runway(line.name, start, end, own, tuple(ends), strip=widths[line.name])
    segments = tuple(_segments(network, names))
    airport = Airport(plain(source.name), {node.name: node for node in nodes}, segments, runways)
    reachable = served_by(paved, rolls)
    stranded = [names[node] for node in network.stands if node not in reachable]
    partial = [r.name for r in rolls if (r.entries or r.exits) and reachable - served_by(paved, [r])]
    _report(airport, wanted, stranded, partial, notes)
    return airport


def _node(network: MapGraph, node: int, name: str, *, is_rapid: bool) -> Node:
    x, y = _rounded(network.at[node])
    if stand := network.stand_at.get(node):
        return Node(name, x, y, is_stand=True, max_wingspan=stand.max_wingspan)
    return Node(name, x, y, exit_speed=_EXIT_KNOTS * KNOT if is_rapid else None)


def _rounded(point: Point) -> Point:
    return round(point[0], 1) + 0.0, round(point[1], 1) + 0.0


def _natural(name: str) -> list[tuple[int, str]]:
    """Returns a sort key that puts B2 before B10."""
    return [(int(digits or -1), text) for digits, text in re.findall(r"([0-9]+)|([^0-9]+)", name)]


def _segments(network: MapGraph, names: Mapping[int, str]) -> Iterator[Segment]:
    """Yields the segments taxiway by taxiway, each following on from the last if it can, and stands last."""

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
            taxiway = link.name or None
            yield Segment(names[start], names[end], taxiway, link.back, max_wingspan=link.max_wingspan)
            onward = ((end, node) for node, its in network.links[end].items() if its.name == link.name)
            step = None if start in network.stands else next((s for s in onward if s in pending), None)


def _runway_end(roll: Roll, names: Mapping[int, str], thresholds: Sequence[Threshold]) -> RunwayEnd:
    entries, exits = (tuple(names[node] for node in nodes) for nodes in (roll.entries, roll.exits))
    return RunwayEnd(roll.name, entries, exits, _displacement(roll.start, roll.end, thresholds))


def _displacement(start: Point, end: Point, thresholds: Iterable[Threshold]) -> float:
    """Returns how many metres from `start` a landing towards `end` may begin."""
    metres = [
        plane.along(start, end, threshold.at)
        for threshold in thresholds
        if plane.away(start, end, threshold.at) <= HALF_WIDTH
        and plane.aside(start, end, threshold.end) <= HALF_WIDTH
        and math.dist(threshold.end, start) < math.dist(threshold.end, end)
    ]
    inside = (each for each in metres if _LEAST_DISPLACED <= each < math.dist(start, end) - 1)
    return float(round(max(inside, default=0)))


def _with_rapid_exits(network: MapGraph, rolls: Sequence[Roll]) -> tuple[list[Roll], set[int]]:
    """Returns the runway rolls and their rapid exits' nodes. Such an exit is an entry only at need."""
    rapid = {node for roll in rolls for node in roll.exits if _is_rapid(network, node, rolls)}
    return [replace(r, entries=[n for n in r.entries if n not in rapid] or r.entries) for r in rolls], rapid


def _is_rapid(network: MapGraph, node: int, rolls: Sequence[Roll]) -> bool:
    """Returns whether every landing that exits here has a fast way off, and no way off is slow for all."""
    ways = {other for other, link in network.links[node].items() if link.out}
    landings = [roll for roll in rolls if node in roll.exits]
    if any(plane.along(roll.end, roll.start, network.at[node]) <= END_OF_RUNWAY for roll in landings):
        return False
    fast = [{way for way in ways if _leads_clear(network, roll, node, way)} for roll in landings]
    return all(fast) and set().union(*fast) == ways


def _leads_clear(network: MapGraph, roll: Roll, start: int, end: int) -> bool:
    """Returns whether a way that begins with this step gets clear of the runway at a fine angle."""
    steps, seen = [(start, end)], {start}
    while steps:
        here, there = steps.pop()
        heading = network.bearing(here, there)
        is_fine = plane.between(heading, plane.bearing(roll.start, roll.end)) <= _STEEPEST
        if is_fine and network.links[here][there].out and there not in seen and there not in network.stands:
            if plane.aside(roll.start, roll.end, network.at[there]) >= _CLEAR:
                return True
            seen.add(there)
            steps += [(there, onward) for onward in network.links[there]]
    return False


def _report(airport: Airport, wanted: int, stranded: list[str], partial: list[str], notes: Notes) -> None:
    stands = sum(node.is_stand for node in airport.nodes.values())
    notes.result.say(
        f"nodes: {len(airport.nodes):,}; segments: {len(airport.segments):,}; stands: {stands:,}; "
        f"runways: {', '.join(airport.runways) or 'none'}"
    )
    displaced = (end for runway in airport.runways.values() for end in runway.ends if end.displaced)
    notes.result.name("displaced thresholds", [f"{end.name} {end.displaced:.0f} m" for end in displaced])
    if not wanted:
        notes.result.say("the source has no stands: add some before planning")
    if not airport.runways_at:
        notes.result.say("no taxiway meets a runway: add one, with its nodes, before planning")
    elif wanted:
        reachable = stands - len(stranded)
        share = math.floor(100 * reachable / wanted)
        routed = f"{reachable:,} of {wanted:,} ({share} %)"
        notes.result.say(f"stands with a route from a runway and to one: {routed}")
        notes.result.name("stands that one-way rules or sharp turns keep from the runways", stranded)
        notes.result.name("runway ends that some of the other stands have no route to or from", partial)
        unused = [runway.name for runway in airport.runways.values() if not runway.nodes]
        notes.result.name("runways that no taxiway from a stand meets", unused)

"""Finds pavement that is drawn in a way that was probably not meant."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

import shapely

from taxidsl.domain.airport import Airport, Point, Runway, Segment, Step
from taxidsl.domain.scenario import Scenario
from taxidsl.prepare.checks.finding import Finding, midpoint, warning

# Holding points lie up to about this far from the centre line.
_OFF_RUNWAY = 150.0
# A scribble has a crossing for each pair of segments, and nobody reads past this many.
_MOST_CROSSINGS = 2000
_BATCH = 128


def geometry_findings(scenario: Scenario) -> Iterator[Finding]:
    # Only what the file draws can be a slip. The operational rules guard a crossing without a node, too.
    guarded, scenario = scenario.operational, scenario.ruled_by("paper")
    airport = scenario.airport
    yield from _repeated_segments(scenario)
    yield from _coincident_nodes(scenario)
    for runway in airport.runways.values():
        yield from _off_runway(scenario, runway)
    if airport.segments:
        pavement = _Pavement(airport)
        yield from islice(_crossings(scenario, pavement), _MOST_CROSSINGS)
        for runway in () if guarded else airport.runways.values():
            yield from _runway_crossings(scenario, pavement, runway)


class _Pavement:
    """Holds a line for each pair of joined nodes. `numbers` are their places among the airport's segments."""

    def __init__(self, airport: Airport) -> None:
        first: dict[frozenset[str], int] = {}
        for number, segment in enumerate(airport.segments):
            first.setdefault(frozenset((segment.start, segment.end)), number)
        self.numbers = list(first.values())
        self.segments = [airport.segments[number] for number in self.numbers]
        self.lines = shapely.linestrings([_ends(airport, segment) for segment in self.segments])
        self.tree = shapely.STRtree(self.lines)

    def touching(self) -> Iterator[Sequence[int]]:
        for start in range(0, len(self.lines), _BATCH):
            these, others = self.tree.query(self.lines[start : start + _BATCH], predicate="intersects")
            yield from sorted(
                (i, j) for i, j in zip((these + start).tolist(), others.tolist(), strict=True) if j < i
            )


def _repeated_segments(scenario: Scenario) -> Iterator[Finding]:
    first: dict[Step, int] = {}
    for number, segment in enumerate(scenario.airport.segments):
        if (earlier := min(first.setdefault(step, number) for step in segment.steps)) < number:
            yield warning(
                "repeated-segment",
                f"{_named(segment)} is listed twice",
                scenario.place("segment", str(number)),
                "remove one: as it is, the directions of both and the stricter limits apply",
                midpoint(*_ends(scenario.airport, segment)),
                (scenario.place("segment", str(earlier)), "first listed here"),
            )


def _coincident_nodes(scenario: Scenario) -> Iterator[Finding]:
    first: dict[Point, str] = {}
    for name, node in scenario.airport.nodes.items():
        if (other := first.setdefault((round(node.x, 2), round(node.y, 2)), name)) != name:
            yield warning(
                "coincident-nodes",
                f"{name} is at the same place as {other}",
                scenario.place("node", name),
                "use one name for both, or correct the position",
                (node.x, node.y),
                (scenario.place("node", other), f"{other} is here"),
            )


def _off_runway(scenario: Scenario, runway: Runway) -> Iterator[Finding]:
    for node in (scenario.airport.nodes[name] for name in dict.fromkeys(runway.nodes)):
        if (distance := runway.distance_to(node)) > _OFF_RUNWAY:
            yield warning(
                "off-runway",
                f"{node.name} is a node of runway {runway.name}, but lies {distance:,.0f} m from it",
                scenario.place("node", node.name),
                "correct the node's position, or the runway's `from`, `to` or `nodes`",
                (node.x, node.y),
                (scenario.place("runway", runway.name), "the runway is here"),
            )


def _crossings(scenario: Scenario, pavement: _Pavement) -> Iterator[Finding]:
    for i, j in pavement.touching():
        one, other = pavement.segments[i], pavement.segments[j]
        if {one.start, one.end}.isdisjoint((other.start, other.end)):
            yield warning(
                "crossing-segments",
                f"{_named(one)} crosses {_named(other)} without a node",
                scenario.place("segment", str(pavement.numbers[i])),
                "aircraft cannot turn there: if they may, add a node to both",
                _meeting(pavement.lines[i], pavement.lines[j]),
                (scenario.place("segment", str(pavement.numbers[j])), "the other segment"),
            )


def _runway_crossings(scenario: Scenario, pavement: _Pavement, runway: Runway) -> Iterator[Finding]:
    line, nodes = shapely.LineString([runway.start, runway.end]), set(runway.nodes)
    for i in sorted(pavement.tree.query(line, predicate="intersects").tolist()):
        segment = pavement.segments[i]
        if nodes.isdisjoint((segment.start, segment.end)):
            yield warning(
                "runway-crossing",
                f"{_named(segment)} crosses runway {runway.name} without a runway node",
                scenario.place("segment", str(pavement.numbers[i])),
                "no runway rule protects it until a node of it is listed in the runway's `nodes`",
                _meeting(pavement.lines[i], line),
                (scenario.place("runway", runway.name), "the runway is here"),
            )


def _ends(airport: Airport, segment: Segment) -> tuple[Point, Point]:
    a, b = airport.nodes[segment.start], airport.nodes[segment.end]
    return (a.x, a.y), (b.x, b.y)


def _meeting(one: Any, other: Any) -> Point:
    x, y = shapely.shortest_line(one, other).coords[0]
    return x, y


def _named(segment: Segment) -> str:
    ends = f"{segment.start} {'<->' if segment.two_way else '->'} {segment.end}"
    return f"taxiway {segment.taxiway} ({ends})" if segment.taxiway else ends

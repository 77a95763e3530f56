"""Describes an airport's layout: its nodes, segments and runways, in metres east and north."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache

from taxidsl.domain.text import counted

Point = tuple[float, float]
Step = tuple[str, str]
"""A segment in one direction: the node left, and the node reached."""

# A listed node farther than this from the centreline is a holding point, and no part of the pavement.
_IN_LINE = 45.0


@dataclass(frozen=True, slots=True)
class Node:
    """A point on the taxiways, or a stand. `runway` is set if the operational rules added it at an end."""

    name: str
    x: float
    y: float
    is_stand: bool = False
    max_wingspan: float = math.inf
    pushback: float | None = None
    exit_speed: float | None = None
    runway: str | None = None


@dataclass(frozen=True, slots=True)
class Segment:
    """A straight piece of pavement. `runway` is set if the operational rules added it along that runway."""

    start: str
    end: str
    taxiway: str | None = None
    two_way: bool = True
    max_speed: float = math.inf
    max_wingspan: float = math.inf
    runway: str | None = None

    @property
    def steps(self) -> tuple[Step, ...]:
        forward = (self.start, self.end)
        return (forward, (self.end, self.start)) if self.two_way else (forward,)


@dataclass(frozen=True, slots=True)
class RunwayEnd:
    """The nodes that one direction of a runway uses. `None` allows any of the runway's nodes.

    `displaced` is how far from this end the landing threshold lies.
    """

    name: str
    entries: tuple[str, ...] | None = None
    exits: tuple[str, ...] | None = None
    displaced: float = 0.0


@dataclass(frozen=True, slots=True)
class Runway:
    """A runway. Where `strip`, `landing` or `takeoff` is set, it overrides the `runways` block."""

    name: str
    start: Point
    end: Point
    nodes: tuple[str, ...] = ()
    ends: tuple[RunwayEnd, ...] = ()
    strip: float | None = None
    landing: float | None = None
    takeoff: float | None = None

    @property
    def directions(self) -> tuple[str, ...]:
        """Returns the runway's directions, such as `06` and `24` for `06/24`."""
        return tuple(self.name.split("/")[:2])

    @property
    def length(self) -> float:
        return math.dist(self.start, self.end)

    def end_of(self, direction: str) -> RunwayEnd:
        return next((end for end in self.ends if end.name == direction), None) or RunwayEnd(direction)

    def thresholds(self, direction: str) -> tuple[Point, Point]:
        """Returns the points at which a roll in this direction begins and ends.

        The number in the name decides, because files list the two ends in either order.
        """
        forward = _runs_forward(self.name, direction, self.start, self.end)
        return (self.start, self.end) if forward else (self.end, self.start)

    def along(self, direction: str, node: Node) -> float:
        """Returns how many metres down the runway a node lies, from where this direction begins."""
        (x0, y0), (x1, y1) = self.thresholds(direction)
        return ((node.x - x0) * (x1 - x0) + (node.y - y0) * (y1 - y0)) / (self.length or 1.0)

    def distance_to(self, node: Node) -> float:
        """Returns the metres from a node to the nearest point of the centreline."""
        (x0, y0), (x1, y1) = self.start, self.end
        share = ((node.x - x0) * (x1 - x0) + (node.y - y0) * (y1 - y0)) / (self.length**2 or 1.0)
        share = min(max(share, 0.0), 1.0)
        return math.hypot(node.x - x0 - share * (x1 - x0), node.y - y0 - share * (y1 - y0))

    def in_line(self, nodes: Mapping[str, Node]) -> list[Node]:
        """Returns the runway's nodes that lie on its pavement, in the order of its first direction."""
        listed = (nodes[name] for name in dict.fromkeys(self.nodes))
        on_it = (node for node in listed if not node.is_stand and self.distance_to(node) <= _IN_LINE)
        return sorted(on_it, key=lambda node: self.along(self.directions[0], node))


@lru_cache(maxsize=256)
def _runs_forward(runway: str, direction: str, start: Point, end: Point) -> bool:
    if number := re.match(r"\d{1,2}(?!\d)", direction):
        bearing = math.atan2(end[0] - start[0], end[1] - start[1])
        agreement = math.cos(bearing - math.radians(10 * int(number.group())))
        if abs(agreement) > 0.1:
            return agreement > 0
    return direction == runway.split("/")[0]


@dataclass(frozen=True, slots=True)
class Closure:
    """A taxiway or a runway out of use. Aircraft that are on it when it is `announced` may still go on."""

    taxiway: str
    start: float
    end: float
    announced: float = -math.inf


@dataclass(frozen=True)
class Airport:
    """An airport's layout. `origin` is the latitude and longitude of (0 m, 0 m), where that is known.

    It is `paved` when it holds the nodes and segments that `runway_pavement` adds. `credit` says whose map it
    is, and goes wherever the map is shown.
    """

    name: str
    nodes: Mapping[str, Node]
    segments: tuple[Segment, ...]
    runways: Mapping[str, Runway] = field(default_factory=dict)
    origin: Point | None = None
    paved: bool = False
    credit: str = field(default="", compare=False)

    def __repr__(self) -> str:
        size = f"{counted(len(self.nodes), 'node')}, {counted(len(self.runways), 'runway')}"
        return f"<Airport {self.name!r}: {size}>"

    @cached_property
    def steps(self) -> Mapping[Step, Segment]:
        """Returns every allowed move. A segment that is listed twice has the stricter of its limits."""
        steps: dict[Step, Segment] = {}
        for segment in self.segments:
            for step in segment.steps:
                known = steps.setdefault(step, segment)
                if known is not segment:
                    steps[step] = replace(
                        known,
                        max_speed=min(known.max_speed, segment.max_speed),
                        max_wingspan=min(known.max_wingspan, segment.max_wingspan),
                    )
        return steps

    @cached_property
    def left_by(self) -> frozenset[str]:
        """Returns the nodes that one of the file's own segments leads away from."""
        return frozenset(start for (start, _), segment in self.steps.items() if segment.runway is None)

    @cached_property
    def reached_by(self) -> frozenset[str]:
        """Returns the nodes that one of the file's own segments leads to."""
        return frozenset(end for (_, end), segment in self.steps.items() if segment.runway is None)

    @cached_property
    def lanes(self) -> Mapping[str, str]:
        """Returns, for each stand that has a segment, the node at the other end of the first one into it."""
        leading_out = dict(reversed(list(self.steps)))
        leading_in = {end: start for start, end in reversed(list(self.steps))}
        return {name: lane for name, lane in (leading_out | leading_in).items() if self.nodes[name].is_stand}

    @cached_property
    def taxiways(self) -> Mapping[str, frozenset[Step]]:
        """Returns the steps of each named taxiway, in both directions."""
        found: dict[str, set[Step]] = {}
        for segment in self.segments:
            if segment.taxiway is not None:
                both = (segment.start, segment.end), (segment.end, segment.start)
                found.setdefault(segment.taxiway, set()).update(both)
        return {name: frozenset(steps) for name, steps in found.items()}

    @cached_property
    def runways_at(self) -> Mapping[str, tuple[str, ...]]:
        """Returns, for each node that a runway lists, the names of the runways that list it."""
        found: dict[str, tuple[str, ...]] = {}
        for runway in self.runways.values():
            for node in dict.fromkeys(runway.nodes):
                found[node] = (*found.get(node, ()), runway.name)
        return found

    @cached_property
    def along_runways(self) -> Mapping[Step, str]:
        """Returns each step that runs along a runway, with that runway's name."""
        found = {step: segment.runway for step, segment in self.steps.items() if segment.runway is not None}
        for runway in self.runways.values():
            along = {
                node.name: runway.along(runway.directions[0], node) for node in runway.in_line(self.nodes)
            }
            for start, end in self.steps:
                if start in along and end in along:
                    is_lengthwise = abs(along[end] - along[start]) > 0.9 * self.length(start, end)
                    if is_lengthwise:
                        found.setdefault((start, end), runway.name)
        return found

    def closed_runway(self, name: str) -> Runway | None:
        """Returns the runway that a closure of this name shuts. A taxiway of the same name comes first."""
        return None if name in self.taxiways else self.runway_named(name)

    def closed_steps(self, name: str) -> frozenset[Step]:
        """Returns the steps that a closure of this name shuts: a taxiway, or the length of a runway."""
        if runway := self.closed_runway(name):
            return frozenset(step for step, along in self.along_runways.items() if along == runway.name)
        return self.taxiways.get(name, frozenset())

    def runway_named(self, name: str) -> Runway | None:
        """Returns the runway that has this name or this direction, such as `06/24`, `06` or `24`."""
        named = (runway for runway in self.runways.values() if name in runway.directions)
        return self.runways.get(name) or next(named, None)

    def length(self, start: str, end: str) -> float:
        a, b = self.nodes[start], self.nodes[end]
        return math.hypot(b.x - a.x, b.y - a.y)

    def may_turn(self, before: str, node: str, after: str, at_most: float) -> bool:
        """Returns whether a turn is within the limit. There is none next to a stand or on added pavement."""
        if self.nodes[before].is_stand or self.nodes[after].is_stand:
            return True
        if self.turn(before, node, after) <= at_most:
            return True
        segments = (self.steps.get(step) for step in ((before, node), (node, after)))
        return any(segment and segment.runway is not None for segment in segments)

    def turn(self, before: str, node: str, after: str) -> float:
        """Returns the change of heading at `node`, from 0 to 180 degrees."""
        angle = self._turns.get((before, node, after))
        if angle is None:
            a, b, c = self.nodes[before], self.nodes[node], self.nodes[after]
            ux, uy, vx, vy = b.x - a.x, b.y - a.y, c.x - b.x, c.y - b.y
            # Rounded, so that a turn drawn at exactly a limit is not past it by floating-point noise.
            angle = round(abs(math.degrees(math.atan2(ux * vy - uy * vx, ux * vx + uy * vy + 0.0))), 9)
            self._turns[before, node, after] = angle
        return angle

    @cached_property
    def _turns(self) -> dict[tuple[str, str, str], float]:
        return {}

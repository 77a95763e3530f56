"""Where two parts of a network come closest, and what a file has to say to join them there."""

import math
from collections.abc import Iterator, Set
from dataclasses import dataclass, replace
from itertools import count

import shapely

from taxidsl.domain.airport import Airport, Node, Segment
from taxidsl.language import spelling

# Within so many metres of a segment's end, that node will do.
_AT_END = 5.0


@dataclass(frozen=True, slots=True)
class Gap:
    """A link is missing from `start` to `end`, which is a new node if it lies `on` a segment."""

    start: Node
    end: Node
    on: Segment | None = None

    @property
    def metres(self) -> float:
        return math.dist((self.start.x, self.start.y), (self.end.x, self.end.y))

    @property
    def described(self) -> str:
        other = self.end.name
        if self.on:
            way = f"taxiway {self.on.taxiway}" if self.on.taxiway else "the segment"
            other = f"{way} from {self.on.start} to {self.on.end}"
        return f"the gap is {self.metres:.0f} m, between {self.start.name} and {other}"

    @property
    def hint(self) -> str:
        end = spelling.name(self.end.name)
        link = f"`taxiway: {spelling.name(self.start.name)} <-> {end}`"
        if not self.on:
            return f"add {link}"
        first, last = spelling.name(self.on.start), spelling.name(self.on.end)
        node = f"`node {end} at ({self.end.x:.10g} m, {self.end.y:.10g} m)`"
        return f"add {node} and {link}, and put {end} between {first} and {last} in their taxiway"

    def closed(self, airport: Airport) -> Airport:
        segments = [segment for segment in airport.segments if segment is not self.on]
        segments.append(Segment(self.start.name, self.end.name))
        if self.on:
            segments += replace(self.on, end=self.end.name), replace(self.on, start=self.end.name)
        return replace(airport, nodes={**airport.nodes, self.end.name: self.end}, segments=tuple(segments))


def gaps_between(airport: Airport, near: Set[str], far: Set[str], open_stands: Set[str]) -> Iterator[Gap]:
    """Yields the gaps between two sets of nodes, narrowest first. Of the stands, only `open_stands` count."""
    usable = {name for name, node in airport.nodes.items() if not node.is_stand or name in open_stands}
    gaps = [*_nearest(airport, near & usable, far & usable), *_nearest(airport, far & usable, near & usable)]
    seen = set()
    for gap in sorted(gaps, key=lambda gap: gap.metres):
        if (ends := frozenset((gap.start, gap.end))) not in seen:
            seen.add(ends)
            yield gap


def _nearest(airport: Airport, here: Set[str], there: Set[str]) -> Iterator[Gap]:
    """Yields the gaps from each node `here` to the nearest node `there`, and to the nearest segment."""
    starts, ends = ([airport.nodes[name] for name in sorted(side)] for side in (here, there))
    if not starts or not ends:
        return
    points = shapely.points([(node.x, node.y) for node in starts])
    nodes = shapely.STRtree(shapely.points([(node.x, node.y) for node in ends]))
    for start, index in zip(starts, nodes.nearest(points), strict=True):
        yield Gap(start, ends[index])
    lanes = {node.name: (node.x, node.y) for node in ends if not node.is_stand}
    segments = [segment for segment in airport.segments if segment.start in lanes and segment.end in lanes]
    if not segments:
        return
    lines = shapely.linestrings([(lanes[segment.start], lanes[segment.end]) for segment in segments])
    name = next(f"join{number}" for number in count(1) if f"join{number}" not in airport.nodes)
    for start, point, index in zip(starts, points, shapely.STRtree(lines).nearest(points), strict=True):
        along = lines[index].project(point)
        if _AT_END < along < lines[index].length - _AT_END:
            foot = lines[index].interpolate(along)
            yield Gap(start, Node(name, round(foot.x, 1), round(foot.y, 1)), segments[index])

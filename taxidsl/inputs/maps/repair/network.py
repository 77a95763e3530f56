"""The taxiways as a graph that the repairs change in place."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count, pairwise

import networkx as nx
import shapely

from taxidsl.domain.airport import Point
from taxidsl.domain.settings import Actions
from taxidsl.inputs.maps.repair import plane
from taxidsl.inputs.maps.survey import Line

Edge = tuple[int, int]

SHARPEST = Actions().turn_at_most - 1
"""A degree short of the limit, so that rounding the coordinates cannot put a turn past it."""


@dataclass(frozen=True, slots=True)
class Link:
    """An edge, seen from one of its ends: `out` and `back` say which ways it may be taxied."""

    name: str = ""
    max_wingspan: float = math.inf
    out: bool = True
    back: bool = True
    is_runway: bool = False

    def reversed(self) -> "Link":
        return Link(self.name, self.max_wingspan, self.back, self.out, self.is_runway)


class Network:
    """`runways` holds, for each node on a runway, the names of the runways that it lies on."""

    def __init__(self) -> None:
        self.at: dict[int, Point] = {}
        self.links: dict[int, dict[int, Link]] = {}
        self.runways: dict[int, frozenset[str]] = {}
        self.stands: set[int] = set()
        self._numbers = count()

    @classmethod
    def of(cls, lines: Iterable[Line]) -> "Network":
        network = cls()
        nodes: dict[Point, int] = {}
        for line in lines:
            for point in line.points:
                if point not in nodes:
                    nodes[point] = network.add(point)
            for start, end in pairwise(line.points):
                network.join(
                    nodes[start], nodes[end], Link(line.name, line.max_wingspan, back=not line.one_way)
                )
        return network

    def copy(self) -> "Network":
        other = Network()
        other.at, other.runways, other.stands = dict(self.at), dict(self.runways), set(self.stands)
        other.links = {node: dict(links) for node, links in self.links.items()}
        other._numbers = self._numbers
        return other

    def add(self, point: Point) -> int:
        node = next(self._numbers)
        self.at[node], self.links[node] = point, {}
        return node

    def remove(self, node: int) -> None:
        for other in self.links.pop(node):
            del self.links[other][node]
        del self.at[node]
        self.runways.pop(node, None)
        self.stands.discard(node)

    def join(self, start: int, end: int, link: Link) -> None:
        """Add an edge. One that is there already gains whatever the new one allows."""
        if start == end:
            return
        if known := self.links[start].get(end):
            wingspan = max(known.max_wingspan, link.max_wingspan)
            link = Link(known.name or link.name, wingspan, known.out or link.out, known.back or link.back)
        self.links[start][end], self.links[end][start] = link, link.reversed()

    def cut(self, start: int, end: int) -> Link:
        del self.links[end][start]
        return self.links[start].pop(end)

    def open_both_ways(self, start: int, end: int) -> None:
        self.join(start, end, replace(self.links[start][end], out=True, back=True))

    def merge(self, kept: int, gone: int, at: Point) -> None:
        for other, link in list(self.links[gone].items()):
            self.join(kept, other, link)
        for runway in self.runways.get(gone, ()):
            self.put_on(runway, kept)
        self.remove(gone)
        self.at[kept] = at

    def put_on(self, runway: str, node: int) -> None:
        self.runways[node] = self.runways.get(node, frozenset()) | {runway}

    def split(self, places: Sequence[tuple[Edge, Point]], snap: float) -> list[int]:
        """A node for each place on an edge. Places within `snap` of an end or of each other share one."""
        by_edge: dict[Edge, list[int]] = defaultdict(list)
        for index, (edge, _) in enumerate(places):
            by_edge[min(edge), max(edge)].append(index)
        nodes: dict[int, int] = {}
        for (start, end), indices in by_edge.items():
            marks = {i: plane.along(self.at[start], self.at[end], places[i][1]) for i in indices}
            chain = self._divide(start, end, sorted(marks.values()), snap)
            nodes |= {i: min(chain, key=lambda n: math.dist(self.at[n], places[i][1])) for i in indices}
        return [nodes[index] for index in range(len(places))]

    def _divide(self, start: int, end: int, marks: list[float], snap: float) -> list[int]:
        groups: list[list[float]] = []
        for mark in (mark for mark in marks if snap <= mark <= self.length(start, end) - snap):
            if groups and mark - (groups[-1][0] + groups[-1][-1]) / 2 < snap:
                groups[-1].append(mark)
            else:
                groups.append([mark])
        inner = (plane.towards(self.at[start], self.at[end], (g[0] + g[-1]) / 2) for g in groups)
        chain, link = [start, *map(self.add, inner), end], self.cut(start, end)
        for step in pairwise(chain):
            self.join(*step, link)
        return chain

    def edges(self) -> Iterator[Edge]:
        return ((start, end) for start, links in self.links.items() for end in links if start < end)

    def has(self, start: int, end: int) -> bool:
        return end in self.links.get(start, ())

    def length(self, *path: int) -> float:
        return sum(math.dist(self.at[start], self.at[end]) for start, end in pairwise(path))

    def turn(self, before: int, node: int, after: int) -> float:
        return plane.turn(self.at[before], self.at[node], self.at[after])

    def allows(self, *path: int) -> bool:
        """Whether an aircraft may taxi along these nodes."""
        return all(
            self.has(start, end) and self.links[start][end].out for start, end in pairwise(path)
        ) and all(self._may_turn(*corner) for corner in zip(path, path[1:], path[2:], strict=False))

    def _may_turn(self, before: int, node: int, after: int) -> bool:
        """It may turn as it likes next to a stand, and on to or off the length of a runway."""
        is_free = any(other in self.stands or self.links[node][other].is_runway for other in (before, after))
        return is_free or self.turn(before, node, after) <= SHARPEST

    def dead_ends(self) -> list[int]:
        fixed = self.stands | self.runways.keys()
        return [node for node, links in self.links.items() if len(links) == 1 and node not in fixed]

    def graph(self) -> "nx.Graph[int]":
        graph = nx.Graph(self.edges())
        graph.add_nodes_from(self.at)
        return graph

    def pieces(self) -> list[set[int]]:
        """The connected parts, the one with the most taxiway first."""

        def extent(piece: set[int]) -> float:
            return sum(self.length(node, other) for node in piece for other in self.links[node])

        return sorted(nx.connected_components(self.graph()), key=extent, reverse=True)


class EdgeIndex:
    """Finds edges by place, as they were when the index was made."""

    def __init__(self, network: Network, edges: Iterable[Edge] | None = None) -> None:
        self.edges = list(network.edges() if edges is None else edges)
        self._ends = [(network.at[start], network.at[end]) for start, end in self.edges]
        self._tree = shapely.STRtree(shapely.linestrings(self._ends) if self._ends else [])

    def near(self, point: Point, within: float) -> list[tuple[Edge, Point]]:
        """The edges within reach, each with its nearest point, nearest first."""
        found = sorted(map(int, self._tree.query(shapely.Point(point), "dwithin", within)))
        feet = [(self.edges[i], plane.foot(*self._ends[i], point)) for i in found]
        return sorted(feet, key=lambda place: math.dist(place[1], point))

    def crossed(self, start: Point, end: Point) -> list[tuple[Edge, Point]]:
        """The edges that a straight line meets, each with the meeting point, from `start` on."""
        line = shapely.LineString([start, end])
        found = sorted(self._tree.query(line, "intersects"))
        meetings = ((i, line.intersection(self._tree.geometries[i]).centroid) for i in found)
        places = [(self.edges[i], (point.x, point.y)) for i, point in meetings if not point.is_empty]
        return sorted(places, key=lambda place: math.dist(place[1], start))

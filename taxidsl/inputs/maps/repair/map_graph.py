"""This module holds the taxiways as a graph that the repairs change in place."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from copy import copy
from dataclasses import dataclass
from functools import cache
from itertools import count, pairwise

import networkx as nx
import shapely

from taxidsl.domain.airport import Point
from taxidsl.domain.settings import Actions
from taxidsl.inputs.import_notes import plain
from taxidsl.inputs.maps import plane
from taxidsl.inputs.maps.source_map import Line, RunwayLine, Stand

Edge = tuple[int, int]

SHARPEST = Actions().turn_at_most - 1
"""A degree short of the limit, so that rounding the coordinates cannot put a turn past it."""

# In metres: an edge under TINY is always shrunk to a point, and one under SHORT is if no turn is lost.
TINY, SHORT = 10.0, 25.0
SAME_SPOT = 2.0


@dataclass(frozen=True, slots=True)
class Link:
    """An edge as seen from one of its ends. `out` and `back` say in which directions it may be taxied."""

    name: str = ""
    max_wingspan: float = math.inf
    out: bool = True
    back: bool = True
    is_runway: bool = False

    def reversed(self) -> "Link":
        return Link(self.name, self.max_wingspan, self.back, self.out, self.is_runway)


class MapGraph:
    """The taxiways under repair. A node is a number, with its place in `at` and its edges in `links`.

    `runways_at` names the runways that a node lies on, and `stand_at` gives the stand that a node is.
    """

    def __init__(self, lines: Iterable[Line], runways: Sequence[RunwayLine]) -> None:
        self.runways = runways
        self.at: dict[int, Point] = {}
        self.links: dict[int, dict[int, Link]] = {}
        self.runways_at: dict[int, frozenset[str]] = {}
        self.stand_at: dict[int, Stand] = {}
        self.stands = self.stand_at.keys()
        self._numbers = count()
        node_at = cache(self.add)
        for line in lines:
            link = Link(plain(line.name), line.max_wingspan, back=not line.one_way)
            for start, end in pairwise(map(node_at, line.points)):
                self.join(start, end, link)

    def paved(self) -> "MapGraph":
        """Returns a copy to read, in which neighbours on a runway are joined, as they are for the planner."""
        paved = copy(self)
        paved.links = {node: dict(links) for node, links in self.links.items()}
        for runway in self.runways:
            for start, end in pairwise(self.nodes_on(runway)):
                if not paved.has(start, end):
                    paved.join(start, end, Link(is_runway=True))
        return paved

    def add(self, point: Point) -> int:
        node = next(self._numbers)
        self.at[node], self.links[node] = point, {}
        return node

    def remove(self, *nodes: int) -> None:
        for node in nodes:
            for other in self.links.pop(node):
                del self.links[other][node]
            del self.at[node]
            self.runways_at.pop(node, None)
            self.stand_at.pop(node, None)

    def remove_pieces(self, pieces: Sequence[set[int]]) -> list[str]:
        """Removes these connected parts, and returns the names of the taxiways in each, such as `A/B`."""
        names = [{link.name for node in piece for link in self.links[node].values()} for piece in pieces]
        self.remove(*set().union(*pieces))
        return ["/".join(sorted(found - {""})) for found in names if found]

    def join(self, start: int, end: int, link: Link) -> None:
        """Adds an edge. If there is one already, it gains whatever the new one allows."""
        if start == end:
            return
        if known := self.links[start].get(end):
            wingspan = max(known.max_wingspan, link.max_wingspan)
            link = Link(known.name or link.name, wingspan, known.out or link.out, known.back or link.back)
        self.links[start][end], self.links[end][start] = link, link.reversed()

    def cut(self, start: int, end: int) -> Link:
        del self.links[end][start]
        return self.links[start].pop(end)

    def merge(self, kept: int, gone: int, at: Point) -> None:
        for other, link in list(self.links[gone].items()):
            self.join(kept, other, link)
        for runway in self.runways_at.get(gone, ()):
            self.put_on(runway, kept)
        self.remove(gone)
        self.at[kept] = at

    def put_on(self, runway: str, node: int) -> None:
        self.runways_at[node] = self.runways_at.get(node, frozenset()) | {runway}

    def nodes_on(self, runway: RunwayLine) -> list[int]:
        """Returns the runway's nodes, in order from its start."""
        nodes = (node for node, names in self.runways_at.items() if runway.name in names)
        return sorted(nodes, key=lambda node: runway.along(self.at[node]))

    def split(self, places: Sequence[tuple[Edge, Point]], snap: float) -> list[int]:
        """Divides edges at these places, and returns a node for each. Those within `snap` share one."""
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

    def shape(self, edge: Edge) -> shapely.LineString:
        return shapely.LineString([self.at[node] for node in edge])

    def bearing(self, start: int, end: int) -> float:
        return plane.bearing(self.at[start], self.at[end])

    def turn(self, before: int, node: int, after: int) -> float:
        return plane.turn(self.at[before], self.at[node], self.at[after])

    def allows(self, *path: int) -> bool:
        """Returns whether the one-way rules and the turn limit let an aircraft taxi along these nodes."""
        return all(
            self.has(start, end) and self.links[start][end].out for start, end in pairwise(path)
        ) and all(self._may_turn(*corner) for corner in zip(path, path[1:], path[2:], strict=False))

    def _may_turn(self, before: int, node: int, after: int) -> bool:
        """Returns whether a turn is legal. Any is, next to a stand or on to or off the length of a runway."""
        is_free = any(other in self.stands or self.links[node][other].is_runway for other in (before, after))
        return is_free or self.turn(before, node, after) <= SHARPEST

    def dead_ends(self) -> list[int]:
        fixed = self.stands | self.runways_at.keys()
        return [node for node, links in self.links.items() if len(links) == 1 and node not in fixed]

    def graph(self) -> "nx.Graph[int]":
        """Returns the nodes and edges for networkx, without directions. Each edge has its `metres`."""
        graph = nx.Graph((*edge, {"metres": self.length(*edge)}) for edge in self.edges())
        graph.add_nodes_from(self.at)
        return graph

    def pieces(self) -> list[set[int]]:
        """Returns the nodes of each connected part, the part with the most taxiway first."""

        def extent(piece: set[int]) -> float:
            return sum(self.length(node, other) for node in piece for other in self.links[node])

        return sorted(nx.connected_components(self.graph()), key=extent, reverse=True)


class EdgeIndex:
    """Finds edges by their place, as they were when the index was made."""

    def __init__(self, network: MapGraph, edges: Iterable[Edge] | None = None) -> None:
        self.edges = list(network.edges() if edges is None else edges)
        self._ends = [(network.at[start], network.at[end]) for start, end in self.edges]
        self._tree = shapely.STRtree(shapely.linestrings(self._ends) if self._ends else [])

    def near(self, point: Point, within: float) -> list[tuple[Edge, Point]]:
        """Returns the edges `within` so many metres, each with its nearest point, nearest first."""
        found = sorted(map(int, self._tree.query(shapely.Point(point), "dwithin", within)))
        feet = [(self.edges[i], plane.foot(*self._ends[i], point)) for i in found]
        return sorted(feet, key=lambda place: math.dist(place[1], point))

    def crossed(self, start: Point, end: Point) -> list[tuple[Edge, Point]]:
        """Returns the edges that a straight line meets, each with the meeting point, from `start` on."""
        line = shapely.LineString([start, end])
        found = sorted(self._tree.query(line, "intersects"))
        meetings = ((i, line.intersection(self._tree.geometries[i]).centroid) for i in found)
        places = [(self.edges[i], (point.x, point.y)) for i, point in meetings if not point.is_empty]
        return sorted(places, key=lambda place: math.dist(place[1], start))

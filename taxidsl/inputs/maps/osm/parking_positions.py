"""This module makes stands of OpenStreetMap's parking positions and passenger gates."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise

import networkx as nx
import shapely

from taxidsl.domain.airport import Point
from taxidsl.domain.geo import METRES_PER_DEGREE
from taxidsl.inputs.import_notes import Notes
from taxidsl.inputs.maps.source_map import Line, Stand

Drawn = tuple[Stand, tuple[Point, ...]]
"""A parking position, with the one point of its node or the points of its way."""

_ON_LINE = 5.0
_SAME_STAND = 100.0
# Metres from a gate: to a stand of its name, to any that it serves, and to one that it shares with another.
_NAMESAKE, _BESIDE, _SHARED = 150.0, 65.0, 40.0


def stands_of(
    drawn: Sequence[Drawn], gates: Sequence[Stand], taxiways: Sequence[Line], notes: Notes
) -> list[Stand]:
    """Returns one stand for each that is mapped, whether as a node, a lead-in line, a gate or all three."""
    lead_ins = _LeadIns([points for _, points in drawn if len(points) > 1], taxiways)
    ways = [(lead_ins.stand_on(stand, points), points) for stand, points in drawn if len(points) > 1]
    backwards = sum(stand.at == points[0] for stand, points in ways)
    notes.repaired.count("stand lines that were drawn backwards", backwards)
    # A nameless line that runs into another is a second way in to that one's stand.
    ways = [
        (stand, points)
        for stand, points in ways
        if stand.name or not lead_ins.leads_further_in(stand.at, points)
    ]
    nodes = [stand for stand, points in drawn if len(points) == 1]
    stands = lead_ins.without_doubles(_merged_with_nodes(ways, nodes, lead_ins))
    notes.repaired.count("parking positions merged with another for the same stand", len(drawn) - len(stands))
    return _with_gates(stands, gates, lead_ins.flat, notes)


class _LeadIns:
    """A graph of the stands' lead-in lines, which tells which end of each is farther from the taxiways."""

    def __init__(self, ways: Sequence[tuple[Point, ...]], taxiways: Sequence[Line]) -> None:
        self._east = METRES_PER_DEGREE * math.cos(math.radians(taxiways[0].points[0][0]))
        self._taxiways = shapely.STRtree([self.shape(line.points) for line in taxiways])
        self._graph = nx.Graph()
        self._graph.add_weighted_edges_from(
            (a, b, self.metres(a, b)) for way in ways for a, b in pairwise(way)
        )
        self._roots = {point for line in taxiways for point in line.points if point in self._graph}
        self._depths: dict[Point, float]
        self._paths: dict[Point, list[Point]]
        self._depths, self._paths = (
            nx.multi_source_dijkstra(self._graph, sorted(self._roots)) if self._roots else ({}, {})
        )

    def flat(self, point: Point) -> Point:
        """Returns a place in rough metres, which are good enough to compare things on one apron."""
        return point[1] * self._east, point[0] * METRES_PER_DEGREE

    def metres(self, first: Point, second: Point) -> float:
        return math.dist(self.flat(first), self.flat(second))

    def shape(self, points: Sequence[Point]) -> "shapely.Geometry":
        flat = [self.flat(point) for point in points]
        return shapely.LineString(flat) if len(flat) > 1 else shapely.Point(flat[0])

    def stand_on(self, stand: Stand, points: tuple[Point, ...]) -> Stand:
        """Returns the stand at its line's free end, or in the middle of a line that is taxied through."""
        first, last = points[0], points[-1]
        if first in self._roots and last in self._roots:
            middle = shapely.LineString(points).interpolate(0.5, normalized=True)
            return replace(stand, at=(middle.x, middle.y), leads=(first, last))
        at, other = (first, last) if self._depth(first) > self._depth(last) else (last, first)
        return replace(stand, at=at, leads=(self._paths[at][0] if at in self._paths else other,))

    def _depth(self, point: Point) -> float:
        if point in self._depths:
            return float(self._depths[point])
        return float(self._taxiways.query_nearest(self.shape([point]), return_distance=True)[1][0])

    def leads_further_in(self, end: Point, points: tuple[Point, ...]) -> bool:
        onward = self._graph.adj.get(end, ())
        return any(point not in points and self._depth(point) > self._depth(end) for point in onward)

    def without_doubles(self, stands: list[Stand]) -> list[Stand]:
        """Returns the stands, keeping only the innermost of those that lie close and share a name."""
        stands = sorted(stands, key=lambda stand: self._depth(stand.at), reverse=True)
        tree = shapely.STRtree([self.shape([stand.at]) for stand in stands])
        kept: dict[str, dict[int, Stand]] = {}
        for index, stand in enumerate(stands):
            namesakes = kept.setdefault(stand.name, {})
            near = tree.query(tree.geometries[index], "dwithin", _SAME_STAND if stand.name else _ON_LINE)
            if namesakes.keys().isdisjoint(near.tolist()):
                namesakes[index] = stand
        return [stand for namesakes in kept.values() for stand in namesakes.values()]


def _merged_with_nodes(ways: list[Drawn], nodes: list[Stand], lead_ins: _LeadIns) -> list[Stand]:
    """Returns the stands of lines and nodes. A node on a line replaces it, unless their names differ."""
    lines = shapely.STRtree([lead_ins.shape(points) for _, points in ways])
    stands, replaced = [], set()
    for node in nodes:
        under = sorted(lines.query(lead_ins.shape([node.at]), "dwithin", _ON_LINE))
        index = next((i for i in under if ways[i][0].name == node.name), next(iter(under), None))
        if index is None:
            stands.append(node)
            continue
        way = ways[index][0]
        name = way.name if _names(node) < _names(way) else node.name  # B1 is one name of `B1;B1A`
        if not way.name or name == way.name or _names(way) < _names(node):
            replaced.add(index)
        wingspan = min(node.max_wingspan, way.max_wingspan)
        stands.append(Stand(name, node.at, way.leads, max_wingspan=wingspan))
    return stands + [stand for index, (stand, _) in enumerate(ways) if index not in replaced]


def _with_gates(
    stands: Sequence[Stand], gates: Sequence[Stand], flat: Callable[[Point], Point], notes: Notes
) -> list[Stand]:
    """Returns the stands, named after gates where they lack a name, and the gates that have no stand."""
    tree = shapely.STRtree([shapely.Point(flat(stand.at)) for stand in stands])
    pairs = sorted(
        (math.dist(flat(gate.at), flat(stands[stand].at)), number, stand)
        for number, gate in enumerate(gates)
        for stand in tree.query(shapely.Point(flat(gate.at)), "dwithin", _NAMESAKE).tolist()
    )
    served = {gate: stand for _, gate, stand in pairs if _names(gates[gate]) & _names(stands[stand])}
    notes.left_out.count("passenger gates at a stand of their name", len(served))
    shared, result, named, others = set(served.values()), list(stands), [], []
    # Nearest first, so that a gate right at a named stand does not name one farther off.
    for metres, gate, stand in pairs:
        name = gates[gate].name
        if name and gate not in served and metres <= _BESIDE and not result[stand].name:
            result[stand] = replace(result[stand], name=name)
            served[gate] = stand
            shared.add(stand)
            named.append(name)
        elif gate not in served and metres <= _SHARED and stand not in shared and result[stand].name:
            served[gate] = stand
            others.append(gate)
    for metres, gate, stand in pairs:
        if gate not in served and metres <= (_SHARED if stand in shared else _BESIDE):
            served[gate] = stand
            others.append(gate)
    notes.assumed.name("stands named after the passenger gate beside them", named)
    aliases = [
        f"{gates[g].name or 'unnamed'} at {result[served[g]].name or 'unnamed'}" for g in sorted(others)
    ]
    notes.left_out.name("passenger gates at a stand of another name", aliases)
    alone = [gate for number, gate in enumerate(gates) if number not in served]
    notes.assumed.name(
        "passenger gates taken for stands, as none is mapped beside them", [g.name for g in alone]
    )
    return result + alone


def _names(stand: Stand) -> set[str]:
    """Returns the names that a stand goes by, in one spelling: `B08;B9` gives `b8` and `b9`."""
    return set(re.split(r"[;,/]", re.sub(r"\s|(?<![0-9])0+(?=[0-9])", "", stand.name.casefold()))) - {""}

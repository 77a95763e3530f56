"""Works out which pavement lies in a place that a file's rule names, without the planner's geometry."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from itertools import pairwise

from taxidsl.domain.airport import Airport, Point
from taxidsl.domain.own_rules import Place
from taxidsl.verification import tolerance

Shares = tuple[float, float]
"""From where to where along a step. A node alone is (0, 0) or (1, 1)."""


class Pavement:
    def __init__(self, airport: Airport, place: Place) -> None:
        self._airport, self._nodes, self._corners = airport, frozenset(place.nodes), place.corners
        self._steps = {step for name in place.taxiways for step in airport.taxiways.get(name, ())}
        self.parts_of = cache(self._find_parts)

    def has_some_of(self, start: str, end: str) -> bool:
        """Returns whether more than a point of a step is in the place."""
        share = sum(last - first for first, last in self.parts_of(start, end))
        return share > 0 and share * self._airport.length(start, end) > tolerance.LENGTH

    def _find_parts(self, start: str, end: str) -> list[Shares]:
        """Returns the parts of a step that are in the place, in order. They may touch."""
        if (start, end) in self._steps or {start, end} <= self._nodes:
            return [(0.0, 1.0)]
        a, b = ((self._airport.nodes[name].x, self._airport.nodes[name].y) for name in (start, end))
        parts, length = [], self._airport.length(start, end)
        for first, last in pairwise(_cuts(a, b, self._corners)):
            half = (first + last) / 2
            middle = a[0] + half * (b[0] - a[0]), a[1] + half * (b[1] - a[1])
            if (last - first) * length > tolerance.LENGTH and _covers(self._corners, middle):
                parts.append((first, last))
        if start in self._nodes or _covers(self._corners, a):
            parts.insert(0, (0.0, 0.0))
        if end in self._nodes or _covers(self._corners, b):
            parts.append((1.0, 1.0))
        return parts


def _cuts(a: Point, b: Point, corners: Sequence[Point]) -> list[float]:
    """Returns the shares of the way from `a` to `b` at which it meets the outline, with 0 and 1."""
    shares = {0.0, 1.0}
    for p, q in pairwise((*corners, *corners[:1])):
        before, after = _side(p, q, a), _side(p, q, b)
        if before * after < 0 and _side(a, b, p) * _side(a, b, q) <= 0:
            shares.add(before / (before - after))
    return sorted(shares)


def _covers(corners: Sequence[Point], point: Point) -> bool:
    """Returns whether a point is in the polygon or on its outline, by the edges that a ray east crosses."""
    inside = False
    for p, q in pairwise((*corners, *corners[:1])):
        if not min(p[1], q[1]) <= point[1] <= max(p[1], q[1]):
            continue
        side = _side(p, q, point)
        if side == 0 and min(p[0], q[0]) <= point[0] <= max(p[0], q[0]):
            return True
        if (p[1] > point[1]) != (q[1] > point[1]) and (side > 0) == (q[1] > p[1]):
            inside = not inside
    return inside


def _side(p: Point, q: Point, point: Point) -> float:
    """Returns a number that is positive left of the line from `p` to `q`, and exact close to that line."""
    side = (q[0] - p[0]) * (point[1] - p[1]) - (q[1] - p[1]) * (point[0] - p[0])
    if abs(side) > 1e-3:
        return side
    px, py, qx, qy, x, y = map(Fraction, (*p, *q, *point))
    return float((qx - px) * (y - py) - (qy - py) * (x - px))

"""Works out which segments come within the separation distance of each other, and where.

For two segments, the pairs of shares (u, v) at which two aircraft are too close form a convex region. The
aircraft on the first segment goes first if it passes u before the other reaches v, for all of the region.
Times are linear in the shares, so it is enough to ask this at the corners of a polygon around the region.
"""

from collections.abc import Sequence
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from taxidsl.domain.airport import Airport
from taxidsl.network.trajectory.arrays import Floats, Ints, Mask

_TOUCHING = 1e-6


class Footprint(NamedTuple):
    """Numbers a route's nodes and segments, and lists the pairs of near segments that it is part of.

    Pair `pairs[n]` has the route's leg number `legs[n]` as its first segment.
    """

    nodes: Ints
    segments: Ints
    backward: Ints
    pairs: Ints
    legs: Ints


class Polygons(NamedTuple):
    """Holds the near pairs' regions for one distance. A pair that stays further apart is not `present`.

    `corners[pair, first backward, second backward]` lists (u, v) for the first going first. `edges[pair]`
    says whether the region reaches u = 0, u = 1, v = 0 and v = 1. `Proximity` explains the rest.
    """

    present: Mask
    corners: Floats
    edges: Mask
    second: Ints
    mirror: Ints


class Proximity:
    """Lists the pairs of segments within the greatest of `distances`, in both orders, sorted by the first.

    `mirror` is the pair turned round. A polygon touches its region wherever the two aircraft's speeds stand
    in one of `ratios`.
    """

    def __init__(self, airport: Airport, distances: Sequence[float], ratios: Sequence[float]) -> None:
        self.node_number = {name: i for i, name in enumerate(airport.nodes)}
        pavement = list(dict.fromkeys((min(step), max(step)) for step in airport.steps))
        self.segment_number = {step: i for i, (a, b) in enumerate(pavement) for step in ((a, b), (b, a))}
        self.count, self._ratios = len(pavement), ratios
        self.ends = np.array([[self.node_number[n] for n in step] for step in pavement], int).reshape(-1, 2)
        points = np.array([(node.x, node.y) for node in airport.nodes.values()]).reshape(-1, 2)
        self._lines = points[self.ends]
        self.first, self.second, self._apart = _near_pairs(self._lines, _radius(max(distances, default=0.0)))
        self.starts = np.searchsorted(self.first, np.arange(self.count + 1))
        keys = self.first * self.count + self.second
        self.mirror: Ints = np.searchsorted(keys, self.second * self.count + self.first)
        # The polygons of all distances lie in one table, which is filled as they are asked for.
        self.distances = list(distances)
        self.present = np.zeros((len(distances), len(keys)), dtype=bool)
        self.corners = np.empty((len(distances), len(keys), 2, 2, len(ratios) + 1, 2))
        self.polygons = cache(self._polygons)

    def footprint(self, route: Sequence[str]) -> Footprint:
        segments = np.array([self.segment_number[step] for step in pairwise(route)])
        counts = self.starts[segments + 1] - self.starts[segments]
        legs = np.repeat(np.arange(len(segments)), counts)
        pairs = np.arange(len(legs)) + (self.starts[segments] - counts.cumsum() + counts)[legs]
        backward = np.array([a > b for a, b in pairwise(route)], dtype=int)
        nodes = np.array([self.node_number[node] for node in route])
        return Footprint(nodes, segments, backward, pairs, legs)

    def _polygons(self, distance: float) -> Polygons:
        number, radius = self.distances.index(distance), _radius(distance)
        present, corners = self.present[number], self.corners[number]
        pairs = np.flatnonzero(self._apart <= radius)
        if distance == 0:  # then only segments that share a node concern each other
            same_node = self.ends[self.first[pairs]][:, :, None] == self.ends[self.second[pairs]][:, None]
            pairs = pairs[same_node.any(axis=(1, 2))]
        a, b = self._lines[self.first[pairs]], self._lines[self.second[pairs]]
        edge_points = _edge_points(a, b, radius)
        for a_backward, b_backward in np.ndindex(2, 2):
            one, other = a[:, ::-1] if a_backward else a, b[:, ::-1] if b_backward else b
            points = np.where([a_backward, b_backward], 1 - edge_points, edge_points)
            corners[pairs, a_backward, b_backward] = _corners(one, other, points, radius, self._ratios)
        present[pairs] = ~np.isnan(corners[pairs]).any(axis=(1, 2, 3, 4))
        present &= present[self.mirror]
        edges = np.zeros((len(present), 4), dtype=bool)
        edges[pairs] = ~np.isnan(edge_points[:, ::2].sum(axis=-1))
        return Polygons(present, corners, edges, self.second, self.mirror)


def _radius(distance: float) -> float:
    """Returns a hair under the distance, so that taxiways exactly that far apart do not conflict."""
    return max(distance - _TOUCHING, _TOUCHING)


def _near_pairs(lines: Floats, radius: float) -> tuple[Ints, Ints, Floats]:
    """Returns the numbers of each two lines within `radius` of each other, and how far apart they are."""
    shapes = shapely.linestrings(lines) if len(lines) else np.empty(0, dtype=object)
    first, second = shapely.STRtree(shapes).query(shapes, predicate="dwithin", distance=radius)
    keys = np.union1d(first * len(lines) + second, second * len(lines) + first)
    first, second = np.divmod(keys, max(len(lines), 1))
    return first, second, shapely.distance(shapes[first], shapes[second])


def _edge_points(a: Floats, b: Floats, radius: float) -> Floats:
    """Returns the two ends of the region along each edge of the unit square, as (u, v), or NaN."""
    points = np.empty((len(a), 8, 2))
    for edge, (axis, at) in enumerate(np.ndindex(2, 2)):
        point, line = (a, b) if axis == 0 else (b, a)
        points[:, 2 * edge : 2 * edge + 2, axis] = at
        points[:, 2 * edge : 2 * edge + 2, 1 - axis] = _shares_within(point[:, at], line, radius)
    return points


def _shares_within(point: Floats, line: Floats, radius: float) -> Floats:
    """Returns the first and the last share of each line that is within `radius` of its point."""
    direction, offset = line[:, 1] - line[:, 0], point - line[:, 0]
    length = np.maximum(np.hypot(*direction.T), 1e-12)
    along, across = (offset * direction).sum(axis=1) / length, _cross(direction, offset) / length
    half = np.sqrt(np.where(np.abs(across) <= radius, radius**2 - across**2, np.nan))
    shares = np.stack([along - half, along + half], axis=1) / length[:, None]
    missed = (shares[:, 0] > 1) | (shares[:, 1] < 0)
    return np.where(missed[:, None], np.nan, shares.clip(0, 1))


def _corners(a: Floats, b: Floats, edges: Floats, radius: float, ratios: Sequence[float]) -> Floats:
    """Returns the corners of the polygon around each region, or NaN where there is no region."""
    da, db, offset = a[:, 1] - a[:, 0], b[:, 1] - b[:, 0], b[:, 0] - a[:, 0]
    la, lb = np.hypot(*da.T), np.hypot(*db.T)
    skew = _cross(da, db)
    skew = np.where(np.abs(skew) > 1e-9 * la * lb, skew, np.nan)
    tangents = []
    for weight_a, weight_b in ((0.0, 1.0), *((ratio, 1.0) for ratio in ratios), (1.0, 0.0)):
        p, q = weight_a * la, weight_b * lb  # the tangent is p·u − q·v = height
        gradient = (p[:, None] * db - q[:, None] * da)[:, ::-1] * [1, -1] / skew[:, None]
        apart = offset + radius * gradient / np.hypot(*gradient.T)[:, None]
        curve = np.stack([_cross(apart, db), _cross(apart, da)], axis=1) / skew[:, None]
        curve[((curve < 0) | (curve > 1)).any(axis=1)] = np.nan
        points = np.concatenate([edges, curve[:, None]], axis=1)
        heights = p[:, None] * points[..., 0] - q[:, None] * points[..., 1]
        tangents.append((p, q, np.fmax.reduce(heights, axis=1)))
    corners = [
        np.stack([h1 * q2 - h2 * q1, h1 * p2 - h2 * p1], axis=1) / (p1 * q2 - p2 * q1)[:, None]
        for (p1, q1, h1), (p2, q2, h2) in pairwise(tangents)
    ]
    return np.stack(corners, axis=1).clip(0, 1).round(9)


def _cross(a: Floats, b: Floats) -> Floats:
    return a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]

"""The polygons that stand for the distance rule never let two aircraft too close."""

import numpy as np
import pytest

from taxidsl.domain.airport import Airport, Node, Segment
from taxidsl.planner.conflicts.proximity import Proximity


@pytest.mark.parametrize("ratios", [(1.0,), (0.25, 1.0, 4.0)])
@pytest.mark.parametrize("seed", range(20))
def test_the_corners_bound_the_region_and_touch_it(seed, ratios):
    points = np.random.default_rng(seed).uniform(0, 120, (4, 2))
    if seed % 4 == 0:
        points[3] = points[2] + (points[1] - points[0]) * (-1) ** (seed // 4)  # parallel
    nodes = {name: Node(name, *point) for name, point in zip("abcd", points, strict=True)}
    near = Proximity(Airport("", nodes, (Segment("a", "b"), Segment("c", "d"))), [46.0], ratios)
    u, v = np.meshgrid(*[np.linspace(0, 1, 401)] * 2)
    apart = (
        points[0]
        + u[..., None] * (points[1] - points[0])
        - points[2]
        - v[..., None] * (points[3] - points[2])
    )
    close = np.hypot(apart[..., 0], apart[..., 1]) < 45.999
    pairs = np.flatnonzero((near.first == 0) & (near.second == 1))
    assert len(pairs) == close.any()
    lengths = np.hypot(*(points[1] - points[0])), np.hypot(*(points[3] - points[2]))
    for corners in near.polygons(46.0).corners[pairs, 0, 0]:
        for ratio in (0.01, 0.25, 0.6, 1.0, 4.0, 100.0):
            sampled = (ratio * lengths[0] * u - lengths[1] * v)[close].max()
            bound = (ratio * lengths[0] * corners[:, 0] - lengths[1] * corners[:, 1]).max()
            assert bound >= sampled - 1e-6
            assert ratio not in ratios or bound <= sampled + 1.5 * (1 + ratio)

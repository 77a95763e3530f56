"""Rules 3 to 5 for two routes: time at nodes, order on segments, and distance everywhere."""

import numpy as np
from scipy import ndimage

from taxidsl.model.movement import Floats, Ints
from taxidsl.planning.encounter import Encounter
from taxidsl.planning.proximity import Footprint, Proximity

# Keeps the distance when a plan's times are rounded, and when one flight ends just as another starts.
_ROUNDING = 0.01
_SIDE_BY_SIDE = ndimage.generate_binary_structure(2, 1)


def on_taxiways(
    near: Proximity, a: Footprint, b: Footprint, seconds: float, pushing: tuple[bool, bool]
) -> Encounter | None:
    """A zone is an unbroken run of places where the two are too close, so one order holds through it."""
    leg_of_b = np.full(near.count, -1)
    leg_of_b[b.segments] = np.arange(len(b.segments))
    j = leg_of_b[near.second[a.pairs]]
    met = np.flatnonzero(j >= 0)
    if not len(met):
        return None
    pairs, i, j = a.pairs[met], a.legs[met], j[met]
    back_a, back_b = a.backward[i], b.backward[j]
    zones = _zones(near, pairs, i, j, back_a, back_b)

    node_a, node_b = np.nonzero(a.nodes[:, None] == b.nodes)
    zone = zones[
        2 * np.minimum(node_a, len(a.segments) - 1) + 1, 2 * np.minimum(node_b, len(b.segments) - 1) + 1
    ]
    reach_a, reach_b = 2 * node_a - (node_a == 1) * pushing[0], 2 * node_b - (node_b == 1) * pushing[1]
    rows: list[tuple[Floats | Ints, Floats | Ints, Ints]] = [
        (2 * node_a + 1, reach_b, 2 * zone),
        (reach_a, 2 * node_b + 1, 2 * zone + 1),
    ]
    count = near.corners.shape[3]
    zone = np.repeat(zones[2 * i + 1, 2 * j + 1], count)
    stage_a, stage_b = np.repeat(2 * i + 1, count), np.repeat(2 * j + 1, count)
    u, v = near.corners[pairs, back_a, back_b].reshape(-1, 2).T
    rows.append((stage_a + u, stage_b + v, 2 * zone))
    v, u = near.corners[near.mirror[pairs], back_b, back_a].reshape(-1, 2).T
    rows.append((stage_a + u, stage_b + v, 2 * zone + 1))

    first, second, order = map(np.concatenate, zip(*rows, strict=True))
    gap = np.full(len(order), _ROUNDING)
    gap[: 2 * len(node_a)] = seconds
    joined = np.zeros(len(order), dtype=bool)
    joined[2 * len(node_a) :] = np.tile(np.arange(count) < count - 1, 2 * len(pairs))
    if not len(order):
        return None
    by_order = np.argsort(order, kind="stable")
    return Encounter(first[by_order], second[by_order], gap[by_order], order[by_order], joined[by_order])


def _zones(near: Proximity, pairs: Ints, i: Ints, j: Ints, back_a: Ints, back_b: Ints) -> Ints:
    """Number the connected regions on the grid of one route's stages against the other's."""
    grid = np.zeros((2 * i.max() + 3, 2 * j.max() + 3), dtype=bool)
    row, column = 2 * i + 1, 2 * j + 1
    grid[row, column] = True
    for end in (0, 1):
        reaches = near.edges[pairs, back_a ^ end]
        grid[row[reaches] + 2 * end - 1, column[reaches]] = True
        reaches = near.edges[pairs, 2 + (back_b ^ end)]
        grid[row[reaches], column[reaches] + 2 * end - 1] = True
    labels: Ints = ndimage.label(grid, _SIDE_BY_SIDE)[0]
    return labels - 1

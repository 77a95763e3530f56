"""States what keeps two taxiing flights apart: time at nodes, order on segments, and distance."""

from typing import NamedTuple

import numpy as np
from scipy import ndimage

from taxidsl.domain.flight import Flight
from taxidsl.domain.scenario import Scenario
from taxidsl.network.trajectory.arrays import Floats, Ints
from taxidsl.network.trajectory.stages import START, hold_stage, segment_stage
from taxidsl.planner.conflicts.encounter import FIRST, SECOND, Encounter
from taxidsl.planner.conflicts.proximity import Footprint, Polygons, Proximity

ROUNDING = 0.01
"""This gap in seconds keeps the distance when times are rounded, or one flight ends as another starts."""

_ROLLING_OFF = 30.0
"""A first segment takes about this many seconds besides the pushback."""
_SIDE_BY_SIDE = ndimage.generate_binary_structure(2, 1)


def pushing_share(scenario: Scenario, flight: Flight) -> float:
    """Returns the share of its time on its first segment that a flight takes to reach the lane.

    It then stands there to start its engines, while a plan shows it moving evenly. Others avoid both places.
    """
    pushback, standing = scenario.pushback_of(flight), scenario.engine_start_of(flight)
    return (pushback - standing) / (pushback + _ROLLING_OFF) if scenario.operational and standing else 1.0


class Taxiing(NamedTuple):
    """Describes one of the two flights. If it `pushes_back`, it occupies its second node from its start."""

    footprint: Footprint
    pushes_back: bool
    pushing: float

    def at_soonest(self, stages: Ints, shares: Floats) -> Floats:
        """Returns the earliest positions at which the flight may have got to these shares of segments."""
        if self.pushing != 1:
            shares = np.where(stages == START, self.pushing * shares, shares)
        return shares + stages

    def reaches(self, nodes: Ints) -> Ints:
        positions = hold_stage(nodes)
        return np.where(nodes == 1, START, positions) if self.pushes_back else positions

    def stage_beside(self, nodes: Ints) -> Ints:
        """Returns, for each node, the stage of a segment that begins or ends there."""
        return segment_stage(np.minimum(nodes, len(self.footprint.segments) - 1))


def on_taxiways(near: Proximity, a: Taxiing, b: Taxiing, seconds: float, distance: float) -> Encounter | None:
    """Returns where two routes come too close, if anywhere. Each unbroken run of such places is a zone."""
    polygons = near.polygons(distance)
    leg_of_b = np.full(near.count, -1)
    leg_of_b[b.footprint.segments] = np.arange(len(b.footprint.segments))
    legs_b = leg_of_b[near.second[a.footprint.pairs]]
    met = np.flatnonzero((legs_b >= 0) & polygons.present[a.footprint.pairs])
    if not met.size:
        return None
    pairs, legs_a, legs_b = a.footprint.pairs[met], a.footprint.legs[met], legs_b[met]
    backward_a, backward_b = a.footprint.backward[legs_a], b.footprint.backward[legs_b]
    stages_a, stages_b = segment_stage(legs_a), segment_stage(legs_b)
    zones = _zones(polygons, pairs, stages_a, stages_b, backward_a, backward_b)

    nodes_a, nodes_b = np.nonzero(a.footprint.nodes[:, None] == b.footprint.nodes)
    zone = zones[a.stage_beside(nodes_a), b.stage_beside(nodes_b)]
    rows: list[tuple[Floats | Ints, Floats | Ints, Ints]] = [
        (segment_stage(nodes_a), b.reaches(nodes_b), 2 * zone + FIRST),
        (a.reaches(nodes_a), segment_stage(nodes_b), 2 * zone + SECOND),
    ]
    corners = polygons.corners.shape[3]
    if distance:
        zone = np.repeat(zones[stages_a, stages_b], corners)
        stages_a, stages_b = np.repeat(stages_a, corners), np.repeat(stages_b, corners)
        u, v = polygons.corners[pairs, backward_a, backward_b].reshape(-1, 2).T
        rows.append((stages_a + u, b.at_soonest(stages_b, v), 2 * zone + FIRST))
        v, u = polygons.corners[near.mirror[pairs], backward_b, backward_a].reshape(-1, 2).T
        rows.append((a.at_soonest(stages_a, u), stages_b + v, 2 * zone + SECOND))

    first, second, order = map(np.concatenate, zip(*rows, strict=True))
    corner = np.arange(len(order)) - 2 * len(nodes_a)  # negative for the rows of nodes
    gap = np.where(corner < 0, seconds, ROUNDING)
    joined = (corner >= 0) & (corner % corners < corners - 1)
    by_order = np.argsort(order, kind="stable")
    return Encounter(first[by_order], second[by_order], gap[by_order], order[by_order], joined[by_order])


def _zones(
    polygons: Polygons, pairs: Ints, row: Ints, column: Ints, backward_a: Ints, backward_b: Ints
) -> Ints:
    """Numbers the connected regions on the grid of one route's stages against the other's."""
    grid = np.zeros((row.max() + 2, column.max() + 2), dtype=bool)
    grid[row, column] = True
    for end, beside in ((0, -1), (1, 1)):
        reaches = polygons.edges[pairs, backward_a ^ end]
        grid[row[reaches] + beside, column[reaches]] = True
        reaches = polygons.edges[pairs, 2 + (backward_b ^ end)]
        grid[row[reaches], column[reaches] + beside] = True
    used = np.s_[row.min() - 1 :, column.min() - 1 :]
    labels = np.empty(grid.shape, dtype=int)
    labels[used] = ndimage.label(grid[used], _SIDE_BY_SIDE)[0] - 1
    return labels

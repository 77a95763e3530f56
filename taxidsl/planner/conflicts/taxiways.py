"""States what keeps two taxiing flights apart: time at nodes, order on segments, and distance."""

from typing import Any, NamedTuple

import numpy as np

from taxidsl.domain.flight import Flight
from taxidsl.domain.scenario import Scenario
from taxidsl.network.trajectory.arrays import Floats, Ints, Mask
from taxidsl.network.trajectory.stages import START
from taxidsl.planner.conflicts.encounter import FIRST, SECOND, Encounter
from taxidsl.planner.conflicts.proximity import Footprint, Polygons, Proximity
from taxidsl.planner.kernel import compiling, kernel

ROUNDING = 0.01
"""This gap in seconds keeps the distance when times are rounded, or one flight ends as another starts."""

_ROLLING_OFF = 30.0
"""A first segment takes about this many seconds besides the pushback."""
_PAIRS_PER_WORK = 20
_APART = -1


def pushing_share(scenario: Scenario, flight: Flight) -> float:
    """Returns the share of its time on its first segment that a flight takes to reach the lane.

    It then stands there to start its engines, while a plan shows it moving evenly. Others avoid both places.
    """
    pushback, standing = scenario.pushback_of(flight), scenario.engine_start_of(flight)
    return (pushback - standing) / (pushback + _ROLLING_OFF) if scenario.operational and standing else 1.0


class Taxiing(NamedTuple):
    """Describes one of the two flights. If it `pushes_back`, it occupies its second node from its start.

    `pushing` is its `pushing_share`: it may be anywhere on its first segment that much sooner.
    """

    footprint: Footprint
    pushes_back: bool
    pushing: float


class _Grid(NamedTuple):
    """Has a cell for each leg of the first route and each of the second. `pair` is their pair of segments.

    A cell is `_APART` if they never come too close, or once it is listed in `zone` as (leg, leg, pair).
    """

    leg_on_segment: Ints
    pair: Ints
    zone: Ints


class _Rows(NamedTuple):
    """Has room for the columns of an `Encounter`."""

    first: Floats
    second: Floats
    gap: Floats
    order: Ints
    joined: Mask


def on_taxiways(near: Proximity, a: Taxiing, b: Taxiing, seconds: float, distance: float) -> Encounter | None:
    """Returns where two routes come too close, if anywhere. Each unbroken run of such places is a zone."""
    polygons, pairs = near.polygons(distance), len(a.footprint.pairs)
    shape = len(a.footprint.segments), len(b.footprint.segments)
    grid = _Grid(np.full(near.count, _APART), np.full(shape, _APART), np.empty((pairs, 3), dtype=int))
    corners = polygons.corners.shape[3] if distance else 0
    # A route comes to no node twice, so a pair of segments has one cell at most, and a node one headway.
    room = 2 * (pairs * corners + len(a.footprint.nodes) + 1)
    rows = _Rows(np.empty(room), np.empty(room), np.empty(room), np.empty(room, int), np.empty(room, bool))
    compiling.work += pairs // _PAIRS_PER_WORK
    count = compiling(write_rows)(polygons, a, b, float(seconds), corners, grid, rows)
    filled: list[Any] = [column[:count].copy() for column in rows]
    return Encounter(*filled) if count else None


@kernel
def write_rows(
    polygons: Polygons, a: Taxiing, b: Taxiing, seconds: float, corners: int, grid: _Grid, rows: _Rows
) -> int:
    """Writes the rows of each zone, for one leader and then the other, and returns how many there are."""
    for leg in range(len(b.footprint.segments)):
        grid.leg_on_segment[b.footprint.segments[leg]] = leg
    for entry in range(len(a.footprint.pairs)):
        pair = a.footprint.pairs[entry]
        leg_b = grid.leg_on_segment[polygons.second[pair]]
        if leg_b != _APART and polygons.present[pair]:
            grid.pair[a.footprint.legs[entry], leg_b] = pair
    count = zone = 0
    for entry in range(len(a.footprint.pairs)):
        leg_a, leg_b = a.footprint.legs[entry], grid.leg_on_segment[polygons.second[a.footprint.pairs[entry]]]
        if leg_b == _APART or grid.pair[leg_a, leg_b] == _APART:
            continue
        cells = _list_zone(polygons, a.footprint, b.footprint, grid, leg_a, leg_b)
        for order in range(2 * zone, 2 * zone + 2):
            first = count
            for cell in range(cells):
                leg_a, leg_b, pair = grid.zone[cell, 0], grid.zone[cell, 1], grid.zone[cell, 2]
                count = _at_shared_nodes(a, b, leg_a, leg_b, order % 2, seconds, rows, count)
                count = _at_corners(polygons, a, b, leg_a, leg_b, pair, order % 2, corners, rows, count)
            for row in range(first, count):
                rows.order[row] = order
        zone += 1
    return count


@kernel
def _list_zone(polygons: Polygons, a: Footprint, b: Footprint, grid: _Grid, leg_a: int, leg_b: int) -> int:
    """Lists a cell and all that are joined to it, and returns their number.

    Two cells side by side are joined if the region of either reaches the edge between them.
    """
    grid.zone[0, 0], grid.zone[0, 1], grid.zone[0, 2] = leg_a, leg_b, grid.pair[leg_a, leg_b]
    grid.pair[leg_a, leg_b] = _APART
    done, cells = 0, 1
    while done < cells:
        leg_a, leg_b, pair = grid.zone[done, 0], grid.zone[done, 1], grid.zone[done, 2]
        for side in range(4):
            end, on_b = side % 2, side // 2
            next_a, next_b = leg_a + (2 * end - 1) * (1 - on_b), leg_b + (2 * end - 1) * on_b
            if not (0 <= next_a < len(a.segments) and 0 <= next_b < len(b.segments)):
                continue
            beside = grid.pair[next_a, next_b]
            # A polygon's edges are the start and end of one segment, and then of the other, as drawn.
            leaving = (2 + b.backward[leg_b] if on_b else a.backward[leg_a]) ^ end
            entering = (2 + b.backward[next_b] if on_b else a.backward[next_a]) ^ (1 - end)
            if beside != _APART and (polygons.edges[pair, leaving] or polygons.edges[beside, entering]):
                grid.zone[cells, 0], grid.zone[cells, 1], grid.zone[cells, 2] = next_a, next_b, beside
                grid.pair[next_a, next_b] = _APART
                cells += 1
        done += 1
    return cells


@kernel
def _at_shared_nodes(
    a: Taxiing, b: Taxiing, leg_a: int, leg_b: int, leader: int, seconds: float, rows: _Rows, count: int
) -> int:
    """Adds the headway at a node where both legs begin, or a route ends, and returns the number of rows."""
    nodes_a, nodes_b = a.footprint.nodes, b.footprint.nodes
    for node_a in range(leg_a, leg_a + (2 if leg_a + 2 == len(nodes_a) else 1)):
        for node_b in range(leg_b, leg_b + (2 if leg_b + 2 == len(nodes_b) else 1)):
            if nodes_a[node_a] == nodes_b[node_b]:
                rows.first[count] = _leaves(node_a) if leader == FIRST else _reaches(a, node_a)
                rows.second[count] = _leaves(node_b) if leader == SECOND else _reaches(b, node_b)
                rows.gap[count], rows.joined[count] = seconds, False
                count += 1
    return count


@kernel
def _at_corners(
    polygons: Polygons,
    a: Taxiing,
    b: Taxiing,
    leg_a: int,
    leg_b: int,
    pair: int,
    leader: int,
    corners: int,
    rows: _Rows,
    count: int,
) -> int:
    """Adds a row for each corner of the two legs' polygon, and returns the number of rows."""
    points, way_a, way_b = polygons.corners, a.footprint.backward[leg_a], b.footprint.backward[leg_b]
    for corner in range(corners):
        if leader == FIRST:
            on_a, on_b = points[pair, way_a, way_b, corner, 0], points[pair, way_a, way_b, corner, 1]
            on_b *= b.pushing if leg_b == 0 else 1.0
        else:
            mirror = polygons.mirror[pair]
            on_b, on_a = points[mirror, way_b, way_a, corner, 0], points[mirror, way_b, way_a, corner, 1]
            on_a *= a.pushing if leg_a == 0 else 1.0
        rows.first[count], rows.second[count] = _leaves(leg_a) + on_a, _leaves(leg_b) + on_b
        rows.gap[count], rows.joined[count] = ROUNDING, corner < corners - 1
        count += 1
    return count


@kernel
def _leaves(node: int) -> int:
    """Returns `segment_stage(node)`, which a compiled loop cannot call."""
    return 2 * node + START


@kernel
def _reaches(flight: Taxiing, node: int) -> int:
    """Returns the position from which a flight occupies a node of its route."""
    return START if node == 1 and flight.pushes_back else 2 * node

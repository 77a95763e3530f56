"""The zones in which two aircraft need an order, and the gates that keep it at any pace.

The model's conflict rows hold only while both aircraft roll evenly from node to node. A real one can stop
anywhere, so the rows of a zone are turned into a staircase of gates.
"""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from taxidsl.network.trajectory.arrays import Floats, Ints, Mask
from taxidsl.planner.conflicts.encounter import FIRST, SECOND, Encounter
from taxidsl.planner.conflicts.taxiways import ROUNDING
from taxidsl.planner.control.course import SHORT, Course
from taxidsl.planner.control.messages import GiveWay
from taxidsl.planner.kernel import compiling, kernel
from taxidsl.rules.claims import NEVER

STAND, AT, CLEAR, GAP = range(4)
"""The columns of an array of gates."""

_STAIR = 2.0
"""The progress from one gate of a staircase to the next. A queue is looser by about this much."""


class Zone(NamedTuple):
    """A place that two `flights` pass in turn. If `flights[i]` leads, the other one obeys `orders[i]`.

    An order that no rule allows is `None`.
    """

    flights: tuple[str, str]
    orders: tuple[GiveWay | None, GiveWay | None]


class _Way(NamedTuple):
    """Holds what the loops need of one party: its position in each row, and its course."""

    positions: Floats
    timetable: Floats
    no_stopping: Floats


def zones_of(encounter: Encounter, flights: tuple[str, str], courses: tuple[Course, Course]) -> list[Zone]:
    """Returns the zones of an encounter between two flights on these courses."""
    first = _Way(encounter.first, courses[FIRST].route.timetable, courses[FIRST].no_stopping)
    second = _Way(encounter.second, courses[SECOND].route.timetable, courses[SECOND].no_stopping)
    stairs = np.empty((int(max(courses[FIRST].length, courses[SECOND].length) / _STAIR) + 2, 2))
    ends = np.zeros(2 * encounter.zones + 1, dtype=int)
    gates = np.empty((len(encounter.gap) + len(stairs) * len(ends), 4))
    compiling(gates_of)(first, second, encounter.gap, encounter.joined, encounter.order, stairs, gates, ends)
    gates = gates[: ends[-1]].copy()
    orders = [
        GiveWay(flights[order % 2], gates[begins:end]) if begins < end else None
        for order, (begins, end) in enumerate(pairwise(ends.tolist()))
    ]
    return [Zone(flights, (orders[order], orders[order + 1])) for order in range(0, len(orders), 2)]


@kernel
def gates_of(
    first: _Way,
    second: _Way,
    gap: Floats,
    joined: Mask,
    order: Ints,
    stairs: Floats,
    gates: Floats,
    ends: Ints,
) -> None:
    """Writes the gates of each order of each zone, and where they end. One that is not allowed gets none."""
    row = 0
    for number in range(len(ends) - 1):
        leader, follower = (first, second) if number % 2 == FIRST else (second, first)
        begins = count = ends[number]
        is_allowed = True
        for stair in range(len(stairs)):
            stairs[stair, 0], stairs[stair, 1] = math.inf, -math.inf
        while row < len(order) and order[row] == number:
            is_allowed = is_allowed and gap[row] < NEVER / 2
            at, clear = _progress(follower, row), _progress(leader, row)
            if joined[row]:
                _add_edge(stairs, at, clear, _progress(follower, row + 1), _progress(leader, row + 1))
            elif row == 0 or not joined[row - 1]:
                count = _insert(gates, begins, count, at, clear, max(gap[row], ROUNDING))
            row += 1
        for stair in range(len(stairs)):
            if stairs[stair, 0] < math.inf:
                count = _insert(gates, begins, count, stairs[stair, 0], stairs[stair, 1], ROUNDING)
        count = _finish(gates, begins, count, follower.no_stopping, leader.timetable[-1])
        ends[number + 1] = count if is_allowed else begins


@kernel
def _progress(way: _Way, row: int) -> float:
    stage = min(int(way.positions[row]), len(way.timetable) - 2)
    begins, ends = way.timetable[stage], way.timetable[stage + 1]
    return float(begins + (way.positions[row] - stage) * (ends - begins))


@kernel
def _add_edge(stairs: Floats, at: float, clear: float, next_at: float, next_clear: float) -> None:
    """Widens each stair that a polygon's edge runs through, to its least `at` and its greatest `clear`."""
    if next_at < at:
        at, clear, next_at, next_clear = next_at, next_clear, at, clear
    slope = (next_clear - clear) / (next_at - at) if next_at > at else 0.0
    for stair in range(int(at / _STAIR), int(next_at / _STAIR) + 1):
        low, high = max(at, stair * _STAIR), min(next_at, (stair + 1) * _STAIR)
        furthest = max(clear + slope * (low - at), next_clear - slope * (next_at - high))
        stairs[stair, 0], stairs[stair, 1] = min(stairs[stair, 0], low), max(stairs[stair, 1], furthest)


@kernel
def _insert(gates: Floats, first: int, count: int, at: float, clear: float, gap: float) -> int:
    """Adds a gate to those from `first` to `count`, in the order of `at`, and returns their new end."""
    place = count
    while place > first and gates[place - 1, AT] > at:
        for column in (AT, CLEAR, GAP):
            gates[place, column] = gates[place - 1, column]
        place -= 1
    gates[place, AT], gates[place, CLEAR], gates[place, GAP] = at, clear, gap
    return count + 1


@kernel
def _finish(gates: Floats, first: int, count: int, no_stopping: Floats, length: float) -> int:
    """Gives the gates margins and places to stand, drops the implied ones, and returns their end."""
    kept = first
    for gate in range(first, count):
        at, clear = max(0.0, gates[gate, AT] - SHORT), min(length, gates[gate, CLEAR] + SHORT)
        gap, earlier = gates[gate, GAP], kept - 1
        while earlier >= first and (gates[earlier, CLEAR] < clear or gates[earlier, GAP] < gap):
            earlier -= 1
        if earlier < first:
            gates[kept, STAND] = gates[kept, AT] = at
            for stretch in range(len(no_stopping)):
                if no_stopping[stretch, 0] < at < no_stopping[stretch, 1]:
                    gates[kept, STAND] = no_stopping[stretch, 0]
            gates[kept, CLEAR], gates[kept, GAP] = clear, gap
            kept += 1
    return kept

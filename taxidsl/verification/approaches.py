"""The pairs of flights that come closer than they may, each at its closest."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from taxidsl.verification.closest_approach import Floats, Indices, Motions, closest, motions_of, overlapping
from taxidsl.verification.movement import FlownPlan, PlannedMovement, segment_name
from taxidsl.verification.pairs import Pairs
from taxidsl.verification.verdict import Breach

_Closest = tuple[float, float, int, int]
"""The last four fields of an `Approach`."""


class Approach(NamedTuple):
    """Two flights at their closest. Each stage numbers the visit that its flight is at, or has last left."""

    one: PlannedMovement
    other: PlannedMovement
    needed: float
    metres: float
    time: float
    own_stage: int
    other_stage: int

    def breach(self, code: str, demand: str) -> Breach:
        one, other = self.one, self.other
        message = (
            f"too close: {one.id} is {self.metres:.2f} m from {other.id}, which is at "
            f"{_place_at(other, self.other_stage, self.time)}; {demand}"
        )
        return Breach(code, (one.id, other.id), _place_at(one, self.own_stage, self.time), self.time, message)


def close_approaches(
    flown: FlownPlan, movements: Sequence[PlannedMovement], radii: Sequence[float], above: float = 0.0
) -> Iterator[Approach]:
    """Yields each pair of flights that comes closer than the sum of its `radii`, if that exceeds `above`."""
    if 2 * max(radii, default=0.0) <= above:
        return
    motions = motions_of(flown.scenario.airport, [movement.visits for movement in movements])
    radius = np.array(radii)[motions.owner]
    # A circle round each motion, outside which nobody can be too close.
    half_way = motions.velocity * (motions.ends - motions.begins) / 2
    centre, reach = motions.place + half_way, abs(half_way) + radius
    names, pairs = [movement.id for movement in movements], Pairs(flown.plan)
    is_crowded = np.zeros(len(names), dtype=bool)
    worst: dict[tuple[int, int], _Closest] = {}
    for i, j in overlapping(motions, is_crowded):
        apart = centre[i] - centre[j]
        near = apart.real**2 + apart.imag**2 <= (reach[i] + reach[j]) ** 2
        i, j = i[near], j[near]
        judged = radius[i] + radius[j] > above
        for (a, b), found in _too_close(motions, radius, i[judged], j[judged]):
            if (a, b) in worst:
                worst[a, b] = min(found, worst[a, b])
            elif pairs.are_judged(names[a], names[b]):
                worst[a, b] = found
                pairs.add(names[a], names[b])
                is_crowded[a], is_crowded[b] = names[a] in pairs.crowded, names[b] in pairs.crowded
    for (a, b), found in worst.items():
        yield Approach(movements[a], movements[b], radii[a] + radii[b], *found)


def _too_close(
    motions: Motions, radius: Floats, i: Indices, j: Indices
) -> Iterator[tuple[tuple[int, int], _Closest]]:
    """Yields each pair of aircraft that is too close in these pairs of motions, lower number first."""
    distance, time = closest(motions, i, motions, j)
    close = distance < radius[i] + radius[j] - motions.blur[i] - motions.blur[j]
    in_order = motions.owner[i] < motions.owner[j]
    first, second = np.where(in_order, i, j)[close], np.where(in_order, j, i)[close]
    owners = zip(motions.owner[first].tolist(), motions.owner[second].tolist(), strict=True)
    figures = distance[close], time[close], motions.stage[first], motions.stage[second]
    return zip(owners, zip(*(each.tolist() for each in figures), strict=True), strict=True)


def _place_at(movement: PlannedMovement, stage: int, time: float) -> str:
    here, there = movement.visits[stage : stage + 2]
    return here.node if time <= here.leave else segment_name(here, there)

"""The pairs of flights that come closer than they may, each at its closest."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from taxidsl.domain.airport import Airport
from taxidsl.verification.closest_approach import closest, motions_of, overlapping
from taxidsl.verification.movement import PlannedMovement, segment_name
from taxidsl.verification.verdict import Breach


class Approach(NamedTuple):
    """The stages number the visits that the two are at, or have last left."""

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
    airport: Airport, movements: Sequence[PlannedMovement], radii: Sequence[float], above: float = 0.0
) -> Iterator[Approach]:
    """Two flights need the sum of their `radii`. A pair is judged only if that sum exceeds `above`."""
    if 2 * max(radii, default=0.0) <= above:
        return
    motions = motions_of(airport, [movement.visits for movement in movements])
    radius = np.array(radii)[motions.owner]
    worst: dict[tuple[int, int], tuple[float, float, int, int]] = {}
    for i, j in overlapping(motions):
        judged = radius[i] + radius[j] > above
        i, j = i[judged], j[judged]
        distance, time = closest(motions, i, motions, j)
        for k in np.flatnonzero(distance < radius[i] + radius[j] - motions.blur[i] - motions.blur[j]):
            first, second = sorted((i[k], j[k]), key=lambda motion: motions.owner[motion])
            pair = int(motions.owner[first]), int(motions.owner[second])
            found = float(distance[k]), float(time[k]), int(motions.stage[first]), int(motions.stage[second])
            worst[pair] = min(found, worst.get(pair, found))
    for (a, b), found in worst.items():
        yield Approach(movements[a], movements[b], radii[a] + radii[b], *found)


def _place_at(movement: PlannedMovement, stage: int, time: float) -> str:
    here, there = movement.visits[stage : stage + 2]
    return here.node if time <= here.leave else segment_name(here, there)

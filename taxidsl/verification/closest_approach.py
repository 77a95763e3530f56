"""Finds the pairs of flights that come closer than they may, by their exact closest approach.

Between two listed times an aircraft moves steadily in a straight line, so the distance between two of them
is least at one instant that has a closed form.
"""

from array import array
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from taxidsl.domain.airport import Airport
from taxidsl.domain.plan import Visit
from taxidsl.verification import tolerance
from taxidsl.verification.movement import FlownPlan, PlannedMovement, pieces, segment_name
from taxidsl.verification.pairs import Pairs
from taxidsl.verification.verdict import Breach

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]

_PAIRS_AT_ONCE = 50_000
_FASTEST = 50.0  # m/s: a jump in a spoilt plan must not widen its own tolerance without limit
_Closest = tuple[float, float, int, int]
"""These are the last four fields of an `Approach`."""


@dataclass(frozen=True, slots=True)
class Motions:
    """The steady motions of many aircraft, by rising `begins`. Places and velocities are complex numbers.

    `owner` and `stage` number the aircraft and the visit that it is at or has last left. `blur` is how many
    metres rounding may have moved it.
    """

    begins: Floats
    ends: Floats
    place: NDArray[np.complex128]
    velocity: NDArray[np.complex128]
    blur: Floats
    owner: Indices
    stage: Indices


def motions_of(airport: Airport, routes: Sequence[Sequence[Visit]]) -> Motions:
    flat = array("d")
    for owner, visits in enumerate(routes):
        for stage, (here, there) in enumerate(pairwise(visits)):
            a, b = airport.nodes[here.node], airport.nodes[there.node]
            if here.leave > here.arrive:
                flat.extend((here.arrive, here.leave, a.x, a.y, a.x, a.y, 0.0, owner, stage))
            if not there.via:
                flat.extend((here.leave, there.arrive, a.x, a.y, b.x, b.y, 0.0, owner, stage))
                continue
            dx, dy, length = b.x - a.x, b.y - a.y, airport.length(here.node, there.node)
            for begins, ends, first, last, blur, _ in pieces(here, there):
                line = a.x + first * dx, a.y + first * dy, a.x + last * dx, a.y + last * dy
                flat.extend((begins, ends, *line, blur * length, owner, stage))
    rows = np.frombuffer(flat).reshape(-1, 9)
    rows = rows[np.argsort(rows[:, 0], kind="stable")]
    since, until, x0, y0, x1, y1, blurs, owners, stages = rows.T
    place, goal = x0 + 1j * y0, x1 + 1j * y1
    seconds = np.where(until - since > 1e-9, until - since, np.inf)  # a piece that takes no time stands still
    velocity = (goal - place) / seconds
    blurs = blurs + np.minimum(abs(velocity), _FASTEST) * tolerance.TIME + 1e-6
    return Motions(since, until, place, velocity, blurs, owners.astype(np.intp), stages.astype(np.intp))


def closest(motions: Motions, i: Indices, j: Indices) -> tuple[Floats, Floats]:
    """Returns the least distance between pairs of motions that overlap in time, and when it is reached."""
    begins = np.maximum(motions.begins[i], motions.begins[j])
    ends = np.minimum(motions.ends[i], motions.ends[j])
    apart = motions.place[i] + motions.velocity[i] * (begins - motions.begins[i])
    apart -= motions.place[j] + motions.velocity[j] * (begins - motions.begins[j])
    closing = motions.velocity[i] - motions.velocity[j]
    rate = np.maximum(closing.real**2 + closing.imag**2, 1e-30)
    after = np.clip(-(apart * closing.conj()).real / rate, 0.0, ends - begins)
    return np.abs(apart + closing * after), begins + after


def paired(index: Indices, first: Indices, count: Indices) -> tuple[Indices, Indices]:
    """Returns, as two arrays, the pairs (index[n], j) for each j in range(first[n], first[n] + count[n])."""
    pairs_before = np.cumsum(count) - count
    place_in_range = np.arange(count.sum()) - np.repeat(pairs_before, count)
    return np.repeat(index, count), np.repeat(first, count) + place_in_range


def overlapping(motions: Motions, is_settled: NDArray[np.bool_]) -> Iterator[tuple[Indices, Indices]]:
    """Yields each motion with those of other aircraft that begin during it, in batches of bounded size.

    Two aircraft that are both settled are not paired. The caller may settle more between batches.
    """
    index = np.arange(len(motions.begins))
    beyond = np.searchsorted(motions.begins, motions.ends, side="right")
    cuts = np.flatnonzero(np.diff(np.cumsum(beyond - index - 1) // _PAIRS_AT_ONCE)) + 1
    unsettled, known = index, 0
    for batch in np.split(index, cuts):
        if (count := int(is_settled.sum())) > known:
            unsettled, known = index[~is_settled[motions.owner]], count
        settled = is_settled[motions.owner[batch]]
        for some, others in ((batch[~settled], index), (batch[settled], unsettled)):
            first = np.searchsorted(others, some + 1)
            i, j = paired(some, first, np.searchsorted(others, beyond[some]) - first)
            j = others[j]
            differ = motions.owner[i] != motions.owner[j]
            yield i[differ], j[differ]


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
    distance, time = closest(motions, i, j)
    close = distance < radius[i] + radius[j] - motions.blur[i] - motions.blur[j]
    in_order = motions.owner[i] < motions.owner[j]
    first, second = np.where(in_order, i, j)[close], np.where(in_order, j, i)[close]
    owners = zip(motions.owner[first].tolist(), motions.owner[second].tolist(), strict=True)
    figures = distance[close], time[close], motions.stage[first], motions.stage[second]
    return zip(owners, zip(*(each.tolist() for each in figures), strict=True), strict=True)


def _place_at(movement: PlannedMovement, stage: int, time: float) -> str:
    here, there = movement.visits[stage : stage + 2]
    return here.node if time <= here.leave else segment_name(here, there)

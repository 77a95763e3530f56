"""The closest approach of every two aircraft, worked out exactly.

Between two listed times an aircraft moves steadily in a straight line, so the distance between two of them
is least at one instant that has a closed form.
"""

from array import array
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from taxidsl.domain.airport import Airport
from taxidsl.domain.plan import Visit
from taxidsl.verification import tolerance
from taxidsl.verification.movement import pieces

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]

_PAIRS_AT_ONCE = 50_000
_FASTEST = 50.0  # m/s: a jump in a spoilt plan must not widen its own tolerance without limit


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


def closest(one: Motions, i: Indices, other: Motions, j: Indices) -> tuple[Floats, Floats]:
    """Returns the least distance between pairs of motions that overlap in time, and when it is reached."""
    begins, ends = np.maximum(one.begins[i], other.begins[j]), np.minimum(one.ends[i], other.ends[j])
    apart = one.place[i] + one.velocity[i] * (begins - one.begins[i])
    apart -= other.place[j] + other.velocity[j] * (begins - other.begins[j])
    closing = one.velocity[i] - other.velocity[j]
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

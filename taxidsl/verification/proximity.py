"""Rule 5: the closest approach of every two aircraft, worked out exactly.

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
from taxidsl.domain.scenario import Scenario
from taxidsl.verification import tolerance
from taxidsl.verification.movement import Movement, pieces, segment_name
from taxidsl.verification.verdict import Breach

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]

_PAIRS_AT_ONCE = 50_000
_FASTEST = 50.0  # m/s: a jump in a spoilt plan must not widen its own tolerance without limit


@dataclass(frozen=True, slots=True)
class Tracks:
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


def tracks_of(airport: Airport, routes: Sequence[Sequence[Visit]]) -> Tracks:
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
    since, until, x0, y0, x1, y1, blurs, owners, stages = rows[np.argsort(rows[:, 0], kind="stable")].T
    velocity = (x1 - x0 + 1j * (y1 - y0)) / np.where(until - since > 1e-9, until - since, np.inf)
    blurs = blurs + np.minimum(abs(velocity), _FASTEST) * tolerance.TIME + 1e-6
    return Tracks(since, until, x0 + 1j * y0, velocity, blurs, owners.astype(np.intp), stages.astype(np.intp))


def closest(one: Tracks, i: Indices, other: Tracks, j: Indices) -> tuple[Floats, Floats]:
    """The least distance between pairs of motions that overlap in time, and when it is reached."""
    begins, ends = np.maximum(one.begins[i], other.begins[j]), np.minimum(one.ends[i], other.ends[j])
    apart = one.place[i] + one.velocity[i] * (begins - one.begins[i])
    apart -= other.place[j] + other.velocity[j] * (begins - other.begins[j])
    closing = one.velocity[i] - other.velocity[j]
    rate = np.maximum(closing.real**2 + closing.imag**2, 1e-30)
    after = np.clip(-(apart * closing.conj()).real / rate, 0.0, ends - begins)
    return np.abs(apart + closing * after), begins + after


def paired(index: Indices, first: Indices, count: Indices) -> tuple[Indices, Indices]:
    """Each of `index` beside each of the `count` numbers that run from its `first`."""
    i = np.repeat(index, count)
    return i, np.arange(len(i)) + np.repeat(first + count - np.cumsum(count), count)


def _overlapping(tracks: Tracks) -> Iterator[tuple[Indices, Indices]]:
    """Each motion with those of other aircraft that begin during it, in batches of bounded size."""
    index = np.arange(len(tracks.begins))
    counts = np.searchsorted(tracks.begins, tracks.ends, side="right") - index - 1
    cuts = np.flatnonzero(np.diff(np.cumsum(counts) // _PAIRS_AT_ONCE)) + 1
    for batch in np.split(index, cuts):
        i, j = paired(batch, batch + 1, counts[batch])
        differ = tracks.owner[i] != tracks.owner[j]
        yield i[differ], j[differ]


def distance_breaches(scenario: Scenario, movements: Sequence[Movement]) -> Iterator[Breach]:
    """One breach for each two flights, at their closest."""
    needed = scenario.settings.separation.distance
    if needed <= 0 or not movements:
        return
    tracks = tracks_of(scenario.airport, [movement.visits for movement in movements])
    worst: dict[tuple[int, int], tuple[float, float, int, int]] = {}
    for i, j in _overlapping(tracks):
        distance, time = closest(tracks, i, tracks, j)
        for k in np.flatnonzero(distance < needed - tracks.blur[i] - tracks.blur[j]):
            (a, first), (b, second) = sorted(
                (int(tracks.owner[n]), int(tracks.stage[n])) for n in (i[k], j[k])
            )
            found = float(distance[k]), float(time[k]), first, second
            worst[a, b] = min(found, worst.get((a, b), found))
    for (a, b), (metres, when, first, second) in worst.items():
        one, other = movements[a], movements[b]
        message = (
            f"too close: {one.id} is {metres:.2f} m from {other.id}, which is at "
            f"{place_at(other, second, when)}; they must be {needed:g} m apart"
        )
        yield Breach("distance", (one.id, other.id), place_at(one, first, when), when, message)


def place_at(movement: Movement, stage: int, time: float) -> str:
    here, there = movement.visits[stage : stage + 2]
    return here.node if time <= here.leave else segment_name(here, there)

"""The last resort after a disturbance: stopping aircraft where they are, until each has its separation."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

import numpy as np

from taxidsl.model.movement import Course, Floats, Mask
from taxidsl.model.track import Track
from taxidsl.planning.encounter import TOLERANCE, Encounter
from taxidsl.planning.operating_rules import NEVER, Closed
from taxidsl.planning.rulebook import Party
from taxidsl.planning.traffic import Traffic

# Aircraft that block each other would otherwise push each other back for ever.
_MOST_PUSHES = 600


@dataclass
class Halts:
    """The tracks that were `halted`, as they were before, and the pairs whose separation is `lost`."""

    halted: dict[str, Track] = field(default_factory=dict)
    lost: dict[tuple[str, str | Closed], None] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class _Remedy:
    """One order of a zone: the `follower` waits `seconds`. Rows that are `past` can no longer be kept."""

    follower: Party
    seconds: float
    broken: Mask
    past: Mask


def halt(traffic: Traffic, disturbed: Iterable[str], before: Mapping[str, Track]) -> Halts:
    """Delay whoever follows in each conflict. Flights keep the order that they had in `before`."""
    halts, queue = Halts(), dict.fromkeys(disturbed)
    leaders: dict[tuple[Course, Course | Closed, int], int] = {}
    pushes = 0
    while queue:
        track = traffic.tracks[next(iter(queue))]
        other = next(iter(traffic.met_by(track)), None)
        encounter = None if other is None else traffic.rules.encounter(track, other, traffic.now)
        if other is None or encounter is None:
            del queue[track.id]
            continue
        margins = encounter.margins(track, other)
        zone = int(encounter.worst(margins).max(axis=1).argmin())
        remedies = [_remedy(traffic, encounter, margins, (track, other), zone, leader) for leader in (0, 1)]
        key = track.course, other if isinstance(other, Closed) else other.course, zone
        usual = leaders.get(key, _leader_before(encounter, track, other, zone, before))
        leaders[key] = min(
            (0, 1),
            key=lambda n: (
                remedies[n].past.any(),
                n != usual and not remedies[n].past.any(),
                remedies[n].seconds,
            ),
        )
        remedy, pushes = remedies[leaders[key]], pushes + 1
        hopeless = remedy.broken if pushes > _MOST_PUSHES else remedy.past
        if hopeless.any():
            traffic.rules.waive(track, other, encounter, hopeless)
            halts.lost[track.id, other if isinstance(other, Closed) else other.id] = None
        follower = remedy.follower
        if (
            isinstance(follower, Track)
            and follower.end > traffic.now
            and remedy.seconds < NEVER / 2
            and pushes <= _MOST_PUSHES
        ):
            halts.halted.setdefault(follower.id, follower)
            traffic.put([follower.delayed(traffic.now, remedy.seconds)])
            queue[follower.id] = None
    return halts


def _remedy(
    traffic: Traffic,
    encounter: Encounter,
    margins: Floats,
    parties: tuple[Track, Party],
    zone: int,
    leader: int,
) -> _Remedy:
    follower = parties[1 - leader]
    broken = (encounter.order == 2 * zone + leader) & (margins < -TOLERANCE)
    reached = traffic.footing(follower).position if isinstance(follower, Track) else np.inf
    past = broken & (((encounter.first if leader else encounter.second) <= reached) | (margins < -NEVER / 2))
    return _Remedy(follower, float(-margins[broken].min()), broken, past)


def _leader_before(
    encounter: Encounter, track: Track, other: Party, zone: int, before: Mapping[str, Track]
) -> int:
    """Who led in this zone before the disturbance, or -1 if the two did not have it then."""
    if isinstance(other, Closed):
        return -1
    mine, theirs = before.get(track.id), before.get(other.id)
    if not mine or not theirs or mine.course is not track.course or theirs.course is not other.course:
        return -1
    return int(encounter.worst(encounter.margins(mine, theirs))[zone].argmax())

"""The last resort after a disturbance: stopping aircraft where they are, until each has its separation."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

import numpy as np

from taxidsl.model.movement import Course, Floats, Mask
from taxidsl.model.track import Track
from taxidsl.planning.encounter import TOLERANCE, Encounter
from taxidsl.planning.operating_rules import NEVER, Closed
from taxidsl.planning.rulebook import Party, course_of, name_of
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
    halts, queue, referee = Halts(), dict.fromkeys(disturbed), _Referee(traffic, before)
    pushes = 0
    while queue:
        track = traffic.tracks[next(iter(queue))]
        other = next(iter(traffic.met_by(track)), None)
        encounter = None if other is None else traffic.rules.encounter(track, other, traffic.now)
        if other is None or encounter is None:
            del queue[track.id]
            continue
        remedy, pushes = referee.decide(encounter, track, other), pushes + 1
        given_up = pushes > _MOST_PUSHES or remedy.seconds > NEVER / 2
        hopeless = remedy.broken if given_up else remedy.past
        if hopeless.any():
            traffic.rules.waive(track, other, encounter, hopeless)
            halts.lost[track.id, name_of(other)] = None
        follower = remedy.follower
        if isinstance(follower, Track) and follower.end > traffic.now and not given_up:
            halts.halted.setdefault(follower.id, follower)
            traffic.put([follower.delayed(traffic.now, remedy.seconds)])
            queue[follower.id] = None
    return halts


class _Referee:
    """Says who leads in a zone, and keeps to that."""

    def __init__(self, traffic: Traffic, before: Mapping[str, Track]) -> None:
        self._traffic, self._before = traffic, before
        self._leaders: dict[tuple[Course, Course | Closed, int], int] = {}

    def decide(self, encounter: Encounter, track: Track, other: Party) -> _Remedy:
        """For the worst zone: an order that can still be kept, the usual one if both can, or the quicker."""
        margins = encounter.margins(track, other)
        zone = int(encounter.worst(margins).max(axis=1).argmin())
        remedies = [_remedy(self._traffic, encounter, margins, (track, other), zone, n) for n in (0, 1)]
        key = track.course, course_of(other), zone
        possible = [n for n in (0, 1) if not remedies[n].past.any()]
        leader = self._leaders.get(key, self._usual_leader(encounter, track, other, zone))
        if leader not in possible:
            leader = min(possible or (0, 1), key=lambda n: remedies[n].seconds)
        self._leaders[key] = leader
        return remedies[leader]

    def _usual_leader(self, encounter: Encounter, track: Track, other: Party, zone: int) -> int:
        """Who led before the disturbance, or else who has to be first at a stand, or else -1."""
        if isinstance(other, Closed):
            return -1
        mine, theirs = self._before.get(track.id), self._before.get(other.id)
        if mine and theirs and mine.course is track.course and theirs.course is other.course:
            return int(encounter.worst(encounter.margins(mine, theirs))[zone].argmax())
        orders = self._traffic.rules.stand_orders.get(track.id, ())
        return next((int(o.first == other.id) for o in orders if other.id in (o.first, o.second)), -1)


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

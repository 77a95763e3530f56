"""The last resort after a disturbance: stopping aircraft where they are, until each has its separation."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

import numpy as np

from taxidsl.network.trajectory.arrays import Floats, Mask
from taxidsl.network.trajectory.movement import CandidateRoute
from taxidsl.network.trajectory.trajectory import Trajectory
from taxidsl.planner.conflicts.encounter import FIRST, PARTIES, SECOND, TOLERANCE, Encounter
from taxidsl.planner.conflicts.traffic import Party, Traffic, name_of, route_of
from taxidsl.rules.claims import NEVER, Reservation

# Aircraft that block each other would otherwise push each other back for ever.
_MOST_PUSHES = 600


@dataclass
class Halts:
    """The trajectories that were `halted`, as they were before, and the pairs whose separation is `lost`."""

    halted: dict[str, Trajectory] = field(default_factory=dict)
    lost: dict[tuple[str, str | Reservation], None] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class _Remedy:
    """One order of a zone: the `follower` waits `seconds`. Rows that are `past` can no longer be kept."""

    follower: Party
    seconds: float
    broken: Mask
    past: Mask


def halt(traffic: Traffic, disturbed: Iterable[str], before: Mapping[str, Trajectory]) -> Halts:
    """Delays whoever follows in each conflict. Flights keep the order that they had in `before`."""
    halts, queue, referee = Halts(), dict.fromkeys(disturbed), _Referee(traffic, before)
    pushes = 0
    while queue:
        trajectory = traffic.trajectories[next(iter(queue))]
        other = next(iter(traffic.met_by(trajectory)), None)
        encounter = None if other is None else traffic.encounter(trajectory, other)
        if other is None or encounter is None:
            del queue[trajectory.id]
            continue
        remedy, pushes = referee.decide(encounter, trajectory, other), pushes + 1
        given_up = pushes > _MOST_PUSHES or remedy.seconds > NEVER / 2
        hopeless = remedy.broken if given_up else remedy.past
        if hopeless.any():
            traffic.waive(trajectory, other, encounter, hopeless)
            halts.lost[trajectory.id, name_of(other)] = None
        follower = remedy.follower
        if isinstance(follower, Trajectory) and follower.end > traffic.now and not given_up:
            halts.halted.setdefault(follower.id, follower)
            traffic.put([follower.delayed(traffic.now, remedy.seconds)])
            queue[follower.id] = None
    return halts


class _Referee:
    """Says who leads in a zone, and keeps to that."""

    def __init__(self, traffic: Traffic, before: Mapping[str, Trajectory]) -> None:
        self._traffic, self._before = traffic, before
        self._leaders: dict[tuple[CandidateRoute, CandidateRoute | Reservation, int], int] = {}

    def decide(self, encounter: Encounter, trajectory: Trajectory, other: Party) -> _Remedy:
        """Returns the remedy for the worst zone: the usual order if it can be kept, or else the quicker."""
        margins = encounter.margins(trajectory, other)
        zone = int(encounter.worst(margins).max(axis=1).argmin())
        remedies = (
            self._remedy(margins, encounter.rows(zone, FIRST), other, encounter.second),
            self._remedy(margins, encounter.rows(zone, SECOND), trajectory, encounter.first),
        )
        key = trajectory.route, route_of(other), zone
        possible = [party for party in PARTIES if not remedies[party].past.any()]
        leader = self._leaders.get(key, self._usual_leader(encounter, trajectory, other, zone))
        if leader is None or leader not in possible:
            leader = min(possible or PARTIES, key=lambda party: remedies[party].seconds)
        self._leaders[key] = leader
        return remedies[leader]

    def _usual_leader(
        self, encounter: Encounter, trajectory: Trajectory, other: Party, zone: int
    ) -> int | None:
        """Returns the party that led before the disturbance, or else the one that the other waits for."""
        if isinstance(other, Reservation):
            return None
        mine, theirs = self._before.get(trajectory.id), self._before.get(other.id)
        if mine and theirs and mine.route is trajectory.route and theirs.route is other.route:
            return int(encounter.worst(encounter.margins(mine, theirs))[zone].argmax())
        if trajectory.id in self._traffic.rules.waits_for(other.id):
            return FIRST
        return SECOND if other.id in self._traffic.rules.waits_for(trajectory.id) else None

    def _remedy(self, margins: Floats, rows: slice, follower: Party, positions: Floats) -> _Remedy:
        broken = np.zeros(len(margins), dtype=bool)
        broken[rows] = margins[rows] < -TOLERANCE
        reached = self._traffic.state_of(follower).position if isinstance(follower, Trajectory) else np.inf
        past = broken & ((positions <= reached) | (margins < -NEVER / 2))
        return _Remedy(follower, float(-margins[broken].min()), broken, past)

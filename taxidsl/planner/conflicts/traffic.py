"""Keeps the trajectories that are planned at the moment, and finds whom another would meet."""

import math
from collections.abc import Collection, Iterable, Sequence
from copy import copy
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from taxidsl.network.trajectory.arrays import Mask
from taxidsl.network.trajectory.movement import CandidateRoute, Movement
from taxidsl.network.trajectory.state import FlightState
from taxidsl.network.trajectory.trajectory import Trajectory
from taxidsl.planner.conflicts.crowds import rivals
from taxidsl.planner.conflicts.encounter import FIRST, SECOND, TOLERANCE, Encounter
from taxidsl.planner.conflicts.index import Booking, Index, bookings_of
from taxidsl.planner.conflicts.proximity import Proximity
from taxidsl.planner.conflicts.taxiways import Taxiing, on_taxiways, pushing_share
from taxidsl.rules.claims import NEVER, Occupation, Reservation
from taxidsl.rules.rulebook import Clash, Rulebook

Party = Trajectory | Reservation
"""A flight can be in conflict with either of these."""

# Ratios of two aircraft's speeds at which the distance rule is modelled without any excess.
_RATIOS = (1.0,)
_EXACT_RATIOS = (1 / 4, 1 / 2, 3 / 4, 1.0, 4 / 3, 2.0, 4.0)
_TIGHT = 0.1


def name_of(party: Party) -> str | Reservation:
    """Returns a trajectory's flight id. A reservation stands for itself, here and in `route_of`."""
    return party.id if isinstance(party, Trajectory) else party


def route_of(party: Party) -> CandidateRoute | Reservation:
    return party.route if isinstance(party, Trajectory) else party


class _Routed(NamedTuple):
    """Holds all that a flight on one route brings to an encounter."""

    taxiing: Taxiing
    size: float
    occupations: tuple[Occupation, ...]


@dataclass
class Situation:
    """Holds the state of `Traffic`. `waived` has the encounters that lost rows to a disturbance."""

    rules: Rulebook
    now: float = -math.inf
    trajectories: dict[str, Trajectory] = field(default_factory=dict)
    waived: dict[tuple[CandidateRoute, CandidateRoute | Reservation], Encounter] = field(default_factory=dict)


class Traffic:
    """Answers questions about the planned flights of a `Situation`, and adds and removes them."""

    def __init__(self, situation: Situation) -> None:
        self._situation, rules = situation, situation.rules
        ratios = _EXACT_RATIOS if rules.scenario.settings.planning.search == "exact" else _RATIOS
        distances = sorted({rules.distance(one, other) for one in rules.sizes for other in rules.sizes})
        self.proximity = Proximity(rules.scenario.airport, distances, ratios)
        self.footprint = lru_cache(maxsize=1024)(lambda route: self.proximity.footprint(route.nodes))
        self._routed = lru_cache(maxsize=256)(self._describe)
        self._between = lru_cache(maxsize=1024)(self._work_out)
        self._index = Index(self.proximity, self.footprint)

    def beside(self, situation: Situation) -> "Traffic":
        """Returns the traffic of another situation, which shares the geometry and the known encounters."""
        twin = copy(self)
        twin._situation, twin._index = situation, Index(self.proximity, self.footprint)
        return twin

    @property
    def now(self) -> float:
        return self._situation.now

    @property
    def rules(self) -> Rulebook:
        return self._situation.rules

    @property
    def trajectories(self) -> dict[str, Trajectory]:
        return self._situation.trajectories

    @property
    def index(self) -> Index:
        self._index.follow(self.rules, self.trajectories)
        return self._index

    def put(self, trajectories: Iterable[Trajectory]) -> None:
        self.trajectories.update((trajectory.id, trajectory) for trajectory in trajectories)

    def take(self, flight: str) -> Trajectory:
        return self.trajectories.pop(flight)

    def state_of(self, trajectory: Trajectory) -> FlightState:
        return FlightState.of(trajectory, self.now)

    def is_active(self, flight: str) -> bool:
        return flight in self.trajectories and self.trajectories[flight].end > self.now

    def active(self) -> list[Trajectory]:
        """Returns the trajectories that are planned and have not ended."""
        now = self.now
        return [trajectory for trajectory in self.trajectories.values() if trajectory.end > now]

    def horizon(self) -> float:
        """Returns the time by which every planned flight and every closure is over, and its gap too."""
        parties: list[Party] = [*self.trajectories.values(), *self.rules.reservations]
        return max([self.now, *(party.end for party in parties)]) + self.rules.longest_gap

    def met_by(self, trajectory: Trajectory, ignoring: Collection[str] = ()) -> list[Party]:
        """Returns the planned trajectories and the reservations that `trajectory` is in conflict with."""
        return [other for other in self.near(trajectory, ignoring) if not self.is_clear(trajectory, other)]

    def lands_in_a_queue(self, trajectory: Trajectory) -> bool:
        """Says whether a late landing comes as soon after another landing as the rules allow."""
        if trajectory.movement.flight.kind != "arrival" or not trajectory.late:
            return False
        rules = self.rules
        for mine in (each for each in bookings_of(rules, trajectory) if each.occupation.claim.is_at_start):
            during = mine.start, mine.start
            for other, (_, gap) in rivals(rules, self.index, mine.occupation.claim, during, {trajectory.id}):
                is_a_landing = isinstance(other, Booking) and other.occupation.claim.is_at_start
                if is_a_landing and abs(other.end + gap - mine.start) < _TIGHT:
                    return True
        return False

    def conflicts_of(self, trajectories: Sequence[Trajectory]) -> list[tuple[Trajectory, Party]]:
        """Returns the pairs that would be in conflict if these replaced their flights' trajectories."""
        flights, pairs = {trajectory.id for trajectory in trajectories}, []
        for number, trajectory in enumerate(trajectories):
            later = trajectories[number + 1 :]
            others = [*self.near(trajectory, flights, beside=later), *later]
            pairs += [(trajectory, other) for other in others if not self.is_clear(trajectory, other)]
        return pairs

    def is_clear(self, trajectory: Trajectory, other: Party) -> bool:
        encounter = self.encounter(trajectory, other)
        return encounter is None or encounter.is_clear(trajectory, other)

    def near(
        self,
        trajectory: Trajectory,
        ignoring: Collection[str] = (),
        seconds: float = 0.0,
        beside: Sequence[Trajectory] = (),
    ) -> list[Party]:
        """Quickly returns the parties that may come within `seconds` of a conflict with `trajectory`.

        The trajectories `beside` it are not planned yet, but count towards filling a resource.
        """
        rules, index = self.rules, self.index
        close = index.close_to(trajectory, rules.scenario.settings.separation.time + seconds + 1.0)
        fixed: dict[Reservation, None] = {}
        left_out = {trajectory.id, *ignoring}
        for mine in bookings_of(rules, trajectory):
            during = mine.start - seconds, mine.end + seconds
            for other, gaps in rivals(rules, index, mine.occupation.claim, during, left_out, beside):
                if other.start - mine.end < gaps[0] + seconds and mine.start - other.end < gaps[1] + seconds:
                    if isinstance(other, Booking):
                        close.add(other.trajectory.id)
                    else:
                        fixed[other] = None
        close -= left_out
        standing = (other for name, other in self.trajectories.items() if name in close)
        return [*standing, *fixed]

    def encounter(self, trajectory: Trajectory, other: Party) -> Encounter | None:
        """Returns where the two could conflict, if anywhere, with `trajectory` as the first party."""
        waived = self._situation.waived.get((trajectory.route, route_of(other)))
        if isinstance(other, Reservation):
            return waived or Encounter.of(self.clashes(trajectory, other))
        found = waived or self._between(
            self.rules, trajectory.movement, trajectory.route, other.movement, other.route
        )
        for party, flight in ((FIRST, trajectory), (SECOND, other)):
            if found and (stop := flight.stop_at(self.now)):
                found = found.with_stop(party, stop.position)
        return found

    def clashes(self, trajectory: Trajectory, other: Party) -> list[Clash]:
        """Returns the pairs of their claims that must not overlap, whether or not they do."""
        rules = self.rules
        mine = rules.occupations(trajectory.movement.flight, trajectory.route.nodes)
        if isinstance(other, Trajectory):
            return list(rules.clashes(mine, rules.occupations(other.movement.flight, other.route.nodes)))
        reached = trajectory.position_at(other.announced)
        return [clash for clash in rules.clashes(mine, (other.occupation,)) if clash.mine.first >= reached]

    def broken_clashes(self, trajectory: Trajectory, other: Party) -> list[Clash]:
        clashes = self.clashes(trajectory, other)
        encounter = Encounter.of(clashes)
        margins = encounter.worst(encounter.margins(trajectory, other)).max(axis=1) if encounter else ()
        return [clash for clash, margin in zip(clashes, margins, strict=True) if margin < -TOLERANCE]

    def broken_rules(self, trajectory: Trajectory, other: Party) -> tuple[str, ...]:
        """Returns the names of the rules that these two break, waived or not."""
        names = [clash.mine.claim.rule for clash in self.broken_clashes(trajectory, other)]
        if isinstance(other, Trajectory):
            both = (self._routed(self.rules, each.movement, each.route) for each in (trajectory, other))
            apart = self._on_taxiways(self.rules, *both)
            # Between the rows, a change of pace can hide a loss of distance.
            if apart and (trajectory.waypoints or other.waypoints or not apart.is_clear(trajectory, other)):
                sizes = (self.rules.size(party.movement.flight.aircraft) for party in (trajectory, other))
                names += ["separation", *self.rules.keeping_apart(*sizes)]
        return tuple(dict.fromkeys(names))

    def waive(self, trajectory: Trajectory, other: Party, encounter: Encounter, rows: Mask) -> None:
        """Gives up rows that a disturbance has already broken, so that the rest can still be kept."""
        kept = replace(encounter, gap=np.where(rows, -NEVER, encounter.gap), joined=encounter.joined & ~rows)
        self._situation.waived[trajectory.route, route_of(other)] = kept
        if isinstance(other, Trajectory):
            self._situation.waived[other.route, trajectory.route] = kept.turned_round()

    def _describe(self, rules: Rulebook, movement: Movement, route: CandidateRoute) -> _Routed:
        scenario, flight = rules.scenario, movement.flight
        pushing = float(pushing_share(scenario, flight))
        taxiing = Taxiing(self.footprint(route), scenario.pushback_of(flight) > 0, pushing)
        return _Routed(taxiing, rules.size(flight.aircraft), rules.occupations(flight, route.nodes))

    def _on_taxiways(self, rules: Rulebook, a: _Routed, b: _Routed) -> Encounter | None:
        seconds, distance = rules.scenario.settings.separation.time, rules.distance(a.size, b.size)
        return on_taxiways(self.proximity, a.taxiing, b.taxiing, seconds, distance)

    def _work_out(
        self, rules: Rulebook, a: Movement, route_a: CandidateRoute, b: Movement, route_b: CandidateRoute
    ) -> Encounter | None:
        mine, theirs = self._routed(rules, a, route_a), self._routed(rules, b, route_b)
        claims = Encounter.of(list(rules.clashes(mine.occupations, theirs.occupations)))
        taxiways = self._on_taxiways(rules, mine, theirs)
        return taxiways.plus(claims) if taxiways else claims

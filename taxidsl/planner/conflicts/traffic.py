"""The trajectories that stand at the moment, and finding whom a trajectory would meet."""

import math
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np

from taxidsl.network.trajectory.arrays import Mask
from taxidsl.network.trajectory.movement import CandidateRoute, Movement
from taxidsl.network.trajectory.state import FlightState
from taxidsl.network.trajectory.trajectory import Trajectory
from taxidsl.planner.conflicts.crowds import Crowd, crowds
from taxidsl.planner.conflicts.encounter import FIRST, SECOND, TOLERANCE, Encounter
from taxidsl.planner.conflicts.index import Booking, Index, bookings_of
from taxidsl.planner.conflicts.proximity import Footprint, Proximity
from taxidsl.planner.conflicts.taxiways import Taxiing, on_taxiways, pushing_share
from taxidsl.rules.claims import NEVER, Claim, Reservation
from taxidsl.rules.rulebook import Clash, Rulebook

Party = Trajectory | Reservation
"""What a flight can be in conflict with."""

# Ratios of two aircraft's speeds at which the distance rule is modelled without any excess.
_RATIOS = (1.0,)
_EXACT_RATIOS = (1 / 4, 1 / 2, 3 / 4, 1.0, 4 / 3, 2.0, 4.0)


def name_of(party: Party) -> str | Reservation:
    """A flight's id. A reservation stands for itself, here and in `route_of`."""
    return party.id if isinstance(party, Trajectory) else party


def route_of(party: Party) -> CandidateRoute | Reservation:
    return party.route if isinstance(party, Trajectory) else party


@dataclass
class Situation:
    """All that `Traffic` goes by. `waived` has the encounters that have lost rows to a disturbance."""

    rules: Rulebook
    now: float = -math.inf
    trajectories: dict[str, Trajectory] = field(default_factory=dict)
    waived: dict[tuple[CandidateRoute, CandidateRoute | Reservation], Encounter] = field(default_factory=dict)


class Traffic:
    """Questions about a situation, and changes to it. All else that it keeps is a cache."""

    def __init__(self, situation: Situation) -> None:
        self._situation, rules = situation, situation.rules
        ratios = _EXACT_RATIOS if rules.scenario.settings.planning.search == "exact" else _RATIOS
        distances = sorted({rules.distance(one, other) for one in rules.sizes for other in rules.sizes})
        self.proximity = Proximity(rules.scenario.airport, distances, ratios)
        self.footprint = lru_cache(maxsize=1024)(self._footprint)
        self._between = lru_cache(maxsize=1024)(self._work_out)
        self._index = Index(self.proximity, self.footprint)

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
        """The flights that are planned and have not ended."""
        now = self.now
        return [trajectory for trajectory in self.trajectories.values() if trajectory.end > now]

    def horizon(self) -> float:
        """When the airport will be empty and open again."""
        parties: list[Party] = [*self.trajectories.values(), *self.rules.reservations]
        return max([self.now, *(party.end for party in parties)]) + self.rules.longest_gap

    def met_by(self, trajectory: Trajectory, ignoring: Collection[str] = ()) -> list[Party]:
        """The standing trajectories and the reservations that `trajectory` is in conflict with."""
        return [other for other in self.near(trajectory, ignoring) if not self.is_clear(trajectory, other)]

    def conflicts_of(self, trajectories: Sequence[Trajectory]) -> list[tuple[Trajectory, Party]]:
        """The pairs that would be in conflict, if these took the place of their flights' standing ones."""
        flights, pairs = {trajectory.id for trajectory in trajectories}, []
        for number, trajectory in enumerate(trajectories):
            later = trajectories[number + 1 :]
            others = [*self.near(trajectory, flights, beside=later), *later]
            pairs += [(trajectory, other) for other in others if not self.is_clear(trajectory, other)]
        return pairs

    def is_clear(self, trajectory: Trajectory, other: Party) -> bool:
        encounter = self.encounter(trajectory, other)
        return encounter is None or encounter.is_clear(trajectory, other)

    def has_been_clear(self, trajectory: Trajectory, other: Trajectory) -> bool:
        """Also where either changed its pace between two nodes, which only a position report can spoil."""
        encounter = self.encounter(trajectory, other)
        if encounter is None:
            return True
        for party, flight in ((FIRST, trajectory), (SECOND, other)):
            for waypoint in flight.waypoints:
                encounter = encounter.with_change_of_pace(party, waypoint.position)
        return encounter.is_clear(trajectory, other)

    def near(
        self,
        trajectory: Trajectory,
        ignoring: Collection[str] = (),
        seconds: float = 0.0,
        beside: Sequence[Trajectory] = (),
    ) -> list[Party]:
        """A quick sieve: whatever is not given is clear of `trajectory`, by `seconds` at least.

        The trajectories `beside` it do not stand yet, but count towards a crowd.
        """
        rules, index = self.rules, self.index
        close = index.close_to(trajectory, rules.scenario.settings.separation.time + seconds + 1.0)
        fixed: dict[Reservation, None] = {}
        for mine in bookings_of(rules, trajectory):
            claim = mine.occupation.claim
            others = [b for b in index.bookings(claim) if b.trajectory.id != trajectory.id]
            for other in others:
                if self._overlap(mine, other.occupation.claim, other.start, other.end, seconds):
                    close.add(other.trajectory.id)
            for reservation in (*rules.reservations, *self._crowds(mine, others, ignoring, beside)):
                same = reservation.claim.subject == claim.subject
                if same and self._overlap(
                    mine, reservation.claim, reservation.start, reservation.end, seconds
                ):
                    fixed[reservation] = None
        close.discard(trajectory.id)
        standing = (
            other for name, other in self.trajectories.items() if name in close and name not in ignoring
        )
        return [*standing, *fixed]

    def encounter(self, trajectory: Trajectory, other: Party) -> Encounter | None:
        """`trajectory` is the first party, and `other` the second."""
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
        """The pairs of their claims that must not overlap, whether or not they do."""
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
        """The names of the rules that these two break, waived or not."""
        names = [clash.mine.claim.rule for clash in self.broken_clashes(trajectory, other)]
        if isinstance(other, Trajectory):
            apart = self._on_taxiways(trajectory.movement, trajectory.route, other.movement, other.route)
            # Between the rows, a change of pace can hide a loss of distance.
            if apart and (trajectory.waypoints or other.waypoints or not apart.is_clear(trajectory, other)):
                sizes = (self.rules.size(party.movement.flight.aircraft) for party in (trajectory, other))
                names += ["separation", *self.rules.keeping_apart(*sizes)]
        return tuple(dict.fromkeys(names))

    def waive(self, trajectory: Trajectory, other: Party, encounter: Encounter, rows: Mask) -> None:
        """Give up rows that a disturbance has already broken, so that the rest can still be kept."""
        kept = replace(encounter, gap=np.where(rows, -NEVER, encounter.gap), joined=encounter.joined & ~rows)
        self._situation.waived[trajectory.route, route_of(other)] = kept
        if isinstance(other, Trajectory):
            self._situation.waived[other.route, trajectory.route] = kept.turned_round()

    def _overlap(self, mine: Booking, theirs: Claim, start: float, end: float, seconds: float) -> bool:
        gaps = self.rules.gaps(mine.occupation.claim, theirs)
        return (
            gaps is not None and start - mine.end < gaps[0] + seconds and mine.start - end < gaps[1] + seconds
        )

    def _crowds(
        self, mine: Booking, others: list[Booking], ignoring: Collection[str], beside: Sequence[Trajectory]
    ) -> Iterator[Crowd]:
        claim = mine.occupation.claim
        capacity = self.rules.capacity(claim)
        if capacity is not None:
            bookings = [booking for booking in others if booking.trajectory.id not in ignoring]
            for trajectory in beside:
                bookings += [
                    b
                    for b in bookings_of(self.rules, trajectory)
                    if b.occupation.claim.subject == claim.subject
                ]
            yield from crowds(claim, bookings, capacity, self.rules.hours(claim))

    def _footprint(self, route: CandidateRoute) -> Footprint:
        return self.proximity.footprint(route.nodes)

    def _on_taxiways(
        self, a: Movement, route_a: CandidateRoute, b: Movement, route_b: CandidateRoute
    ) -> Encounter | None:
        rules, scenario = self.rules, self.rules.scenario
        return on_taxiways(
            self.proximity,
            Taxiing(
                self.footprint(route_a), scenario.pushback_of(a.flight) > 0, pushing_share(scenario, a.flight)
            ),
            Taxiing(
                self.footprint(route_b), scenario.pushback_of(b.flight) > 0, pushing_share(scenario, b.flight)
            ),
            scenario.settings.separation.time,
            rules.distance(rules.size(a.flight.aircraft), rules.size(b.flight.aircraft)),
        )

    def _work_out(
        self, rules: Rulebook, a: Movement, route_a: CandidateRoute, b: Movement, route_b: CandidateRoute
    ) -> Encounter | None:
        clashes = rules.clashes(
            rules.occupations(a.flight, route_a.nodes), rules.occupations(b.flight, route_b.nodes)
        )
        claims, taxiways = Encounter.of(list(clashes)), self._on_taxiways(a, route_a, b, route_b)
        return taxiways.plus(claims) if taxiways else claims

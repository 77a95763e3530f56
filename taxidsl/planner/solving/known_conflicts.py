"""The conflicts that a program has to know of, added as solutions run into them."""

from collections.abc import Hashable, Mapping, Sequence
from itertools import permutations

import numpy as np

from taxidsl.compiler.bounds import FlightBounds
from taxidsl.compiler.giving_way import Conflict, Moment, Precedence, moment
from taxidsl.network.trajectory.arrays import Floats
from taxidsl.network.trajectory.trajectory import Trajectory
from taxidsl.planner.conflicts.crowds import Crowd
from taxidsl.planner.conflicts.encounter import FIRST, PARTIES, TOLERANCE, Encounter
from taxidsl.planner.conflicts.traffic import Party, Traffic, name_of, route_of
from taxidsl.rules.claims import Occupation, Reservation

# When two flights first meet, their zones with less than this many seconds to spare join the program too.
_CLOSE = 40.0
_TIE = 1e-3


class KnownConflicts:
    """The conflicts of the flights in a program, with each other and with the rest of the traffic.

    `guesses` has a likely trajectory on each route of each free flight. `met` lists the standing flights
    that have been in their way, in the order of meeting.
    """

    def __init__(
        self, traffic: Traffic, flights: Sequence[FlightBounds], guesses: Mapping[str, Sequence[Trajectory]]
    ) -> None:
        self._traffic, self._guesses = traffic, guesses
        self._free = {bounds.id: bounds for bounds in flights}
        self._pairs: set[tuple[str, str | Reservation]] = set()
        self._conflicts: dict[Hashable, Conflict] = {}
        self._rows: set[Hashable] = set()
        self.met: dict[str, None] = {}

    def all(self) -> list[Conflict]:
        return list(self._conflicts.values())

    def learn(self, pairs: Sequence[tuple[Trajectory, Party]]) -> bool:
        """Adds the rows that these pairs break, and says whether any was new."""
        known = len(self._rows)
        for trajectory, other in pairs:
            if isinstance(other, Crowd):
                members = [(member.trajectory, member.occupation) for member in other.members]
                for clash in self._traffic.broken_clashes(trajectory, other):
                    self.add_crowd([(trajectory, clash.mine), *members], other.hours)
            else:
                self._add_tightest(trajectory, other, -TOLERANCE)
                self._introduce(trajectory, other)
        return len(self._rows) > known

    def add_rows(
        self,
        trajectory: Trajectory,
        other: Party,
        encounter: Encounter,
        zone: int,
        leader: int,
        rows: list[int],
    ) -> None:
        key = trajectory.route, route_of(other), zone
        if key not in self._conflicts:
            self._conflicts[key] = self._among([trajectory, other], orders=2)
        for row in rows:
            if (key, row) not in self._rows:
                self._rows.add((key, row))
                first = self._moment(trajectory, encounter.first.item(row))
                second = self._moment(other, encounter.second.item(row))
                ahead, behind = (first, second) if leader == FIRST else (second, first)
                self._conflicts[key].orders[leader].append(
                    Precedence.of(ahead, behind, encounter.gap.item(row))
                )

    def add_crowd(
        self, members: Sequence[tuple[Trajectory, Occupation]], hours: tuple[float, float] | None
    ) -> None:
        """Adds a conflict among flights that are one too many for a resource: some two must not overlap."""
        key = frozenset((trajectory.route, occupation) for trajectory, occupation in members), hours
        if key in self._rows:
            return
        self._rows.add(key)
        spans = [(self._moment(member, use.first), self._moment(member, use.last)) for member, use in members]
        spans += [(Moment(hours[0]), Moment(hours[1]))] if hours else []
        pairs = list(permutations(spans, 2))
        conflict = self._conflicts[key] = self._among([member for member, _ in members], len(pairs))
        for order, ((_, leaves), (enters, _)) in zip(conflict.orders, pairs, strict=True):
            order.append(Precedence.of(leaves, enters, 0.0))
        self.met.update((member.id, None) for member, _ in members if member.id not in self._free)

    def _introduce(self, trajectory: Trajectory, other: Party) -> None:
        """Adds the close zones of two flights that meet for the first time, on all of their routes."""
        name = name_of(other)
        if (trajectory.id, name) in self._pairs:
            return
        self._pairs.add((trajectory.id, name))
        if isinstance(name, str) and name not in self._free:
            self.met[name] = None
        for mine in self._alternatives(trajectory):
            for theirs in self._alternatives(other) if isinstance(other, Trajectory) else [other]:
                self._add_tightest(mine, theirs, _CLOSE)

    def _alternatives(self, trajectory: Trajectory) -> list[Trajectory]:
        guesses = self._guesses.get(trajectory.id, ())
        return [trajectory, *(guess for guess in guesses if guess.route is not trajectory.route)]

    def _add_tightest(self, trajectory: Trajectory, other: Party, within: float) -> None:
        """Adds the tightest rows of both orders, for each zone with less than `within` seconds to spare."""
        encounter = self._traffic.encounter(trajectory, other)
        if encounter is None:
            return
        margins = encounter.margins(trajectory, other)
        for zone in np.flatnonzero(encounter.worst(margins).max(axis=1) < within).tolist():
            for leader in PARTIES:
                rows = _tightest(encounter, margins, encounter.rows(zone, leader))
                self.add_rows(trajectory, other, encounter, zone, leader, rows)

    def _among(self, parties: Sequence[Party], orders: int) -> Conflict:
        free = (p for p in parties if isinstance(p, Trajectory) and p.id in self._free)
        return Conflict(tuple((self._free[p.id], p.route) for p in free), tuple([] for _ in range(orders)))

    def _moment(self, party: Party, position: float) -> Moment:
        if isinstance(party, Trajectory) and party.id in self._free:
            return moment(self._free[party.id], party.route, position)
        return Moment(party.when(position))


def _tightest(encounter: Encounter, margins: Floats, rows: slice) -> list[int]:
    """Returns the first and the last, along the route, of the rows with the least to spare."""
    tied = rows.start + np.flatnonzero(margins[rows] <= margins[rows].min() + _TIE)
    places = encounter.first[tied]
    return sorted({tied.item(places.argmin()), tied.item(places.argmax())})

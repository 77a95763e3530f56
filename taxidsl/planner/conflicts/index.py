"""Indexes the planned trajectories by segment, and their claims by resource."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Mapping
from typing import NamedTuple

import numpy as np

from taxidsl.network.trajectory.arrays import Records, columns
from taxidsl.network.trajectory.movement import CandidateRoute
from taxidsl.network.trajectory.stages import HOLDS, SEGMENTS, hold_stage, is_hold, node_of, segment_stage
from taxidsl.network.trajectory.trajectory import Trajectory
from taxidsl.planner.conflicts.proximity import Footprint, Proximity
from taxidsl.planner.conflicts.taxiways import pushing_share
from taxidsl.rules.claims import Claim, Occupation
from taxidsl.rules.rulebook import Rulebook


class Booking(NamedTuple):
    """Records that a trajectory holds a claim from the time `start` to the time `end`."""

    trajectory: Trajectory
    occupation: Occupation
    start: float
    end: float


def bookings_of(rules: Rulebook, trajectory: Trajectory) -> Iterator[Booking]:
    for occupation in rules.occupations(trajectory.movement.flight, trajectory.route.nodes):
        start, end = trajectory.when(occupation.first), trajectory.when(occupation.last)
        yield Booking(trajectory, occupation, start, end)


FLIGHT = columns("pushing", "legs size", "pushback")
"""A flight has its number of `legs`, its `size`, and its pushback as in `Taxiing`."""
LEG = columns("comes enters exits goes ahead behind", "segment backward start end")
"""A flight `comes` to the node `start`, `enters` the segment, `exits` it, and `goes` from the node `end`.

If its pace changed on the leg, it was at most `ahead` of an even pace, and `behind` it.
"""


class Table(NamedTuple):
    """Holds the planned trajectories for the search through time, each in one row of both arrays."""

    flights: Records
    legs: Records


class Index:
    """Says who is where and when. It is a cache, which `follow` brings up to date.

    `flights` names the flight in each row of the `table`, and `changes` counts the updates.
    """

    def __init__(self, proximity: Proximity, footprint: Callable[[CandidateRoute], Footprint]) -> None:
        self._proximity, self._footprint = proximity, footprint
        self._rules: Rulebook | None = None
        self.changes = 0
        self._clear(rows=16, legs=16)

    def _clear(self, rows: int, legs: int) -> None:
        self._indexed: dict[str, Trajectory] = {}
        self._bookings: dict[tuple[str, Hashable], dict[str, list[Booking]]] = defaultdict(dict)
        self._resources_of: dict[str, set[tuple[str, Hashable]]] = {}
        self.row_of: dict[str, int] = {}
        self.flights: list[str | None] = [None] * rows
        self.table = Table(np.zeros(rows, FLIGHT), np.zeros((rows, legs), LEG))
        self.table.legs["comes"] = np.nan

    def follow(self, rules: Rulebook, trajectories: Mapping[str, Trajectory]) -> None:
        if rules is self._rules and trajectories == self._indexed:
            return
        self.changes += 1
        changed = [new for flight, new in trajectories.items() if self._indexed.get(flight) is not new]
        rows, legs = self.table.legs.shape
        longest = max((len(trajectory.route.nodes) for trajectory in changed), default=0)
        if rules is not self._rules or len(trajectories) > rows or longest > legs:
            self._rules, changed = rules, list(trajectories.values())
            self._clear(max(rows, len(trajectories) + 8), max(legs, longest))
        outdated = [flight for flight, old in self._indexed.items() if trajectories.get(flight) is not old]
        for flight in outdated:
            self._remove(flight)
        for trajectory in changed:
            self._add(rules, trajectory)

    def bookings(self, claim: Claim, since: float = -math.inf, until: float = math.inf) -> list[Booking]:
        """Returns the bookings of the claim's resource that overlap these times."""
        by_flight = self._bookings.get(claim.subject, {}).values()
        return [each for own in by_flight for each in own if each.end >= since and each.start <= until]

    def close_to(self, trajectory: Trajectory, seconds: float) -> set[str | None]:
        """Returns the flights that come near the trajectory's route within that many seconds of it."""
        footprint, times = self._footprint(trajectory.route), trajectory.times
        near = self._proximity.second[footprint.pairs]
        comes, goes = np.full((2, self._proximity.count), [[np.inf], [-np.inf]])
        # Where a segment is near several legs, the last assignment stands.
        comes[near[::-1]] = times[hold_stage(footprint.legs[::-1])] - seconds
        goes[near] = times[segment_stage(footprint.legs + 1)] + seconds
        legs = self.table.legs
        close = (legs["goes"] >= comes[legs["segment"]]) & (legs["comes"] <= goes[legs["segment"]])
        return {self.flights[row] for row in np.flatnonzero(close.any(axis=1)).tolist()}

    def _add(self, rules: Rulebook, trajectory: Trajectory) -> None:
        row, footprint = self.flights.index(None), self._footprint(trajectory.route)
        flight, times = trajectory.movement.flight, trajectory.times
        self.flights[row], self.row_of[flight.id], self._indexed[flight.id] = flight.id, row, trajectory
        entry, legs = self.table.flights[row], self.table.legs[row, : len(footprint.segments)]
        entry["legs"], entry["size"] = len(legs), rules.sizes.index(rules.size(flight.aircraft))
        entry["pushback"] = rules.scenario.pushback_of(flight) > 0
        entry["pushing"] = pushing_share(rules.scenario, flight)
        legs["segment"], legs["backward"] = footprint.segments, footprint.backward
        legs["start"], legs["end"] = footprint.nodes[:-1], footprint.nodes[1:]
        legs["comes"], legs["enters"] = times[HOLDS][:-1], times[SEGMENTS][:-1]
        legs["exits"], legs["goes"] = times[HOLDS][1:], times[SEGMENTS][1:]
        legs["ahead"] = legs["behind"] = 0.0
        for position, time in trajectory.waypoints:
            if not is_hold(int(position)):
                leg = legs[node_of(int(position))]
                off = time - np.interp(position, np.arange(len(times)), times)
                leg["ahead"], leg["behind"] = max(leg["ahead"], -off), max(leg["behind"], off)
        resources = self._resources_of[trajectory.id] = set()
        for booking in bookings_of(rules, trajectory):
            resource = booking.occupation.claim.subject
            self._bookings[resource].setdefault(trajectory.id, []).append(booking)
            resources.add(resource)

    def _remove(self, flight: str) -> None:
        row = self.row_of.pop(flight)
        self.flights[row] = None
        self.table.flights["legs"][row], self.table.legs["comes"][row] = 0, np.nan
        del self._indexed[flight]
        for resource in self._resources_of.pop(flight):
            del self._bookings[resource][flight]
            if not self._bookings[resource]:
                del self._bookings[resource]

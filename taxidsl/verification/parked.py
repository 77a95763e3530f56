"""Judges that every other aircraft keeps the `clearance` from one that is parked."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from itertools import pairwise, zip_longest
from typing import Any, NamedTuple

import numpy as np

from taxidsl.domain.airport import Point
from taxidsl.domain.outline import Outline, outline_of
from taxidsl.verification import tolerance
from taxidsl.verification.movement import FlownPlan, PlannedMovement, pieces
from taxidsl.verification.stands import parked_by_stand
from taxidsl.verification.verdict import Breach


@dataclass(frozen=True, eq=False)
class Standing:
    """An aircraft stands from `since` to `until`. The id of a flight that the schedule lacks is empty."""

    stand: str
    aircraft: str
    due: float
    comes_as: str
    leaves_as: str
    since: float
    until: float

    @property
    def flight(self) -> str:
        return self.comes_as or self.leaves_as


class Contact(NamedTuple):
    """From `begins` to `ends`, a flight is somewhere only `metres` from a parked aircraft."""

    movement: PlannedMovement
    parked: Standing
    begins: float
    ends: float
    metres: float
    is_before_its_tow: bool


def breaches(flown: FlownPlan) -> Iterator[Breach]:
    clearance = flown.scenario.settings.stands.clearance
    if clearance is None:
        return
    seen = set()
    for movement, parked, begins, _, metres, is_before_its_tow in contacts(flown, standing(flown)):
        if not is_before_its_tow and (movement.id, parked) not in seen:
            seen.add((movement.id, parked))
            what = f"the parked {parked.aircraft} of {parked.flight}"
            does = f"comes within {metres:.2f} m of {what}" if metres else f"touches {what}"
            message = f"{movement.id} {does}, and the clearance is {clearance:g} m"
            yield Breach("clearance", (movement.id, parked.flight), parked.stand, begins, message)


def standing(flown: FlownPlan) -> list[Standing]:
    """Returns the parked aircraft. One that no flight takes away is towed off when the next is due."""
    scenario, found = flown.scenario, []
    planned = {movement.id: movement.planned for movement in flown.movements}
    for stand, aircraft in parked_by_stand(scenario).items():
        aircraft = sorted(aircraft, key=lambda each: (each.due, each.comes_as or each.leaves_as))
        for each, following in zip_longest(aircraft, aircraft[1:]) if stand in scenario.airport.lanes else ():
            if any(flight and flight not in planned for flight in (each.comes_as, each.leaves_as)):
                continue
            until = math.inf
            if each.leaves_as:
                until = planned[each.leaves_as].start
            elif following and (next_flight := planned.get(following.comes_as or following.leaves_as)):
                until = min(following.due, next_flight.end if following.comes_as else next_flight.start)
            since = planned[each.comes_as].end if each.comes_as else each.due
            code = scenario.flights_by_id[each.comes_as or each.leaves_as].aircraft
            found.append(Standing(stand, code, each.due, each.comes_as, each.leaves_as, since, until))
    return found


def contacts(flown: FlownPlan, parked: list[Standing]) -> Iterator[Contact]:
    """Yields each stretch of a flight that is too close to one of the parked aircraft on another stand."""
    if not parked:
        return
    ground, scenario = _Ground(flown, parked), flown.scenario
    own = defaultdict(list)
    for each in parked:
        own[each.comes_as].append(each)
        own[each.leaves_as].append(each)
    for movement in flown.movements:
        due = scenario.scheduled.get(movement.id, movement.flight.time)
        for other, begins, ends, metres in ground.too_close(movement):
            # An aircraft that no flight brings is towed in once the flights before it have made room.
            is_first = not other.comes_as and (
                due < other.due
                or any(
                    (mine.due, mine.flight) < (other.due, other.flight) and ground.overlap(mine, other)
                    for mine in own[movement.id]
                )
            )
            yield Contact(movement, other, begins, ends, metres, is_first)


class _Stretch(NamedTuple):
    """Steady motion from the share `first` of the step between two nodes to the share `last`."""

    start: str
    end: str
    begins: float
    ends: float
    first: float
    last: float


class _Ground:
    """Measures between parked outlines and moving aircraft, which are circles except on a stand's segment."""

    def __init__(self, flown: FlownPlan, parked: list[Standing]) -> None:
        import shapely  # a plan without parked aircraft need not wait for it

        self._shapely, self._scenario, self._parked = shapely, flown.scenario, parked
        self._clearance = flown.scenario.settings.stands.clearance or 0.0
        self._outline, self._polygon = cache(self._find_outline), cache(self._find_polygon)
        self._tree = shapely.STRtree([self._polygon(each.stand, each.aircraft) for each in parked])
        self._times = np.array([(each.since, each.until) for each in parked]).T
        self._near = cache(self._find_near)

    def overlap(self, one: Standing, other: Standing) -> bool:
        shapes = [self._polygon(each.stand, each.aircraft) for each in (one, other)]
        return bool(shapes[0].distance(shapes[1]) <= self._clearance)

    def too_close(self, movement: PlannedMovement) -> Iterator[tuple[Standing, float, float, float]]:
        """Yields an aircraft, two times, and the least distance to it between them, if that is too little."""
        aircraft, visits = movement.performance.aircraft, movement.visits
        span, (since, until) = aircraft.wingspan or 0.0, self._times
        for stretch in self._stretches(movement):
            at_a_stand = any(node in self._scenario.airport.lanes for node in stretch[:2])
            reach = max(span, aircraft.overall_length) if at_a_stand else span / 2
            near = self._near(stretch.start, stretch.end, math.ceil(reach / 5) * 5)
            if not len(near):
                continue
            is_there = (since[near] + tolerance.TIME < stretch.ends) & (since[near] < until[near])
            for number in near[is_there & (stretch.begins + tolerance.TIME < until[near])].tolist():
                other = self._parked[number]
                if other.stand in (visits[0].node, visits[-1].node):
                    continue
                begins, ends = max(stretch.begins, other.since), min(stretch.ends, other.until)
                shape, radius = self._covered(movement, stretch, begins, ends)
                metres = shape.distance(self._polygon(other.stand, other.aircraft)) - radius
                if metres < self._clearance - tolerance.LENGTH:
                    yield other, begins, ends, max(metres, 0.0)

    def _stretches(self, movement: PlannedMovement) -> Iterator[_Stretch]:
        """Yields the flight's motion, its holds, and the two instants at its ends."""
        visits = movement.visits
        yield _Stretch(visits[0].node, visits[1].node, visits[0].leave, visits[0].leave, 0.0, 0.0)
        for here, there in pairwise(visits):
            for piece in pieces(here, there):
                yield _Stretch(here.node, there.node, *piece[:4])
            if there is visits[-1]:
                yield _Stretch(here.node, there.node, there.arrive, there.arrive, 1.0, 1.0)
            elif there.leave > there.arrive:
                yield _Stretch(there.node, there.node, there.arrive, there.leave, 0.0, 0.0)

    def _covered(
        self, movement: PlannedMovement, stretch: _Stretch, begins: float, ends: float
    ) -> tuple[Any, float]:
        """Returns a shape and a radius round it, which the flight covers between these times."""
        lanes, radius = self._scenario.airport.lanes, (movement.performance.aircraft.wingspan or 0.0) / 2
        shares = np.interp([begins, ends], stretch[2:4], stretch[4:6])
        start, end = (np.array(self._place(node)) for node in stretch[:2])
        if lanes.get(stretch.start) == stretch.end:  # a way out is judged as the way in, backwards
            stand, shares, start, end = stretch.start, 1 - shares, end, start
        elif lanes.get(stretch.end) == stretch.start or stretch.end in lanes:
            stand = stretch.end
        else:
            stand = stretch.start
        is_parked = stretch.begins == stretch.ends and stand in lanes
        if is_parked and stand == (stretch.end if stretch.first else stretch.start):
            return self._polygon(stand, movement.flight.aircraft), 0.0
        if lanes.get(stand) not in stretch[:2]:
            return self._hull([start + share * (end - start) for share in shares]), radius
        east, north = (end - start) / (math.dist(start, end) or 1.0) * radius
        wings = np.array(self._outline(stand, movement.flight.aircraft).wings)
        middles = [start + share * (wings - start) for share in shares]
        return self._hull([at + side * np.array([north, -east]) for at in middles for side in (-1, 1)]), 0.0

    def _find_near(self, start: str, end: str, reach: float) -> Any:
        line = self._shapely.linestrings([self._place(start), self._place(end)])
        return np.sort(self._tree.query(self._shapely.convex_hull(line), "dwithin", reach + self._clearance))

    def _find_outline(self, stand: str, aircraft: str) -> Outline:
        return outline_of(self._scenario.airport, stand, self._scenario.aircraft[aircraft], self._clearance)

    def _find_polygon(self, stand: str, aircraft: str) -> Any:
        return self._hull(self._outline(stand, aircraft).corners)

    def _hull(self, points: Any) -> Any:
        return self._shapely.convex_hull(self._shapely.linestrings(points))

    def _place(self, node: str) -> Point:
        return self._scenario.airport.nodes[node].x, self._scenario.airport.nodes[node].y

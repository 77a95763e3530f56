"""Runways, wake, stands and closures, as zones with one row for each order."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby, pairwise
from typing import Literal, NamedTuple

import numpy as np

from taxidsl.domain.airport import Closure
from taxidsl.domain.flight import Flight
from taxidsl.domain.scenario import Scenario
from taxidsl.domain.stand_use import StandOrder
from taxidsl.model.movement import Course, Floats
from taxidsl.planning.encounter import Row

Zone = tuple[Row, Row]

NEVER = 1e9
"""The gap of an order that is not allowed."""


class RunwayUse(NamedTuple):
    runway: str
    role: Literal["take-off", "landing", "crossing"]
    position: int


@dataclass(frozen=True, slots=True)
class Closed:
    """A closure as the second party of an encounter: position 0 is its start, and 1 its end."""

    closure: Closure

    def time_at(self, positions: Floats) -> Floats:
        return np.where(positions == 0, self.closure.start, self.closure.end)


def runway_uses(scenario: Scenario, flight: Flight, course: Course) -> tuple[RunwayUse, ...]:
    at, nodes = scenario.airport.runways_at, course.nodes
    uses = []
    if flight.kind == "departure":
        uses += [
            RunwayUse(name, "take-off", 2 * len(nodes) - 2) for name in at.get(nodes[-1], (f"@{nodes[-1]}",))
        ]
    if flight.kind == "arrival":
        uses += [RunwayUse(name, "landing", 1) for name in at.get(nodes[0], ())]
    if scenario.settings.separation.runway is not None:
        inner = enumerate(nodes[1:-1], start=1)
        uses += [RunwayUse(name, "crossing", 2 * i) for i, node in inner for name in at.get(node, ())]
    return tuple(uses)


def runway_zones(
    scenario: Scenario, a: Flight, uses_a: tuple[RunwayUse, ...], b: Flight, uses_b: tuple[RunwayUse, ...]
) -> Iterator[Zone]:
    for mine in uses_a:
        for theirs in uses_b:
            gaps = _runway_gaps(scenario, a, mine, b, theirs) if mine.runway == theirs.runway else None
            if gaps:
                yield (mine.position, theirs.position, gaps[0]), (mine.position, theirs.position, gaps[1])


def _runway_gaps(
    scenario: Scenario, a: Flight, mine: RunwayUse, b: Flight, theirs: RunwayUse
) -> tuple[float, float] | None:
    """The seconds between two uses of a runway if `a` goes first, and if `b` does."""
    wake, crossing = scenario.settings.wake, scenario.settings.separation.runway or 0.0
    if "crossing" in (mine.role, theirs.role):
        return None if mine.role == theirs.role else (crossing, crossing)
    if not any(use.role == "take-off" and flight.slot is None for flight, use in ((a, mine), (b, theirs))):
        return None
    if mine.role == theirs.role:
        class_a, class_b = (scenario.aircraft[flight.aircraft].wake_class for flight in (a, b))
        return wake.gap(class_a, class_b), wake.gap(class_b, class_a)
    return (wake.landing, 0.0) if mine.role == "take-off" else (0.0, wake.landing)


def stand_zone(order: StandOrder, a: Flight, course_a: Course, course_b: Course, seconds: float) -> Zone:
    """Only one order is allowed: in before out for one aircraft, and else out before in."""
    a_leads = order.first == a.id
    a_comes_in = a_leads == order.turnaround
    at = (len(course_a.timetable) - 1, 1) if a_comes_in else (1, len(course_b.timetable) - 1)
    return (*at, seconds if a_leads else NEVER), (*at, NEVER if a_leads else seconds)


def closure_zones(scenario: Scenario, closure: Closure, course: Course, reached: float) -> Iterator[Zone]:
    """Leave each closed stretch before the closure, or enter it after.

    `reached` is the flight's position when the closure was announced: it may leave the stretch it was on.
    """
    closed = scenario.airport.taxiways[closure.taxiway]
    for is_closed, stretch in groupby(enumerate(pairwise(course.nodes)), key=lambda leg: leg[1] in closed):
        legs = [i for i, _ in stretch]
        if is_closed and 2 * legs[0] + 1 >= reached:
            yield (2 * legs[-1] + 2, 0, 0.0), (2 * legs[0] + 1, 1, 0.0)

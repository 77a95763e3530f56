"""Sets each flight beside its plan for the rules to judge, and cuts that into pieces of steady motion."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from taxidsl.domain.emissions.performance import Performance, performance_of
from taxidsl.domain.flight import Flight
from taxidsl.domain.own_rules import FormWithPlace, Place
from taxidsl.domain.plan import FlightPlan, Plan, Visit
from taxidsl.domain.runway_use import RunwayInUse, runway_at
from taxidsl.domain.scenario import Scenario
from taxidsl.verification import tolerance
from taxidsl.verification.pavement import Pavement
from taxidsl.verification.verdict import Breach

_BATCH = 500


@dataclass(frozen=True, slots=True)
class PlannedMovement:
    """A flight beside its plan. `runway` is its take-off or landing. It `backtracks` if it turns there."""

    flight: Flight
    planned: FlightPlan
    performance: Performance
    pushback: float
    runway: RunwayInUse | None = None
    backtracks: bool = False

    @property
    def id(self) -> str:
        return self.flight.id

    @property
    def visits(self) -> tuple[Visit, ...]:
        return self.planned.visits

    def breach(self, rule: str, place: str, time: float, message: str, overstays: bool = False) -> Breach:
        return Breach(rule, (self.id,), place, time, message, overstays=overstays)


def movement_of(scenario: Scenario, flight: Flight, planned: FlightPlan) -> PlannedMovement:
    performance = performance_of(scenario, flight)
    pushback = scenario.pushback_of(flight) if planned.pushback is None else planned.pushback
    landing = flight.kind == "arrival"
    use = runway_at(scenario, flight, planned.visits[0 if landing else -1].node)
    here, there = planned.visits[:2] if landing else planned.visits[-2:]
    backtracks = use is not None and scenario.operational and _runs_against(scenario, use, here, there)
    return PlannedMovement(flight, planned, performance, pushback, use, backtracks)


def _runs_against(scenario: Scenario, use: RunwayInUse, here: Visit, there: Visit) -> bool:
    if scenario.airport.along_runways.get((here.node, there.node)) != use.runway.name:
        return False
    a, b = scenario.airport.nodes[here.node], scenario.airport.nodes[there.node]
    (x0, y0), (x1, y1) = use.runway.thresholds(use.direction)
    return (b.x - a.x) * (x1 - x0) + (b.y - a.y) * (y1 - y0) < 0


@dataclass(frozen=True)
class FlownPlan:
    """A plan as the rules judge it.

    `scenario` is the plan's period as its events leave it, and `filed` has the flights before any event.
    `movements` are the flights whose plans are sound enough to judge.
    """

    scenario: Scenario
    plan: Plan
    movements: tuple[PlannedMovement, ...]
    filed: Mapping[str, Flight] = field(default_factory=dict)

    @cached_property
    def pavements(self) -> Mapping[Place, Pavement]:
        """Returns the pavement of each place that the file's own rules speak of."""
        forms = (rule.form for rule in self.scenario.own_rules)
        places = (form.place for form in forms if isinstance(form, FormWithPlace))
        return {place: Pavement(self.scenario.airport, place) for place in places}

    def first_of(self, breaches: Iterable[Breach]) -> Iterator[Breach]:
        """Yields the first of one flight's breaches at one place, so that a hopeless plan is a short read.

        One that an incident may excuse does not count as the first, or it would hide the next.
        """
        for breach in breaches:
            yield breach
            if not any(i.rules and set(i.flights) == set(breach.flights) for i in self.plan.incidents):
                return


def batches(movements: Sequence[PlannedMovement], margin: float) -> Iterator[list[PlannedMovement]]:
    """Yields groups of flights, so that any two that come within `margin` seconds share a group.

    Judging a group at a time keeps the memory for a month to that for a day.
    """
    by_start = sorted(movements, key=lambda movement: movement.planned.start)
    batch: list[PlannedMovement] = []
    for i in range(0, len(by_start), _BATCH):
        since = by_start[i].planned.start - margin
        batch = [earlier for earlier in batch if earlier.visits[-1].leave >= since] + by_start[i : i + _BATCH]
        yield batch


class Piece(NamedTuple):
    """Steady motion over a part of a segment. `share_error` is how far rounding may have moved its shares."""

    begins: float
    ends: float
    first_share: float
    last_share: float
    share_error: float
    is_stop: bool


def pieces(here: Visit, there: Visit) -> Iterator[Piece]:
    """Yields the segment between two visits, cut at each change of pace."""
    via = [(time, share, tolerance.of_share(share)) for time, share in there.via]
    points = [(here.leave, 0.0, 0.0), *via, (there.arrive, 1.0, 0.0)]
    for i, ((begins, first, first_error), (ends, last, last_error)) in enumerate(pairwise(points)):
        between_via_points = 0 < i < len(via)
        is_stop = between_via_points and first == last
        yield Piece(begins, ends, first, last, first_error + last_error, is_stop)


def stops(here: Visit, there: Visit) -> list[Piece]:
    """Returns the pieces of a segment in which the flight stands still."""
    return [
        Piece(begins, ends, share, share, 2 * tolerance.of_share(share), is_stop=True)
        for (begins, share), (ends, same) in pairwise(there.via)
        if same == share
    ]


def segment_name(here: Visit, there: Visit) -> str:
    return f"{here.node} -> {there.node}"

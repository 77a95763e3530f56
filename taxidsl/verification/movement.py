"""A flight beside its plan, and the pieces of steady motion that the plan is made of."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from taxidsl.domain.flight import Flight
from taxidsl.domain.plan import FlightPlan, Visit
from taxidsl.domain.scenario import Scenario
from taxidsl.emissions.performance import Performance, performance_of
from taxidsl.verification import tolerance
from taxidsl.verification.verdict import Breach

_BATCH = 500


@dataclass(frozen=True, slots=True)
class Movement:
    flight: Flight
    planned: FlightPlan
    performance: Performance
    pushback: float

    @property
    def id(self) -> str:
        return self.flight.id

    @property
    def visits(self) -> tuple[Visit, ...]:
        return self.planned.visits

    def breach(self, rule: str, place: str, time: float, message: str) -> Breach:
        return Breach(rule, (self.id,), place, time, message)


def movement_of(scenario: Scenario, flight: Flight, planned: FlightPlan) -> Movement:
    return Movement(flight, planned, performance_of(scenario, flight), scenario.pushback_of(flight))


def batches(movements: Sequence[Movement], margin: float) -> Iterator[list[Movement]]:
    """Groups in which any two flights that come within `margin` seconds of each other are together.

    Judging a group at a time keeps the memory for a month to that for a day.
    """
    by_start = sorted(movements, key=lambda movement: movement.planned.start)
    batch: list[Movement] = []
    for i in range(0, len(by_start), _BATCH):
        since = by_start[i].planned.start - margin
        batch = [earlier for earlier in batch if earlier.visits[-1].leave >= since] + by_start[i : i + _BATCH]
        yield batch


class Piece(NamedTuple):
    """Steady motion over a part of a segment. `blur` is how far rounding may have moved its shares."""

    begins: float
    ends: float
    first_share: float
    last_share: float
    blur: float
    is_stop: bool


def pieces(here: Visit, there: Visit) -> Iterator[Piece]:
    points = [(time, share, tolerance.of_share(share)) for time, share in there.via]
    marks = pairwise([(here.leave, 0.0, 0.0), *points, (there.arrive, 1.0, 0.0)])
    for i, ((begins, first, blur), (ends, last, more)) in enumerate(marks):
        yield Piece(begins, ends, first, last, blur + more, is_stop=0 < i < len(points) and first == last)


def stops(here: Visit, there: Visit) -> list[Piece]:
    return [piece for piece in pieces(here, there) if piece.is_stop] if there.via else []


def segment_name(here: Visit, there: Visit) -> str:
    return f"{here.node} -> {there.node}"

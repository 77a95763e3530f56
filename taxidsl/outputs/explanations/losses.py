"""Measures where a flight spends more time than it has to, and the fuel that this takes."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise, takewhile
from typing import Literal, NamedTuple

from taxidsl.domain.emissions.ledger import emitted_by, stand_wait
from taxidsl.domain.emissions.legs import Leg
from taxidsl.domain.plan import Visit
from taxidsl.domain.scenario import Scenario
from taxidsl.verification import tolerance
from taxidsl.verification.movement import PlannedMovement, stops

Action = Literal["wait", "early", "detour", "slowdown", "hold", "stop", "rule", "pushback", "pace"]

NOTICEABLE = 0.05
"""A loss of fewer seconds than this is left out."""
_ROUNDING = 3 * tolerance.TIME


@dataclass(frozen=True, slots=True)
class Loss:
    """The `seconds` and `fuel` lost by one action, at visit number `stage` or on the segment after it."""

    action: Action
    stage: int
    begins: float
    ends: float
    seconds: float
    fuel: float = 0.0


class Timetable(NamedTuple):
    """A route at its quickest under the file's own rules. `stops` has the seconds that they ask at a node."""

    route: tuple[str, ...]
    legs: Sequence[Leg]
    stops: Mapping[str, float]


def losses_under_way(movement: PlannedMovement, timetable: Timetable) -> Iterator[Loss]:
    """Yields each hold, stop and slowdown that takes the flight longer than the timetable."""
    performance = movement.performance
    for stage, (leg, (here, there)) in enumerate(zip(timetable.legs, pairwise(movement.visits), strict=True)):
        held, required = here.leave - here.arrive, timetable.stops.get(here.node, 0.0)
        (seconds, fuel), due = cost_of_hold(movement, held), cost_of_hold(movement, required)
        if seconds - due[0] > _ROUNDING:
            yield Loss("hold", stage, here.arrive + required, here.leave, seconds - due[0], fuel - due[1])
        slower = there.arrive - here.arrive - leg.least - seconds
        for stop in stops(here, there):
            slower -= (stood := stop.ends - stop.begins)
            yield Loss("stop", stage, stop.begins, stop.ends, stood, _standing(movement, stood))
        if slower > _ROUNDING:
            yield Loss("slowdown", stage, here.leave, there.arrive, slower, performance.taxi.fuel * slower)


def losses_to_the_crew(
    scenario: Scenario, movement: PlannedMovement, timetable: Timetable, stood: float
) -> list[Loss]:
    """Returns what a flown flight's pushback and its pace take beyond the timetable. Either may be a gain.

    `stood` is the seconds that it loses by holds and stops.
    """
    flight, planned, performance = movement.flight, movement.planned, movement.performance
    pushed = movement.pushback - scenario.pushback_of(flight)
    started = scenario.engine_start_of(flight, movement.pushback) - scenario.engine_start_of(flight)
    rolls_off = planned.start + movement.pushback
    least = at_full_speed(movement, timetable, planned.start).planned.end
    rolled = planned.end - least - stood - pushed
    return [
        Loss("pushback", 0, planned.start, rolls_off, pushed, performance.starting.fuel * started),
        Loss("pace", 0, rolls_off, planned.end, rolled, performance.taxi.fuel * rolled),
    ]


def cost_of_hold(movement: PlannedMovement, seconds: float) -> tuple[float, float]:
    """Returns the seconds and the fuel that a hold costs, with those of breaking away after it."""
    performance = movement.performance
    lag = performance.lag * performance.breakaway_share(seconds)
    return seconds + lag, _standing(movement, seconds) + performance.taxi.fuel * lag


def _standing(movement: PlannedMovement, seconds: float) -> float:
    performance = movement.performance
    return performance.hold.fuel * seconds + performance.restart.fuel * performance.breakaway_share(seconds)


def offset(movement: PlannedMovement) -> Loss | None:
    """Returns the wait, or the early take-off, that moves the whole flight from its unimpeded times."""
    flight, planned, alone = movement.flight, movement.planned, movement.planned.unimpeded
    waited = planned.start - (alone.start if alone else flight.time)
    booked = flight.booked_takeoff
    late = waited if booked is None else planned.end - (alone.end if alone else booked)
    if late > NOTICEABLE:
        fuel = movement.performance.waiting.fuel * max(0.0, waited)
        return Loss("wait", 0, planned.start - late, planned.start, late, fuel)
    if late < -NOTICEABLE and flight.slot is not None:
        return Loss("early", len(planned.visits) - 1, planned.end, planned.end - late, -late)
    return None


def detour(scenario: Scenario, taken: PlannedMovement, alone: PlannedMovement) -> Loss:
    """Returns what the route `taken` costs beyond the route `alone`. Both must be at full speed."""
    planned, best = taken.planned, alone.planned
    fuel, least = (_fuel_under_way(scenario, trial) for trial in (taken, alone))
    seconds = (planned.end - planned.start) - (best.end - best.start)
    stage = last_shared(planned.route, best.route)
    return Loss("detour", stage, planned.visits[stage].leave, planned.end, seconds, fuel - least)


def _fuel_under_way(scenario: Scenario, movement: PlannedMovement) -> float:
    flight, visits = movement.flight, movement.visits
    at_stand = movement.performance.waiting.fuel * stand_wait(flight, visits)
    return float(emitted_by(scenario, flight, visits).fuel - at_stand)


def avoided(taken: Sequence[str], best: Sequence[str]) -> Sequence[str]:
    """Returns the part of the best route from where the two routes first part to where they last join."""
    return best[last_shared(taken, best) : len(best) - last_shared(taken[::-1], best[::-1])]


def last_shared(one: Sequence[str], other: Sequence[str]) -> int:
    """Returns the number of the last node before two routes part."""
    shared = list(takewhile(lambda pair: pair[0] == pair[1], zip(one, other, strict=False)))
    return max(len(shared) - 1, 0)


def at_full_speed(movement: PlannedMovement, timetable: Timetable, start: float) -> PlannedMovement:
    """Returns the movement as it would be if it left at `start` and kept to the timetable."""
    visits = [Visit(timetable.route[0], start, start)]
    for node, leg in zip(timetable.route[1:], timetable.legs, strict=True):
        last = visits[-1]
        arrive = last.arrive + cost_of_hold(movement, last.leave - last.arrive)[0] + leg.least
        visits.append(Visit(node, arrive, arrive + timetable.stops.get(node, 0.0)))
    return replace(movement, planned=replace(movement.planned, visits=tuple(visits)))

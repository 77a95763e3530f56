"""Where a flight spends more time than it has to, and the fuel that this takes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise, takewhile
from typing import Literal

from taxidsl.domain.plan import Visit
from taxidsl.domain.scenario import Scenario
from taxidsl.emissions.ledger import ledger, total
from taxidsl.emissions.legs import legs_of
from taxidsl.verification import tolerance
from taxidsl.verification.movement import PlannedMovement, stops

Action = Literal["wait", "early", "detour", "slowdown", "hold", "stop"]

NOTICEABLE = 0.05
"""Less than this, in one delay, is not worth telling."""
_ROUNDING = 3 * tolerance.TIME


@dataclass(frozen=True, slots=True)
class Loss:
    """From `begins` to `ends`, at visit number `stage` or on the segment after it."""

    action: Action
    stage: int
    begins: float
    ends: float
    seconds: float
    fuel: float = 0.0


def losses_under_way(scenario: Scenario, movement: PlannedMovement) -> Iterator[Loss]:
    """A hold bears the cost of breaking away after it."""
    performance = movement.performance
    legs = legs_of(scenario, movement.flight, movement.planned.route)

    def standing(seconds: float) -> float:
        return performance.hold.fuel * seconds + performance.restart.fuel * performance.breakaway_share(
            seconds
        )

    for stage, (leg, (here, there)) in enumerate(zip(legs, pairwise(movement.visits), strict=True)):
        held = here.leave - here.arrive
        lag = performance.lag * performance.breakaway_share(held)
        if held + lag > _ROUNDING:
            fuel = standing(held) + performance.taxi.fuel * lag
            yield Loss("hold", stage, here.arrive, here.leave, held + lag, fuel)
        slower = there.arrive - here.leave - leg.least - lag
        for stop in stops(here, there):
            slower -= (stood := stop.ends - stop.begins)
            yield Loss("stop", stage, stop.begins, stop.ends, stood, standing(stood))
        if slower > _ROUNDING:
            yield Loss("slowdown", stage, here.leave, there.arrive, slower, performance.taxi.fuel * slower)


def offset(movement: PlannedMovement) -> Loss | None:
    """Starting later, or taking off further from the slot, than it would have alone. This burns nothing."""
    flight, planned, alone = movement.flight, movement.planned, movement.planned.unimpeded
    if flight.slot is None:
        late = planned.start - (alone.start if alone else flight.time)
    else:
        late = planned.end - (alone.end if alone else flight.slot)
    if late > NOTICEABLE:
        return Loss("wait", 0, planned.start - late, planned.start, late)
    if late < -NOTICEABLE and flight.slot is not None:
        return Loss("early", len(planned.visits) - 1, planned.end, planned.end - late, -late)
    return None


def detour(scenario: Scenario, movement: PlannedMovement, alone: PlannedMovement) -> Loss:
    """The two routes are compared at full speed."""
    planned, best = movement.planned, alone.planned
    taken = at_full_speed(scenario, movement, planned.route, planned.start)
    fuel, least = (total(ledger(scenario, trial.flight, trial.visits)).fuel for trial in (taken, alone))
    seconds = (taken.planned.end - planned.start) - (best.end - best.start)
    stage = _last_shared(planned.route, best.route)
    return Loss("detour", stage, planned.visits[stage].leave, planned.end, seconds, fuel - least)


def avoided(taken: Sequence[str], best: Sequence[str]) -> Sequence[str]:
    """The best route, from where the two first part to where they last join."""
    return best[_last_shared(taken, best) : len(best) - _last_shared(taken[::-1], best[::-1])]


def _last_shared(one: Sequence[str], other: Sequence[str]) -> int:
    shared = list(takewhile(lambda pair: pair[0] == pair[1], zip(one, other, strict=False)))
    return max(len(shared) - 1, 0)


def at_full_speed(
    scenario: Scenario, movement: PlannedMovement, route: Sequence[str], start: float
) -> PlannedMovement:
    times = accumulate((leg.least for leg in legs_of(scenario, movement.flight, route)), initial=start)
    visits = tuple(Visit(node, time, time) for node, time in zip(route, times, strict=True))
    return replace(movement, planned=replace(movement.planned, visits=visits))


def shifted(movement: PlannedMovement, seconds: float) -> PlannedMovement:
    visits = tuple(
        Visit(v.node, v.arrive + seconds, v.leave + seconds, tuple((t + seconds, s) for t, s in v.via))
        for v in movement.visits
    )
    return replace(movement, planned=replace(movement.planned, visits=visits))

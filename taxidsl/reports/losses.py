"""Where a flight spends more time than it has to, and the fuel that this takes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise
from typing import Literal

from taxidsl.domain.plan import Visit
from taxidsl.domain.scenario import Scenario
from taxidsl.emissions.ledger import ledger, total
from taxidsl.emissions.legs import legs_of
from taxidsl.verification.movement import Movement, stops

Action = Literal["wait", "early", "detour", "slowdown", "hold", "stop"]

NOTICEABLE = 0.05
"""Less than this is rounding, or a solver's slack."""


@dataclass(frozen=True, slots=True)
class Loss:
    """From `begins` to `ends`, at visit number `stage` or on the segment after it."""

    action: Action
    stage: int
    begins: float
    ends: float
    seconds: float
    fuel: float = 0.0


def losses_under_way(scenario: Scenario, movement: Movement) -> Iterator[Loss]:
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
        if held + lag > NOTICEABLE:
            fuel = standing(held) + performance.taxi.fuel * lag
            yield Loss("hold", stage, here.arrive, here.leave, held + lag, fuel)
        slower = there.arrive - here.leave - leg.least - lag
        for stop in stops(here, there):
            slower -= (stood := stop.ends - stop.begins)
            yield Loss("stop", stage, stop.begins, stop.ends, stood, standing(stood))
        if slower > NOTICEABLE:
            yield Loss("slowdown", stage, here.leave, there.arrive, slower, performance.taxi.fuel * slower)


def offset(movement: Movement) -> Loss | None:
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


def detour(scenario: Scenario, movement: Movement, alone: Movement) -> Loss:
    """The two routes are compared at full speed."""
    route = movement.planned.route
    taken = at_full_speed(scenario, movement, route, movement.planned.start)
    seconds, fuel = (
        [trial.planned.end - trial.planned.start for trial in (taken, alone)],
        [total(ledger(scenario, trial.flight, trial.visits)).fuel for trial in (taken, alone)],
    )
    shared = next(
        (i for i, pair in enumerate(zip(route, alone.planned.route, strict=False)) if len(set(pair)) > 1), 1
    )
    stage = max(shared - 1, 0)
    leaves = movement.visits[stage].leave
    return Loss("detour", stage, leaves, movement.planned.end, seconds[0] - seconds[1], fuel[0] - fuel[1])


def at_full_speed(scenario: Scenario, movement: Movement, route: Sequence[str], start: float) -> Movement:
    times = accumulate((leg.least for leg in legs_of(scenario, movement.flight, route)), initial=start)
    visits = tuple(Visit(node, time, time) for node, time in zip(route, times, strict=True))
    return replace(movement, planned=replace(movement.planned, visits=visits))


def shifted(movement: Movement, seconds: float) -> Movement:
    visits = tuple(
        Visit(v.node, v.arrive + seconds, v.leave + seconds, tuple((t + seconds, s) for t, s in v.via))
        for v in movement.visits
    )
    return replace(movement, planned=replace(movement.planned, visits=visits))

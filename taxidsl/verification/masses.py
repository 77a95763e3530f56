"""Whether a plan states what its flights really emit."""

import math
from collections.abc import Iterator
from dataclasses import astuple
from itertools import pairwise

from taxidsl.domain.amounts import Amounts
from taxidsl.domain.plan import EMISSION_KEYS, Plan
from taxidsl.domain.scenario import Scenario
from taxidsl.verification import tolerance
from taxidsl.verification.movement import PlannedMovement, stops
from taxidsl.verification.speed import exit_braking
from taxidsl.verification.verdict import Breach


def mass_breaches(scenario: Scenario, movement: PlannedMovement) -> Iterator[Breach]:
    steps = list(pairwise(movement.visits))
    if any((here.node, there.node) not in scenario.airport.steps for here, there in steps):
        return
    waits = [here.leave - here.arrive for here, _ in steps[1:] if here.leave > here.arrive]
    waits += (stop.ends - stop.begins for here, there in steps for stop in stops(here, there))
    due = _stated_as(scenario, _emitted(scenario, movement, waits))
    slack = _stated_as(scenario, _rounding(movement, len(waits)))
    wrong = []
    for key, mass, blur in zip(EMISSION_KEYS, due, slack, strict=True):
        stated = movement.planned.emissions.get(key, math.nan)
        if not (math.isfinite(stated) and abs(stated - mass) <= blur + tolerance.of_mass(stated)):
            said = f"{stated:.3f}" if key in movement.planned.emissions else "nothing"
            wrong.append(f"{key} is {mass:.3f}, and the plan says {said}")
    if wrong:
        yield movement.breach("emissions", movement.visits[0].node, movement.planned.start, "; ".join(wrong))


def _emitted(scenario: Scenario, movement: PlannedMovement, waits: list[float]) -> Amounts:
    performance, route = movement.performance, movement.planned.route
    rolling = movement.planned.end - movement.planned.start - sum(waits) - movement.pushback
    mass = performance.taxi * rolling + performance.hold * sum(waits) + performance.idling
    mass += performance.restart * sum(map(performance.breakaway_share, waits))
    mass += exit_braking(scenario, movement)[1] if movement.flight.kind == "arrival" else performance.start
    angles = map(scenario.airport.turn, route, route[1:], route[2:])
    return sum((performance.turn_extra(angle) for angle in angles if performance.turn_time(angle)), mass)


def _rounding(movement: PlannedMovement, waits: int) -> Amounts:
    """The most that rounding the times can change, for a planner that worked out its masses first."""
    performance = movement.performance
    restart = Amounts(*map(abs, astuple(performance.restart))) * performance.breakaway_share(tolerance.TIME)
    return ((performance.taxi + performance.hold) * tolerance.TIME + restart) * (waits + 1)


def _stated_as(scenario: Scenario, mass: Amounts) -> tuple[float, ...]:
    constants = scenario.settings.constants
    grams = (1000 * kg for kg in (mass.NOx, mass.CO, mass.HC, mass.PM, mass.fuel * constants.SOx))
    return mass.fuel, mass.fuel * constants.CO2, *grams


def total_breaches(plan: Plan) -> Iterator[Breach]:
    for key in EMISSION_KEYS:
        masses = [flight.emissions.get(key, math.nan) for flight in plan.flights]
        if key not in plan.totals or not all(map(math.isfinite, masses)):
            continue
        stated, due = plan.totals[key], sum(masses)
        slack = sum(map(tolerance.of_mass, [*masses, stated]))
        if not (math.isfinite(stated) and abs(stated - due) <= slack):
            message = f"the flights' emissions add up to {due:.3f} {key}, and the totals say {stated:.3f}"
            yield Breach("totals", (), "", None, message)

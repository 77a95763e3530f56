"""Judges whether a plan states what its flights really emit."""

import math
from collections.abc import Iterator
from itertools import pairwise

from taxidsl.domain.amounts import Amounts
from taxidsl.domain.plan import Plan
from taxidsl.domain.scenario import Scenario
from taxidsl.domain.substances import TABLE, ByFuel
from taxidsl.verification import tolerance
from taxidsl.verification.movement import PlannedMovement, stops
from taxidsl.verification.speed import exit_braking
from taxidsl.verification.verdict import Breach


def mass_breaches(scenario: Scenario, movement: PlannedMovement, driven: float) -> Iterator[Breach]:
    """Yields a breach if a flight's stated masses are wrong. Its tug drove empty for `driven` seconds."""
    steps = list(pairwise(movement.visits))
    if any((here.node, there.node) not in scenario.airport.steps for here, there in steps):
        return
    waits = [here.leave - here.arrive for here, _ in steps[1:] if here.leave > here.arrive]
    waits += (stop.ends - stop.begins for here, there in steps for stop in stops(here, there))
    tug = scenario.mode_of(movement.flight).tug * driven
    due = _stated_as(scenario, _emitted(scenario, movement, waits) + tug)
    slack = _stated_as(scenario, _rounding(movement, len(waits)))
    wrong = []
    for substance, mass, blur in zip(TABLE, due, slack, strict=True):
        key = substance.key
        if key not in movement.planned.emissions and not substance.in_every_plan:
            continue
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
    mass += performance.starting * min(scenario.settings.stands.engine_start, movement.pushback)
    waited = max(0.0, movement.planned.start - movement.flight.time)
    mass += performance.waiting * waited + performance.start_up
    if movement.backtracks:
        mass += performance.turn_extra(180.0)
    angles = map(scenario.airport.turn, route, route[1:], route[2:])
    return sum((performance.turn_extra(angle) for angle in angles if performance.turn_time(angle)), mass)


def _rounding(movement: PlannedMovement, waits: int) -> Amounts:
    """Returns the most by which rounding a plan's times can change a flight's masses."""
    performance = movement.performance
    restart = Amounts(*map(abs, performance.restart)) * performance.breakaway_share(tolerance.TIME)
    rates = performance.taxi + performance.hold + performance.waiting
    return (rates * tolerance.TIME + restart) * (waits + 1)


def _stated_as(scenario: Scenario, mass: Amounts) -> Iterator[float]:
    for substance in TABLE:
        if isinstance(substance, ByFuel):
            yield mass.fuel * getattr(scenario.settings.constants, substance.name) * substance.units_per_kg
        else:
            yield getattr(mass, substance.name) * substance.units_per_kg


def total_breaches(plan: Plan) -> Iterator[Breach]:
    for substance in TABLE:
        # A flight that lacks a mass which it must state has a breach of its own. Any other counts as none.
        key, unstated = substance.key, math.nan if substance.in_every_plan else 0.0
        masses = [flight.emissions.get(key, unstated) for flight in plan.flights]
        if key not in plan.totals or not all(map(math.isfinite, masses)):
            continue
        stated, due = plan.totals[key], sum(masses)
        slack = sum(map(tolerance.of_mass, [*masses, stated]))
        if not (math.isfinite(stated) and abs(stated - due) <= slack):
            message = f"the flights' emissions add up to {due:.3f} {key}, and the totals say {stated:.3f}"
            yield Breach("totals", (), "", None, message)

"""Counts a plan's masses by either method, whichever it was made by."""

from taxidsl.domain.amounts import NOTHING
from taxidsl.domain.emissions.ledger import emitted_by, reported
from taxidsl.domain.plan import Plan
from taxidsl.domain.scenario import Scenario
from taxidsl.domain.settings import Method
from taxidsl.outputs.flown import flown


def masses_by(method: Method, scenario: Scenario, plan: Plan) -> dict[str, float]:
    """Returns the plan's total masses as `method` counts them, for the same routes, times and tugs."""
    followed = flown(scenario, plan)
    scenario, settings, difference = followed.scenario, followed.scenario.settings, NOTHING
    if method != settings.emissions.method:
        other = scenario.with_settings("emissions", method=method)
        for movement in followed.movements:
            difference += emitted_by(other, movement.flight, movement.visits, pushback=movement.pushback)
            difference -= emitted_by(scenario, movement.flight, movement.visits, pushback=movement.pushback)
    added = reported(difference, settings.constants)
    return {key: plan.totals.get(key, 0.0) + mass for key, mass in added.items()}

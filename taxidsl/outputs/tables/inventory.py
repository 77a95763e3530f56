"""A plan's masses by either method, whichever it was made by."""

from dataclasses import replace

from taxidsl.domain.amounts import NOTHING
from taxidsl.domain.emissions.ledger import emitted_by, reported
from taxidsl.domain.plan import Plan
from taxidsl.domain.scenario import Scenario
from taxidsl.domain.settings import Method
from taxidsl.outputs.flown import flown


def masses_by(method: Method, scenario: Scenario, plan: Plan) -> dict[str, float]:
    """Under the keys of a plan's totals. The routes, the times and the tugs' drives stay as they are."""
    scenario, flights = flown(scenario, plan)
    settings, difference = scenario.settings, NOTHING
    if method != settings.emissions.method:
        other = replace(
            scenario, settings=replace(settings, emissions=replace(settings.emissions, method=method))
        )
        for flight, planned in flights:
            difference += emitted_by(other, flight, planned.visits) - emitted_by(
                scenario, flight, planned.visits
            )
    return {
        key: plan.totals.get(key, 0.0) + mass
        for key, mass in reported(difference, settings.constants).items()
    }

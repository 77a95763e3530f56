"""Pairs a plan's flights with the airport's, for the outputs that need both."""

from itertools import pairwise

from taxidsl.domain.diagnostic import Diagnostic, InputError
from taxidsl.domain.plan import Plan
from taxidsl.domain.scenario import Scenario
from taxidsl.verification.movement import FlownPlan, movement_of
from taxidsl.verification.roster import as_flown, match_flights
from taxidsl.verification.verdict import Breach

_LONGEST_FLIGHT = 366 * 24 * 3600


def flown(scenario: Scenario, plan: Plan) -> FlownPlan:
    """Returns the scenario as the plan's events leave it, with a movement for each planned flight.

    The plan may break rules or leave flights out. Raises `InputError` if its routes or times cannot be
    followed over this airport.
    """
    after = as_flown(scenario, plan)
    flights, breaches = match_flights(after, plan)
    faults = [breach for breach in breaches if breach.rule != "missing-flight"]
    for flight, planned in flights:
        faults += (
            Breach("route", (flight.id,), " -> ".join(step), None, "there is no such segment")
            for step in pairwise(planned.route)
            if step not in after.airport.steps
        )
        if planned.end - planned.start > _LONGEST_FLIGHT:
            faults.append(Breach("times", (flight.id,), "", None, "it taxis for more than a year"))
    if faults:
        message = f"the plan does not fit this file: {faults[0].flights[0]}"
        message += f"{faults[0].place and ' at '}{faults[0].place}: {faults[0].message}"
        hint = "`taxidsl verify` lists all that is wrong; give --flights if the plan was made with it"
        raise InputError([Diagnostic("wrong-plan", message, scenario.place("airport", ""), hint)])
    return FlownPlan(after, plan, tuple(movement_of(after, *pair) for pair in flights))

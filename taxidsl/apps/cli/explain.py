"""`taxidsl explain`."""

from difflib import get_close_matches
from typing import Annotated

import typer

from taxidsl.apps.cli import options
from taxidsl.apps.cli.inputs import scenario_and_plan
from taxidsl.domain.diagnostic import Diagnostic, InputError, Span


def command(
    file: options.AirportFile,
    plan_file: options.PlanFile,
    flight: Annotated[str, typer.Argument(metavar="FLIGHT", help="The flight's name.")],
    flights: options.FlightsFile = None,
    rules: options.RulesOption = None,
    name: options.ScenarioOption = None,
) -> None:
    """Say which way a flight taxis, whom it gives way to, and what that costs."""
    from taxidsl.outputs.explanations.explanation import explain

    scenario, plan = scenario_and_plan(file, plan_file, flights, rules, name)
    names = {planned.id.casefold(): planned.id for planned in plan.flights}
    if all(planned.id != flight for planned in plan.flights):
        near = get_close_matches(flight.casefold(), names, 1)
        hint = f"did you mean {names[near[0]]}?" if near else ""
        if flight in scenario.flights_by_id:
            hint = f"it is in {file}, so it may have been cancelled, or lie outside the plan's period"
        message = f"there is no flight named {flight} in the plan"
        raise InputError([Diagnostic("unknown-flight", message, Span(str(plan_file)), hint)])
    print(explain(scenario, plan, flight))

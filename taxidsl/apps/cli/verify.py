"""`taxidsl verify`."""

from dataclasses import replace

import typer

from taxidsl.apps.cli.common import (
    WRONG_INPUT,
    AirportFile,
    FlightsFile,
    PlanFile,
    RulesOption,
    ScenarioOption,
)
from taxidsl.apps.cli.inputs import scenario_and_plan
from taxidsl.apps.cli.planning_options import From, To, check_period


def command(
    file: AirportFile,
    plan_file: PlanFile,
    start: From = None,
    end: To = None,
    flights: FlightsFile = None,
    rules: RulesOption = None,
    name: ScenarioOption = None,
) -> None:
    """Judge a plan, from any source, by the rules. The period is the plan's own, unless it is given."""
    from taxidsl.verification import verify

    check_period(start, end)
    scenario, plan = scenario_and_plan(file, plan_file, flights, rules, name)
    period = plan.period[0] if start is None else start, plan.period[1] if end is None else end
    verdict = verify(scenario, replace(plan, period=period))
    print(verdict)
    if not verdict.ok:
        raise typer.Exit(WRONG_INPUT)

"""`taxidsl verify`."""

from dataclasses import replace

import typer

from taxidsl.apps.cli import options
from taxidsl.apps.cli.common import WRONG_INPUT
from taxidsl.apps.cli.inputs import scenario_and_plan


def command(
    file: options.AirportFile,
    plan_file: options.PlanFile,
    start: options.From = None,
    end: options.To = None,
    flights: options.FlightsFile = None,
    rules: options.RulesOption = None,
    name: options.ScenarioOption = None,
) -> None:
    """Judge a plan, from any source, by the rules. The period is the plan's own, unless it is given."""
    from taxidsl.verification import verify

    options.check_period(start, end)
    scenario, plan = scenario_and_plan(file, plan_file, flights, rules, name)
    period = plan.period[0] if start is None else start, plan.period[1] if end is None else end
    verdict = verify(scenario, replace(plan, period=period))
    print(verdict)
    if not verdict.ok:
        raise typer.Exit(WRONG_INPUT)

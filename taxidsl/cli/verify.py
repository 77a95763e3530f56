"""`taxidsl verify`."""

from dataclasses import replace
from typing import Annotated

import typer

from taxidsl.cli.common import WRONG_INPUT, AirportFile, FlightsFile, PlanFile, time_of_day
from taxidsl.cli.inputs import scenario_and_plan

_PERIOD = "Judge the flights whose ready or exit time is {}. Default: as the plan records."


def command(
    file: AirportFile,
    plan_file: PlanFile,
    start: Annotated[
        float | None,
        typer.Option("--from", metavar="TIME", parser=time_of_day, help=_PERIOD.format("TIME or later")),
    ] = None,
    end: Annotated[
        float | None,
        typer.Option("--to", metavar="TIME", parser=time_of_day, help=_PERIOD.format("before TIME")),
    ] = None,
    flights: FlightsFile = None,
) -> None:
    """Judge a plan, from any source, by the rules."""
    from taxidsl.verification import verify

    if start is not None and end is not None and end <= start:
        raise typer.BadParameter("--to must be later than --from")
    scenario, plan = scenario_and_plan(file, plan_file, flights)
    period = plan.period[0] if start is None else start, plan.period[1] if end is None else end
    verdict = verify(scenario, replace(plan, period=period))
    print(verdict)
    if not verdict.ok:
        raise typer.Exit(WRONG_INPUT)

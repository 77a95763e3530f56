"""`taxidsl report`."""

from pathlib import Path
from typing import Annotated

import typer

from taxidsl.cli.common import (
    WRONG_INPUT,
    AirportFile,
    FlightsFile,
    RulesOption,
    ScenarioOption,
    deliver,
    is_one_of,
    tell,
)
from taxidsl.cli.inputs import scenario_and_plan
from taxidsl.domain.settings import Rules


def command(
    file: AirportFile,
    output: Annotated[
        Path,
        typer.Option("-o", "--output", metavar="FILE", help="The page to write, or - for standard output."),
    ],
    plan_file: Annotated[
        Path | None,
        typer.Argument(metavar="[PLAN]", help="The plan file. Without one, the airport is drawn alone."),
    ] = None,
    flights: FlightsFile = None,
    rules: RulesOption = None,
    name: ScenarioOption = None,
) -> None:
    """Draw a plan, or an airport and its findings, as one web page."""
    if output.suffix.lower() in (".tx", ".csv", ".xlsx"):
        raise typer.BadParameter(f"{output} is named like an input; try report.html", param_hint="-o")
    if is_one_of(output, file, plan_file, flights):
        raise typer.BadParameter(f"{output} is an input; name a page, such as report.html", param_hint="-o")
    page, trouble = (
        _airport(file, flights, rules, name)
        if plan_file is None
        else _plan(file, plan_file, flights, rules, name)
    )
    deliver(output, page)
    if trouble:
        tell(trouble)
        raise typer.Exit(WRONG_INPUT)


def _plan(
    file: Path, plan_file: Path, flights: Path | None, rules: Rules | None, name: str | None
) -> tuple[str, str]:
    """The page, and what is wrong if anything is."""
    from taxidsl.reports.page import plan_page
    from taxidsl.verification import verify
    from taxidsl.verification.verdict import counted

    scenario, plan = scenario_and_plan(file, plan_file, flights, rules, name)
    verdict = verify(scenario, plan)
    breaches = counted(len(verdict.breaches), "breach", "breaches")
    trouble = "" if verdict.ok else f"{plan_file}: error: the plan has {breaches}, which the report shows"
    return plan_page(scenario, plan, verdict), trouble


def _airport(file: Path, flights: Path | None, rules: Rules | None, name: str | None) -> tuple[str, str]:
    from taxidsl.language.diagnostics.render import render
    from taxidsl.reports.page import airport_page
    from taxidsl.reports.page.survey import survey

    airport, findings, scenario = survey(file, flights, rules, name)
    errors = [found.diagnostic for found in findings if found.diagnostic.level == "error"]
    trouble = (
        f"{render(errors)}\n\nThe report shows the airport as far as it could be read." if errors else ""
    )
    return airport_page(airport, findings, scenario), trouble

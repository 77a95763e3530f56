"""`taxidsl report`."""

from pathlib import Path
from stat import S_ISREG
from typing import TYPE_CHECKING, Annotated

import typer

from taxidsl.apps.cli import options
from taxidsl.apps.cli.common import (
    check_writable,
    deliver,
    fail,
    is_one_of,
    is_standard_output,
)
from taxidsl.apps.cli.inputs import scenario_and_scored_plan
from taxidsl.domain.settings import Rules
from taxidsl.domain.text import counted
from taxidsl.language.diagnostics.render import render

if TYPE_CHECKING:
    from taxidsl.outputs.pages.report.drafts import Draft


def command(
    file: options.AirportFile,
    output: Annotated[
        Path | None, options.output("FILE", "The page to write, or - for standard output.")
    ] = None,
    plan_file: Annotated[
        Path | None,
        typer.Argument(metavar="[PLAN]", help="The plan file. Without one, the airport is drawn alone."),
    ] = None,
    flights: options.FlightsFile = None,
    rules: options.RulesOption = None,
    name: options.ScenarioOption = None,
    watch: Annotated[
        bool, typer.Option("--watch", help="Serve the page on this machine, and redraw it at each save.")
    ] = False,
    port: Annotated[
        int | None, typer.Option(metavar="N", min=1, max=65535, help="For --watch. Default: any free port.")
    ] = None,
) -> None:
    """Draw a plan, or an airport and its findings, as one web page."""
    if output is not None:
        _check_output(output, file, plan_file, flights)

    def draw() -> tuple["Draft", str]:
        if plan_file is None:
            return _airport(file, flights, rules, name)
        return _plan(file, plan_file, flights, rules, name)

    if watch:
        _check_watchable(output, file, plan_file, flights)
        from taxidsl.apps.cli import watch as watching

        watching.watch(file, lambda: draw()[0], output, port or 0)
    if port is not None:
        raise typer.BadParameter("--port goes with --watch")
    if output is None:
        raise typer.BadParameter("name a page to write, as in -o report.html, or give --watch")

    from taxidsl.outputs.pages.html_file import document

    draft, trouble = draw()
    deliver(output, document(*draft.content))
    if trouble:
        fail(trouble)


def _check_output(output: Path, *inputs: Path | None) -> None:
    if output.suffix.lower() in (".tx", ".csv", ".xlsx"):
        raise typer.BadParameter(f"{output} is named like an input; try report.html", param_hint="-o")
    if is_one_of(output, *inputs):
        raise typer.BadParameter(f"{output} is an input; name a page, such as report.html", param_hint="-o")


def _check_watchable(output: Path | None, file: Path, *others: Path | None) -> None:
    """Refuses inputs that cannot be watched, such as a mistyped name or a pipe."""
    if is_standard_output(output):
        raise typer.BadParameter("with --watch, standard output has the page's address", param_hint="-o")
    check_writable(output)
    for path in (file, *others):
        if path is not None and not S_ISREG(path.stat().st_mode):
            raise typer.BadParameter(f"{path} is not a regular file, so it cannot be watched")


def _plan(
    file: Path, plan_file: Path, flights: Path | None, rules: Rules | None, name: str | None
) -> tuple["Draft", str]:
    """Returns the page of a plan, and a message if the plan has breaches."""
    from taxidsl.outputs.pages.report import plan_content
    from taxidsl.outputs.pages.report.drafts import Draft
    from taxidsl.verification import verify

    scenario, plan = scenario_and_scored_plan(file, plan_file, flights, rules, name)
    verdict = verify(scenario, plan)
    breaches = counted(len(verdict.breaches), "breach", "breaches")
    trouble = "" if verdict.ok else f"{plan_file}: error: the plan has {breaches}, which the report shows"
    return Draft(plan_content(scenario, plan, verdict), scenario.places), trouble


def _airport(file: Path, flights: Path | None, rules: Rules | None, name: str | None) -> tuple["Draft", str]:
    from taxidsl.outputs.pages.report.partial_airport import survey

    draft, findings = survey(file, flights, rules, name)
    errors = [found.diagnostic for found in findings if found.diagnostic.level == "error"]
    remark = "The report shows the airport as far as it could be read."
    trouble = f"{render(errors)}\n\n{remark}" if errors else ""
    return draft, trouble

"""`taxidsl compare`."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from taxidsl.cli.common import (
    LATE,
    WRONG_INPUT,
    AirportFile,
    FlightsFile,
    RulesOption,
    deliver,
    is_standard_output,
    tell,
    with_rules,
)
from taxidsl.cli.inputs import spare_inputs
from taxidsl.cli.planning_options import From, To, check_period, check_writable

if TYPE_CHECKING:
    from taxidsl.domain.scenario import Scenario
    from taxidsl.study.runs import Run

_INTERRUPTED = 130


def command(
    file: AirportFile,
    study: Annotated[
        Path | None,
        typer.Argument(
            metavar="[STUDY]", help="A .tx file with more scenarios, or a variant that includes FILE."
        ),
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="Write an HTML page with charts."),
    ] = None,
    csv: Annotated[Path | None, typer.Option(metavar="FILE", help="Write every total as CSV.")] = None,
    start: From = None,
    end: To = None,
    flights: FlightsFile = None,
    rules: RulesOption = None,
    keep: Annotated[
        Path | None,
        typer.Option(
            metavar="FOLDER", help="Where finished runs are kept. Default: NAME.study, for NAME.tx."
        ),
    ] = None,
    workers: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="Local processes. Default: one for each core.")
    ] = None,
    cluster: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Plan on this Dask scheduler's workers instead.")
    ] = None,
) -> None:
    """Plan an airport under several scenarios, and compare them with its baseline."""
    from taxidsl.language.diagnostics.render import render
    from taxidsl.study.job import Job
    from taxidsl.study.loading import load_scenarios
    from taxidsl.study.runs import run_study
    from taxidsl.verification.verdict import counted, period_text

    check_period(start, end)
    if cluster is not None and workers is not None:
        raise typer.BadParameter("--workers counts local processes, so it does not go with --cluster")
    if study is not None and study.resolve() == file.resolve():
        raise typer.BadParameter("the airport's own scenarios are compared anyway, so name its file once")
    if output is not None and csv is not None and output.absolute() == csv.absolute():
        raise typer.BadParameter("the page and the CSV table each need a file of their own")
    for path in output, csv:
        check_writable(path, file, study, flights)
    scenarios, warnings = load_scenarios(file, study, flights)
    for path in output, csv:
        for scenario in scenarios.values():
            spare_inputs(path, scenario)
    if warnings:
        tell(render(warnings))
    keep = keep or Path(f"{file.stem}.study")
    jobs = {name: Job(with_rules(scenario, rules), (start, end)) for name, scenario in scenarios.items()}
    try:
        runs = run_study(jobs, keep, address=cluster, workers=workers, tell=tell)
    except KeyboardInterrupt:
        tell(f"Interrupted. The finished runs are in {keep}, and the same command goes on from there.")
        raise typer.Exit(_INTERRUPTED) from None
    if diagnostics := dict.fromkeys(each for run in runs.values() for each in run.diagnostics):
        tell(render(diagnostics))
    baseline = scenarios["baseline"].between(start, end)
    title = f"{baseline.airport.name}: {counted(len(baseline.flights), 'flight')} {period_text((start, end))}"
    _show(title, {name: job.scenario for name, job in jobs.items()}, runs, output, csv)
    tell(f"The plans are in {keep}.")
    if any(run.failure for run in runs.values()):
        raise typer.Exit(WRONG_INPUT)
    if any(run.late for run in runs.values()):
        raise typer.Exit(LATE)


def _show(
    title: str,
    scenarios: Mapping[str, "Scenario"],
    runs: Mapping[str, "Run"],
    output: Path | None,
    csv: Path | None,
) -> None:
    from taxidsl.domain.text import visible
    from taxidsl.study import table

    sweeps = table.sweeps_of(scenarios)
    if not any(map(is_standard_output, (output, csv))):
        print(visible(title), "", table.as_text(runs, sweeps), "", table.LEGEND, sep="\n")
    for trouble in table.troubles(runs):
        tell(visible(trouble))
    if csv is not None:
        import pandas as pd

        from taxidsl.reports.tables import as_csv

        deliver(csv, as_csv(pd.DataFrame(table.records(runs, sweeps)).convert_dtypes()))
    if output is not None:
        from taxidsl.study.page import study_page

        deliver(output, study_page(title, scenarios, runs))

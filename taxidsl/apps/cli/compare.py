"""`taxidsl compare`."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from taxidsl.apps.cli import options
from taxidsl.apps.cli.common import (
    LATE,
    WRONG_INPUT,
    check_writable,
    deliver,
    is_one_of,
    is_standard_output,
    tell,
)
from taxidsl.apps.cli.inputs import spare_inputs
from taxidsl.domain.diagnostic import Diagnostic
from taxidsl.domain.scenario import BASELINE, Scenario
from taxidsl.domain.text import as_lines, visible
from taxidsl.files.source import read_text
from taxidsl.language.diagnostics.render import render

if TYPE_CHECKING:
    from taxidsl.outputs.comparison.capacity import Capacity
    from taxidsl.outputs.comparison.run import Run
    from taxidsl.outputs.comparison.study import Comparison
    from taxidsl.outputs.comparison.year import Day

_INTERRUPTED = 130
_HEAVIEST = 1e9
_MOST_SEEDS = 10_000


def command(
    file: options.AirportFile,
    study: Annotated[
        Path | None,
        typer.Argument(
            metavar="[STUDY]", help="A .tx file with more scenarios, or a variant that includes FILE."
        ),
    ] = None,
    output: Annotated[Path | None, options.output("FILE", "Write an HTML page with charts.")] = None,
    csv: Annotated[Path | None, typer.Option(metavar="FILE", help="Write every total as CSV.")] = None,
    start: options.From = None,
    end: options.To = None,
    flights: options.FlightsFile = None,
    rules: options.RulesOption = None,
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
    day: Annotated[
        list[str] | None,
        typer.Option(
            metavar="FILE[=WEIGHT]", help="A day's flights. Repeat it for several; they are scaled to a year."
        ),
    ] = None,
    delay_limit: Annotated[
        float | None,
        typer.Option(
            metavar="DURATION",
            parser=lambda text: options.quantity(text, "duration", "4min"),
            help="Find the movements an hour at which a sweep of growth passes this mean delay.",
        ),
    ] = None,
    seeds: Annotated[
        int | None,
        typer.Option(
            "--runs",
            metavar="N",
            min=1,
            max=_MOST_SEEDS,
            help="Fly each scenario N times with real crews. Default: 10, if the file has crews.",
        ),
    ] = None,
    recorded: Annotated[
        Path | None, typer.Option(metavar="PLAN", help="Make this flown plan the baseline, for its flights.")
    ] = None,
) -> None:
    """Plan an airport under several scenarios, and compare them with its baseline."""
    from taxidsl.apps.study.job import Job
    from taxidsl.apps.study.runs import USUAL_SEEDS, run_study
    from taxidsl.outputs.comparison.capacity import capacities
    from taxidsl.outputs.comparison.study import as_planned, of_a_year

    options.check_period(start, end)
    if cluster is not None and workers is not None:
        raise typer.BadParameter("--workers counts local processes, so it does not go with --cluster")
    if study is not None and study.resolve() == file.resolve():
        raise typer.BadParameter("the airport's own scenarios are compared anyway, so name its file once")
    weights = _weights(day or [], flights or recorded)
    _check_outputs(output, csv, file, study, flights, recorded, *weights)
    days = _days(file, study, weights, rules, must_fly=seeds is not None)
    given: dict[str, Run] = {}
    if recorded is not None:
        scenarios, given = _with_recording(
            file, study, flights, rules, recorded, (start, end), seeds is not None
        )
    elif days:
        scenarios = {each.run_name(name): own for each in days for name, own in each.scenarios.items()}
    else:
        scenarios = _scenarios(file, study, flights, rules, set(), must_fly=seeds is not None)
    for path in output, csv:
        for scenario in scenarios.values():
            spare_inputs(path, scenario)
    if delay_limit is not None:
        _check_growth(scenarios, has_days=bool(days))
    keep = keep or Path(f"{file.stem}.study")
    jobs = {name: Job(scenario, (start, end)) for name, scenario in scenarios.items() if name not in given}
    try:
        runs = given | run_study(
            jobs, keep, address=cluster, workers=workers, tell=tell, seeds=seeds or USUAL_SEEDS
        )
    except KeyboardInterrupt:
        tell(f"Interrupted. The finished runs are in {keep}, and the same command goes on from there.")
        raise typer.Exit(_INTERRUPTED) from None
    if diagnostics := dict.fromkeys(each for run in runs.values() for each in run.diagnostics):
        tell(render(diagnostics))
    period = start, end
    outcome = of_a_year(days, runs, period) if days else as_planned(scenarios, runs, period)
    _show(outcome, list(capacities(outcome, delay_limit, period)) if delay_limit else [], output, csv)
    tell(f"The plans are in {keep}.")
    if any(run.failure for run in runs.values()):
        raise typer.Exit(WRONG_INPUT)
    if any(run.late for run in runs.values()):
        raise typer.Exit(LATE)


def _check_outputs(output: Path | None, csv: Path | None, *inputs: Path | None) -> None:
    if output is not None and csv is not None and output.absolute() == csv.absolute():
        raise typer.BadParameter("the page and the CSV table each need a file of their own")
    for path in output, csv:
        check_writable(path, *inputs)


def _check_growth(scenarios: Mapping[str, Scenario], has_days: bool) -> None:
    from taxidsl.outputs.comparison.capacity import growth_sweeps

    if has_days:
        raise typer.BadParameter("--delay-limit is about one schedule, so give --flights in place of --day")
    if not growth_sweeps(scenarios):
        example = "scenario more { traffic { growth: sweep [25 %, 50 %, 100 %] } }"
        raise typer.BadParameter(f"it needs a sweep of growth, as in {example}", param_hint="--delay-limit")


def _weights(days: list[str], other_flights: Path | None) -> dict[Path, float]:
    """Returns the weight of each file that a `--day FILE[=WEIGHT]` names."""
    if days and other_flights is not None:
        message = "each --day brings its own flights, so it does not go with --flights or --recorded"
        raise typer.BadParameter(message)
    weights: dict[Path, float] = {}
    for day in days:
        name, sign, written = day.rpartition("=")
        if not sign or Path(day).is_file():
            name, written = day, "1"
        try:
            weight = float(written)
        except ValueError:
            weight = math.nan
        if not (name and 0 < weight < _HEAVIEST):
            message = f"{day!r} needs a file and a weight above 0, as in summer.csv=120"
            raise typer.BadParameter(message, param_hint="--day")
        if is_one_of(Path(name), *weights):
            raise typer.BadParameter(f"{name} is named twice; add its weights up", param_hint="--day")
        weights[Path(name)] = weight
    return weights


def _days(
    file: Path, study: Path | None, weights: Mapping[Path, float], rules: options.RulesOption, must_fly: bool
) -> list["Day"]:
    """Loads the study for each day's flights. The airport's own file stands for its own flights."""
    from taxidsl.outputs.comparison.year import Day, shares_of_the_year

    days, told = [], set[Diagnostic]()
    for path, share in zip(weights, shares_of_the_year(list(weights.values())), strict=True):
        flights = None if is_one_of(path, file) else path
        days.append(Day(str(path), share, _scenarios(file, study, flights, rules, told, must_fly)))
    if len({tuple(day.scenarios) for day in days}) > 1:
        raise typer.BadParameter("the days do not all give the same scenarios", param_hint="--day")
    return days


def _scenarios(
    file: Path,
    study: Path | None,
    flights: Path | None,
    rules: options.RulesOption,
    told: set[Diagnostic],
    must_fly: bool,
    fewest: int = 2,
) -> dict[str, Scenario]:
    """Loads the study's scenarios, prints any warnings that are not in `told`, and adds them to it.

    If they `must_fly` and none has crews, all get the default ones.
    """
    from taxidsl.apps.study.study_files import load_scenarios

    scenarios, warnings = load_scenarios(file, study, flights, 1 if must_fly else fewest)
    if new := [warning for warning in warnings if warning not in told]:
        tell(render(new))
    told.update(new)
    if must_fly and not any(scenario.settings.crews for scenario in scenarios.values()):
        scenarios = {name: scenario.with_settings("crews") for name, scenario in scenarios.items()}
    return {name: scenario.ruled_by(rules) for name, scenario in scenarios.items()}


def _with_recording(
    file: Path,
    study: Path | None,
    flights: Path | None,
    rules: options.RulesOption,
    recorded: Path,
    period: tuple[float | None, float | None],
    must_fly: bool,
) -> tuple[dict[str, Scenario], dict[str, "Run"]]:
    """Returns the scenarios for a flown plan's flights, and that plan's figures as the baseline's run."""
    from taxidsl.apps.study.recorded import against_recording, recorded_run, unkept_stand_rules
    from taxidsl.outputs.formats.plan_file import LARGEST, loads
    from taxidsl.outputs.formats.recorded_flights import recorded_flights

    plan = loads(read_text(recorded, limit=LARGEST), str(recorded))
    flights = flights or recorded_flights(plan, recorded.parent)
    baseline, others = against_recording(_scenarios(file, study, flights, rules, set(), must_fly, fewest=1))
    run, scenarios = recorded_run(baseline, plan, recorded, period), {BASELINE: baseline, **others}
    if off := unkept_stand_rules(baseline, plan):
        tell(f"note: on this map the recording does not keep the stands' {' or '.join(off)}, so no row does")
        scenarios = {name: each.with_settings("stands", **off) for name, each in scenarios.items()}
    return scenarios, {BASELINE: run}


def _show(outcome: "Comparison", limits: list["Capacity"], output: Path | None, csv: Path | None) -> None:
    from taxidsl.outputs.comparison import savings, totals

    is_printed = not any(map(is_standard_output, (output, csv)))
    if is_printed:
        print(outcome.as_text())
    for capacity in limits:
        text = as_lines(["", capacity.heading, *capacity.sentences])
        (print if is_printed else tell)(text)
    for trouble in totals.troubles(outcome.runs):
        tell(visible(trouble))
    for caution in savings.cautions(outcome.scenarios):
        tell(visible(f"caution: {caution}"))
    if csv is not None:
        import pandas as pd

        from taxidsl.outputs.tables.csv_file import as_csv

        deliver(csv, as_csv(pd.DataFrame(outcome.records).convert_dtypes()))
    if output is not None:
        from taxidsl.apps.study.changes import changes
        from taxidsl.outputs.pages.study import study_page

        others = dict(outcome.scenarios)
        baseline = others.pop(BASELINE)
        said = {name: changes(baseline, each) for name, each in others.items()}
        deliver(output, study_page(outcome, said, limits))

"""`taxidsl plan`."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from taxidsl.apps.cli import options
from taxidsl.apps.cli.common import check_writable, tell
from taxidsl.apps.cli.inputs import spare_inputs
from taxidsl.apps.cli.planning import hand_over, progress_bar
from taxidsl.prepare import load

if TYPE_CHECKING:
    from taxidsl.planner import Planner, Update


def command(
    file: options.AirportFile,
    output: Annotated[
        Path | None, options.output("PLAN", "Write the plan file; - is standard output.")
    ] = None,
    start: options.From = None,
    end: options.To = None,
    search: options.SearchOption = None,
    no_holding: options.NoHolding = False,
    flights: options.FlightsFile = None,
    rules: options.RulesOption = None,
    write_model: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write one window's model, as .lp or .mps.")
    ] = None,
    model_at: Annotated[
        float | None, options.time("Take the first window from TIME on that is solved.")
    ] = None,
    name: options.ScenarioOption = None,
) -> None:
    """Plan the flights, verify the plan, and print its totals beside the unimpeded ones."""

    options.check_period(start, end)
    if write_model is not None and write_model.suffix not in (".lp", ".mps"):
        raise typer.BadParameter("--write-model needs a name that ends in .lp or .mps")
    if model_at is not None and write_model is None:
        raise typer.BadParameter("--model-at goes with --write-model")
    for target in (output, write_model):
        check_writable(target, file, flights)
    scenario = load(file, flights, scenario=name).ruled_by(rules)
    scenario = scenario.searched_by(search, False if no_holding else None)
    spare_inputs(output, scenario)

    from taxidsl.prepare.checks.rule_hours import refuse_endless_waits
    from taxidsl.simulation import plan_day

    refuse_endless_waits(scenario.between(start, end))
    exporter = _Exporter(write_model, model_at)
    cleared: set[str] = set()
    with progress_bar("Planning", len(scenario.between(start, end).flights)) as show:

        def progress(planner: "Planner", update: "Update") -> None:
            cleared.update(flight.id for flight in update.clearances)
            show(update.time, len(cleared))
            exporter.consider(planner, update)

        result = plan_day(scenario, start=start, end=end, progress=progress)
    status = hand_over(result, scenario, flights, output)
    if write_model is not None and not exporter.written:
        why = "practice has no model" if scenario.is_practice else "no window from then on has a flight"
        tell(f"warning: {why}, so {write_model} was not written")
    raise typer.Exit(status)


@dataclass
class _Exporter:
    """Writes the model of the first window that is solved, or else of the first that has a flight."""

    path: Path | None
    since: float | None
    written: bool = False

    def consider(self, planner: "Planner", update: "Update") -> None:
        window = update.window
        if self.path is None or window is None or (self.since is not None and window.start < self.since):
            return
        if window.flights and (window.solves or not self.written):
            planner.write_model(self.path)
            self.path, self.written = None if window.solves else self.path, True

"""`taxidsl simulate`."""

from bisect import bisect_right
from pathlib import Path
from typing import Annotated

import typer

from taxidsl.apps.cli import options
from taxidsl.apps.cli.common import check_writable
from taxidsl.apps.cli.inputs import spare_inputs
from taxidsl.apps.cli.planning import hand_over, progress_bar
from taxidsl.domain.marks import SEED
from taxidsl.prepare import load


def command(
    file: options.AirportFile,
    output: Annotated[
        Path | None, options.output("FLOWN", "Write what was flown as a plan file; - is standard output.")
    ] = None,
    seed: Annotated[
        int, typer.Option(metavar="N", min=0, max=int(SEED.high), help="The same seed gives the same crews.")
    ] = 0,
    start: options.From = None,
    end: options.To = None,
    search: options.SearchOption = None,
    no_holding: options.NoHolding = False,
    flights: options.FlightsFile = None,
    rules: options.RulesOption = None,
    name: options.ScenarioOption = None,
) -> None:
    """Fly the day with real crews, verify it, and print its totals beside the planned ones."""
    options.check_period(start, end)
    check_writable(output, file, flights)
    scenario = load(file, flights, scenario=name).ruled_by(rules)
    scenario = scenario.searched_by(search, False if no_holding else None)
    spare_inputs(output, scenario)

    from taxidsl.prepare.checks.rule_hours import refuse_endless_waits
    from taxidsl.simulation import fly

    period = scenario.between(start, end)
    refuse_endless_waits(period)
    due = sorted(flight.time for flight in period.flights)
    with progress_bar("Flying", len(due)) as show:
        flown = fly(
            scenario, seed=seed, start=start, end=end, progress=lambda now: show(now, bisect_right(due, now))
        )
    raise typer.Exit(hand_over(flown, scenario, flights, output))

"""`taxidsl assign`."""

from pathlib import Path

import typer

from taxidsl.apps.cli import options
from taxidsl.apps.cli.common import deliver, is_one_of, refuse_to_replace
from taxidsl.prepare import load


def command(
    file: options.AirportFile,
    output: options.TxOutput = Path("-"),
    flights: options.FlightsFile = None,
    name: options.ScenarioOption = None,
    force: options.Overwrite = False,
) -> None:
    """Write the flights as a .tx file to edit, with the stands and runways that were assigned to them."""
    from taxidsl.language.writer import write_flights

    if output.suffix.lower() in (".csv", ".xlsx"):
        raise typer.BadParameter("the flights are written in the .tx language, so name a .tx file")
    refuse_to_replace(output, force)
    scenario = load(file, flights, scenario=name)
    read_from = {Path(span.file) for span in scenario.places.values()}
    if output.is_file() and is_one_of(output, file, flights, *read_from):
        raise typer.BadParameter(f"{output} is an input, and would be overwritten")
    heading = [
        f"The flights of {scenario.airport.name}. taxidsl assigned what the schedule left open for "
        f"{len(scenario.assigned):,} of them.",
        "Edit them as you like, and give this file to --flights.",
    ]
    about_flights = [event for event in scenario.events if event.flight_id is not None]
    deliver(output, write_flights(sorted(scenario.flights, key=lambda f: f.time), heading, about_flights))

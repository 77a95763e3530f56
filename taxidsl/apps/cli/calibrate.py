"""`taxidsl calibrate`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from taxidsl.apps.cli import options, tracks
from taxidsl.apps.cli.common import check_writable, deliver, is_standard_output, refuse_to_replace, tell
from taxidsl.apps.cli.inputs import scenario_and_plan
from taxidsl.domain.scenario import Scenario
from taxidsl.domain.text import as_lines, counted
from taxidsl.prepare import load

if TYPE_CHECKING:
    from taxidsl.inputs.import_notes import Notes
    from taxidsl.inputs.recordings.observations import Observation


def command(
    file: options.AirportFile,
    recorded: Annotated[
        Path,
        typer.Argument(metavar="RECORDED", help="Tracks, a flown plan, or a schedule with taxi times."),
    ],
    output: options.TxOutput,
    flights: options.FlightsFile = None,
    columns: tracks.Columns = None,
    aircraft: tracks.Aircraft = None,
    force: options.Overwrite = False,
) -> None:
    """Fit the speeds, the pushback and the crews to what was recorded, and write the airport with them."""
    from taxidsl.inputs.import_notes import Notes, plain
    from taxidsl.inputs.recordings import calibrated_file
    from taxidsl.inputs.recordings.calibration import FEWEST, calibrate
    from taxidsl.inputs.source_files import refusal
    from taxidsl.outputs.summary import aligned

    airport, notes = load(file), Notes()
    check_writable(
        output, file, recorded, flights, *map(Path, {span.file for span in airport.places.values()})
    )
    refuse_to_replace(output, force)
    scenario, observed = _observed(file, airport, recorded, flights, columns, aircraft, notes)
    fit = calibrate(scenario, observed)
    if not fit.settings:
        few = " and ".join(counted(count, kind) for kind, count in fit.too_few.items())
        message = f"there are too few flights to fit anything: {few}, where {FEWEST} of one kind are needed"
        message = "no taxi speed from 4 to 40 kt gives these taxi times" if fit.errors else message
        raise refusal(recorded, "too-few-flights", message, hint=" ".join(notes.summary().split()))
    settings = list(aligned(calibrated_file.fit_rows(airport, fit), gap=2))
    header = "\n".join([f"Calibrated by taxidsl to {plain(recorded.name, 200)}:", *settings])
    text, is_edited = calibrated_file.calibrated_text(file, airport, fit, output, header)
    deliver(output, text)
    errors = aligned(calibrated_file.error_rows(fit), gap=2)
    said = [*settings, "", *errors, "", *calibrated_file.remarks(fit), *notes.summary().splitlines()]
    if not is_edited:
        said.append(
            "The airport is written out whole, without its scenarios, piers or the mapping of its schedule."
        )
    if is_standard_output(output):
        tell("\n".join(said))
    else:
        print(as_lines([f"Wrote {output}", *said]))


def _observed(
    file: Path,
    airport: Scenario,
    recorded: Path,
    flights: Path | None,
    columns: list[str] | None,
    aircraft: str | None,
    notes: "Notes",
) -> tuple[Scenario, list["Observation"]]:
    """Returns the airport with the recorded flights, and what each of them shows."""
    from taxidsl.inputs.recordings import observations
    from taxidsl.inputs.recordings.positions import has_positions
    from taxidsl.inputs.source_files import opening
    from taxidsl.outputs.flown import flown

    is_plan = opening(recorded).lstrip().startswith("{")
    if flights is not None and not is_plan:
        raise typer.BadParameter("only a flown plan needs its flights", param_hint="--flights")
    if is_plan:
        scenario, plan = scenario_and_plan(file, recorded, flights, None, None)
    elif has_positions(recorded) or any(each.startswith("latitude=") for each in columns or ()):
        day = tracks.recorded_day(recorded, airport, columns, aircraft)
        scenario, plan, notes.left_out = day.scenario, day.plan, day.notes.left_out
    else:
        named, scenario = tracks.headings(columns, list(observations.TABLE_HEADINGS)), load(file, recorded)
        return scenario, observations.tabled(scenario, recorded, named, notes)
    followed = flown(scenario, plan)
    found = [
        observations.tracked(followed.scenario, each.flight, each.planned) for each in followed.movements
    ]
    return followed.scenario, found

"""`taxidsl import tracks`, and the options for reading tracks that `calibrate` shares."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from taxidsl.apps.cli.common import check_writable, deliver, is_standard_output, refuse_to_replace, tell
from taxidsl.domain.scenario import Scenario
from taxidsl.domain.text import as_lines, either

if TYPE_CHECKING:
    from taxidsl.inputs.recordings.recorded_day import RecordedDay

Columns = Annotated[
    list[str] | None,
    typer.Option("--column", metavar="FIELD=HEADING", help="For a recording: the column that has a field."),
]
Aircraft = Annotated[
    str | None,
    typer.Option(
        "--aircraft", metavar="TYPE", help="For tracks: the type where none is known. Default: A320."
    ),
]


def import_tracks(
    source: Path,
    layout: Path,
    output: Path,
    flown: Path | None,
    columns: list[str] | None,
    aircraft: str | None,
    force: bool,
) -> None:
    """Writes the flights of a recording to `output`, and what they did to `flown`."""
    from taxidsl.apps.cli.inputs import spare_inputs
    from taxidsl.language.writer import write_flights
    from taxidsl.outputs.formats.plan_file import dumps
    from taxidsl.outputs.scoring import scored
    from taxidsl.prepare import load

    if flown is not None and flown.resolve() == output.resolve():
        raise typer.BadParameter("the flights and the flown plan each need a file of their own")
    scenario = load(layout)
    for path in filter(None, (output, flown)):
        check_writable(path, source, layout, *map(Path, {span.file for span in scenario.places.values()}))
        refuse_to_replace(path, force)
    spare_inputs(flown, scenario)
    day = recorded_day(source, scenario, columns, aircraft)
    credit = ["The recording's terms apply to this file too."]
    deliver(output, write_flights(day.scenario.flights, day.notes.header(source, credit)))
    if flown is not None:
        plan = replace(day.plan, flights_file=None if is_standard_output(output) else str(output))
        deliver(flown, dumps(scored(day.scenario, plan)))
    if is_standard_output(output) or is_standard_output(flown):
        tell(day.notes.summary())
    else:
        print(
            as_lines([f"Wrote {output}{f' and {flown}' if flown else ''}", *day.notes.summary().split("\n")])
        )


def recorded_day(
    source: Path, layout: Scenario, columns: list[str] | None, aircraft: str | None
) -> "RecordedDay":
    from taxidsl.inputs.recordings import recorded_day
    from taxidsl.inputs.recordings.positions import HEADINGS

    if aircraft is not None and aircraft not in layout.aircraft:
        raise typer.BadParameter(f"there is no aircraft type {aircraft!r}", param_hint="--aircraft")
    named = headings(columns, list(HEADINGS))
    return recorded_day.import_tracks(source, layout, named, aircraft or recorded_day.USUAL_TYPE)


def headings(columns: list[str] | None, fields: list[str]) -> dict[str, str]:
    """Returns the heading that each `--column FIELD=HEADING` gives to one of these fields."""
    named = {}
    for column in columns or ():
        field, _, heading = column.partition("=")
        if field not in fields or not heading:
            message = f"{column!r} is not FIELD=HEADING, where FIELD is {either(fields)}"
            raise typer.BadParameter(message, param_hint="--column")
        named[field] = heading
    return named

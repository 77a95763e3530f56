"""`taxidsl export`."""

from contextlib import suppress
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Annotated, Literal

import typer

from taxidsl.apps.cli import options
from taxidsl.apps.cli.common import deliver, tell
from taxidsl.apps.cli.inputs import scenario_and_scored_plan, spare_inputs
from taxidsl.domain.airport import Point
from taxidsl.domain.diagnostic import Diagnostic, InputError
from taxidsl.domain.scenario import Scenario
from taxidsl.domain.text import visible
from taxidsl.files.disk import descriptor_of

_FORMATS = {
    "flights": (".csv", ".parquet"),
    "visits": (".csv", ".parquet"),
    "segments": (".csv", ".parquet", ".geojson"),
    "sequence": (".csv", ".parquet"),
    "tracks": (".geojson",),
    "alaqs": (".csv",),
}


def command(
    file: options.AirportFile,
    plan_file: options.PlanFile,
    table: Annotated[
        Literal["flights", "visits", "segments", "sequence", "tracks", "alaqs"],
        typer.Argument(
            metavar="WHAT",
            help="flights, visits, segments (emissions by hour), sequence (start-ups), "
            "tracks or alaqs (movements).",
        ),
    ],
    output: Annotated[Path, options.output("FILE", "A .csv, .parquet or .geojson file, or -.")] = Path("-"),
    origin: Annotated[
        str | None,
        typer.Option(metavar="LAT,LON", help="Where (0 m, 0 m) lies, if the airport does not say."),
    ] = None,
    flights: options.FlightsFile = None,
    rules: options.RulesOption = None,
    name: options.ScenarioOption = None,
    day: Annotated[
        str | None,
        typer.Option(metavar="DATE", help="For alaqs: the first day, if the schedule has no dates."),
    ] = None,
) -> None:
    """Write a plan's flights, visits, tracks or emissions as CSV, Parquet or GeoJSON, or for Open-ALAQS."""
    is_stream = str(output) == "-" or (not output.suffix and descriptor_of(output) is not None)
    suffix = _FORMATS[table][0] if is_stream else output.suffix.lower()
    if suffix not in _FORMATS[table]:
        raise typer.BadParameter(f"{table} can be written as {' or '.join(_FORMATS[table])}", param_hint="-o")
    given = None if origin is None else _degrees(origin)
    if day is not None and table != "alaqs":
        raise typer.BadParameter("only alaqs has dates", param_hint="--day")
    first_day = None if day is None else _date(day)
    scenario, plan = scenario_and_scored_plan(file, plan_file, flights, rules, name)
    spare_inputs(output, scenario, plan_file, flights)
    if given is not None:
        scenario = replace(scenario, airport=replace(scenario.airport, origin=given))

    from taxidsl.outputs.flown import flown
    from taxidsl.outputs.tables import alaqs, csv_file, exported, geojson

    flown(scenario, plan)  # refuses the plan of another airport
    if table == "alaqs":
        if (first_day := first_day or scenario.day) is None:
            message = "Open-ALAQS needs dates, and these flights have none: give one, as in --day 2025-10-29"
            raise typer.BadParameter(message, param_hint="--day")
        text, notes = alaqs.movement_table(scenario, plan, first_day)
        deliver(output, text)
        for note in notes:
            tell(visible(f"note: {note}"))
    elif suffix == ".geojson":
        draw = geojson.tracks if table == "tracks" else geojson.segments
        deliver(output, draw(scenario, plan, _origin_of(scenario)))
    elif suffix == ".parquet":
        from taxidsl.outputs.tables.parquet import write_parquet

        write_parquet(exported.TABLES[table](scenario, plan), output)
    else:
        deliver(output, csv_file.as_csv(exported.TABLES[table](scenario, plan)))


def _degrees(text: str) -> Point:
    with suppress(ValueError):
        latitude, longitude = map(float, text.split(","))
        if abs(latitude) <= 90 and abs(longitude) <= 180:
            return latitude, longitude
    message = f"{text!r} is not degrees north and east, such as 52.31,4.76"
    raise typer.BadParameter(message, param_hint="--origin")


def _date(text: str) -> date:
    with suppress(ValueError):
        if 1900 < (day := date.fromisoformat(text)).year < 3000:
            return day
    raise typer.BadParameter(f"{text!r} is not a date, such as 2025-10-29", param_hint="--day")


def _origin_of(scenario: Scenario) -> Point:
    if scenario.airport.origin is None:
        message = "GeoJSON needs latitudes and longitudes, and the airport does not say where it lies"
        hint = 'write airport "NAME" { origin: (52.31 N, 4.76 E) }, or give --origin 52.31,4.76'
        raise InputError([Diagnostic("no-origin", message, scenario.place("airport", ""), hint)])
    return scenario.airport.origin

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
from taxidsl.domain.plan import Plan
from taxidsl.domain.scenario import Scenario
from taxidsl.domain.text import visible
from taxidsl.files.disk import descriptor_of

_CELL = 50.0
_FORMATS = {
    "flights": (".csv", ".parquet"),
    "visits": (".csv", ".parquet"),
    "segments": (".csv", ".parquet", ".geojson"),
    "sequence": (".csv", ".parquet"),
    "tracks": (".geojson",),
    "alaqs": (".csv",),
    "grid": (".nc",),
}


def command(
    file: options.AirportFile,
    plan_file: options.PlanFile,
    table: Annotated[
        Literal["flights", "visits", "segments", "sequence", "tracks", "alaqs", "grid"],
        typer.Argument(
            metavar="WHAT",
            help="flights, visits, segments (emissions by hour), sequence (start-ups), "
            "tracks, alaqs (movements) or grid (emissions by hour and cell).",
        ),
    ],
    output: Annotated[Path, options.output("FILE", "A .csv, .parquet, .geojson or .nc file, or -.")] = Path(
        "-"
    ),
    origin: Annotated[
        str | None,
        typer.Option(metavar="LAT,LON", help="Where (0 m, 0 m) lies, if the airport does not say."),
    ] = None,
    flights: options.FlightsFile = None,
    rules: options.RulesOption = None,
    name: options.ScenarioOption = None,
    day: Annotated[
        str | None,
        typer.Option(metavar="DATE", help="For alaqs and grid: the first day, if the schedule has no dates."),
    ] = None,
    cell: Annotated[
        float | None,
        typer.Option(
            metavar="LENGTH",
            parser=lambda text: options.quantity(text, "length", "50m"),
            help="For grid: the side of a cell. Default: 50m.",
        ),
    ] = None,
) -> None:
    """Write a plan's flights, visits, tracks or emissions as CSV, Parquet, GeoJSON or NetCDF."""
    suffix = _suffix(table, output)
    given = None if origin is None else _degrees(origin)
    if day is not None and table not in ("alaqs", "grid"):
        raise typer.BadParameter("only alaqs and grid have dates", param_hint="--day")
    if cell is not None and table != "grid":
        raise typer.BadParameter("only grid has cells", param_hint="--cell")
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
    elif table == "grid":
        _write_grid(scenario, plan, cell or _CELL, first_day or scenario.day, output)
    elif suffix == ".geojson":
        draw = geojson.tracks if table == "tracks" else geojson.segments
        deliver(output, draw(scenario, plan, _origin_of(scenario)))
    elif suffix == ".parquet":
        from taxidsl.outputs.tables.parquet import write_parquet

        write_parquet(exported.TABLES[table](scenario, plan), output)
    else:
        deliver(output, csv_file.as_csv(exported.TABLES[table](scenario, plan)))


def _suffix(table: str, output: Path) -> str:
    """Returns the suffix of the format to write. A stream takes the table's first, if that is text."""
    is_stream = str(output) == "-" or (not output.suffix and descriptor_of(output) is not None)
    if is_stream and table == "grid":
        raise typer.BadParameter("name a file for the grid, as in -o emissions.nc", param_hint="-o")
    suffix = _FORMATS[table][0] if is_stream else output.suffix.lower()
    if suffix not in _FORMATS[table]:
        raise typer.BadParameter(f"{table} can be written as {' or '.join(_FORMATS[table])}", param_hint="-o")
    return suffix


def _write_grid(scenario: Scenario, plan: Plan, cell: float, first_day: date | None, output: Path) -> None:
    from taxidsl.outputs.tables.grid import TooFine, emission_grid
    from taxidsl.outputs.tables.netcdf import write_grid

    try:
        write_grid(emission_grid(scenario, plan, cell, first_day), output)
    except TooFine as error:
        raise typer.BadParameter(f"{error}; choose larger cells", param_hint="--cell") from None
    if scenario.airport.origin is None:
        tell("note: the grid has x and y only; give --origin LAT,LON to add latitudes and longitudes")
    if first_day is None:
        tell("note: the flights have no dates, so the hours count from 1970-01-01; give --day to date them")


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

"""The arguments and options that several commands take."""

import re
from pathlib import Path
from typing import Annotated, Any

import typer

from taxidsl.domain.clock import seconds_of
from taxidsl.domain.settings import Rules, Search


def _time_of_day(text: str) -> float:
    """Returns the seconds from midnight for an option such as `--from 8:00`."""
    try:
        return seconds_of(text)
    except ValueError as error:
        raise typer.BadParameter(str(error)) from None


def quantity(text: str, dimension: str, example: str) -> float:
    """Returns the SI value of an option such as `4min`, which needs its unit and has to be above zero."""
    from taxidsl.language.units import unit_named

    match = re.fullmatch(r"([0-9]{1,9}(?:\.[0-9]+)?) ?(\S+)", text.strip())
    unit = match and unit_named(match[2])
    if not (match and unit and unit.dimension == dimension and float(match[1])):
        raise typer.BadParameter(f"{text!r} is not a {dimension} above zero with its unit, such as {example}")
    return unit.to_si(float(match[1]))


def output(metavar: str, about: str) -> Any:
    """Returns the option `-o`, which each command describes in its own words."""
    return typer.Option("-o", "--output", metavar=metavar, help=about)


def time(about: str, *names: str) -> Any:
    """Returns an option that takes a time of day."""
    return typer.Option(*names, metavar="TIME", parser=_time_of_day, help=about)


def check_period(start: float | None, end: float | None) -> None:
    if start is not None and end is not None and end <= start:
        raise typer.BadParameter("--to must be later than --from")


AirportFile = Annotated[Path, typer.Argument(metavar="FILE", help="The airport's .tx file.")]
PlanFile = Annotated[Path, typer.Argument(metavar="PLAN", help="The plan file.")]
FlightsFile = Annotated[
    Path | None,
    typer.Option(
        "--flights", metavar="FILE", help="A .tx, .csv, .xlsx or SSIM file that replaces the flights."
    ),
]
RulesOption = Annotated[
    Rules | None, typer.Option("--rules", help="Use these rules, whatever the file says.")
]
ScenarioOption = Annotated[
    str | None, typer.Option("--scenario", metavar="NAME", help="Take this one of the file's scenarios.")
]
From = Annotated[float | None, time("Keep the flights whose ready or exit time is TIME or later.", "--from")]
To = Annotated[float | None, time("Keep the flights whose ready or exit time is before TIME.", "--to")]
TxOutput = Annotated[Path, output("FILE", "The .tx file, or - for standard output.")]
Overwrite = Annotated[bool, typer.Option("--force", help="Overwrite the output file.")]
SearchOption = Annotated[
    Search | None,
    typer.Option(
        "--search",
        help="How each window is solved; practice taxis as airports do today. Default: the file's, or local.",
    ),
]
NoHolding = Annotated[
    bool, typer.Option("--no-holding", help="Never stop at a node: the paper's Degraded Mode.")
]

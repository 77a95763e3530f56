"""`taxidsl traffic`."""

import shlex
from pathlib import Path
from typing import Annotated

import typer

from taxidsl.apps.cli import options
from taxidsl.apps.cli.common import deliver, fail, is_one_of, tell
from taxidsl.domain.text import visible
from taxidsl.files.disk import would_replace
from taxidsl.prepare import load

_HEADING = "Generated traffic: these are no real flights."


def command(
    file: options.AirportFile,
    count: Annotated[int, typer.Option(metavar="N", min=1, max=100_000, help="How many flights.")] = 200,
    seed: Annotated[int, typer.Option(metavar="S", help="The same seed gives the same day.")] = 0,
    output: Annotated[Path, options.output("FILE", "The file to write; - is standard output.")] = Path("-"),
    landing: Annotated[
        list[str] | None, typer.Option(metavar="RUNWAYS", help="Land on these, such as 18R,18C.")
    ] = None,
    takeoff: Annotated[
        list[str] | None, typer.Option(metavar="RUNWAYS", help="Take off from these, such as 24,18L.")
    ] = None,
    aircraft: Annotated[
        list[str] | None, typer.Option(metavar="TYPES", help="Fly only these, such as B738,E190.")
    ] = None,
    force: Annotated[
        bool, typer.Option("--force", help="Replace a file that is not a generated day.")
    ] = False,
    rules: options.RulesOption = None,
) -> None:
    """Generate a day of flights. Runways and aircraft types are chosen unless they are given."""
    from taxidsl.language.writer import write_flights
    from taxidsl.prepare.generate import Wishes, generate

    if output.suffix.lower() in (".csv", ".xlsx"):
        raise typer.BadParameter("the flights are written in the .tx language, so name a .tx file")
    if (force or not would_replace(output)) and output.is_file() and is_one_of(output, file):
        raise typer.BadParameter("this is the airport's own file", param_hint="--output")
    if not force and _is_precious(output):
        fail(f"{output}: error: the file exists, and is not a generated day; --force replaces it")
    lists = {"landing": _split(landing), "takeoff": _split(takeoff), "aircraft": _split(aircraft)}
    day = generate(load(file).ruled_by(rules), Wishes(count, seed, **lists))
    call = ["taxidsl", "traffic", file.name, "--count", str(count), "--seed", str(seed)]
    call += [word for option, names in lists.items() if names for word in (f"--{option}", ",".join(names))]
    call += ["--rules", rules] if rules else []
    deliver(output, write_flights(day.flights, [_HEADING, f"  {shlex.join(call)}", *day.notes]))
    for note in day.notes:
        tell(visible(note))


def _split(values: list[str] | None) -> tuple[str, ...]:
    return tuple(name.strip() for value in values or () for name in value.split(",") if name.strip())


def _is_precious(path: Path) -> bool:
    if not would_replace(path):
        return False
    with path.open("rb") as existing:
        first = existing.readline(200)
    return bool(first) and _HEADING.encode() not in first

"""Arguments, exit statuses and error handling that the commands share."""

import sys
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Annotated, ParamSpec

import typer

from taxidsl.domain.clock import seconds_of
from taxidsl.domain.diagnostic import InputError
from taxidsl.formats.files import write_text

WRONG_INPUT = 1
LATE = 3

AirportFile = Annotated[Path, typer.Argument(metavar="FILE", help="The airport's .tx file.")]
PlanFile = Annotated[Path, typer.Argument(metavar="PLAN", help="The plan file.")]
FlightsFile = Annotated[
    Path | None,
    typer.Option("--flights", metavar="FILE", help="A .tx, .csv or .xlsx file that replaces the flights."),
]

Arguments = ParamSpec("Arguments")


def guarded(command: Callable[Arguments, None]) -> Callable[Arguments, None]:
    """Turn bad input and unusable files into a message and exit status 1."""

    @wraps(command)
    def run(*args: Arguments.args, **kwargs: Arguments.kwargs) -> None:
        try:
            command(*args, **kwargs)
        except InputError as error:
            from taxidsl.language.diagnostics.render import render

            tell(render(error.diagnostics))
            raise typer.Exit(WRONG_INPUT) from None
        except BrokenPipeError:
            raise
        except OSError as error:
            tell(f"{error.filename or 'taxidsl'}: error: {error.strerror or error}")
            raise typer.Exit(WRONG_INPUT) from None

    return run


def tell(message: str) -> None:
    """Progress and diagnostics go to standard error."""
    print(message, file=sys.stderr)


def is_one_of(output: Path, *inputs: Path | None) -> bool:
    """Whether writing to `output` would replace one of the inputs, under whatever name."""
    return output.exists() and any(path and path.exists() and output.samefile(path) for path in inputs)


def deliver(output: Path, text: str) -> None:
    """Write a result to a file, whole or not at all, or to standard output for `-`."""
    if str(output) == "-":
        sys.stdout.buffer.write(text.encode("utf-8"))
    else:
        write_text(output, text)


def time_of_day(text: str) -> float:
    """Parse an option such as `--from 8:00`."""
    try:
        return seconds_of(text)
    except ValueError as error:
        raise typer.BadParameter(str(error)) from None

"""Arguments, exit statuses and error handling that the commands share."""

import io
import os
import sys
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, ParamSpec

import typer

from taxidsl.domain.clock import seconds_of
from taxidsl.domain.diagnostic import InputError
from taxidsl.domain.progress import Display, shown_by
from taxidsl.domain.settings import Rules
from taxidsl.domain.text import as_lines, visible
from taxidsl.files.disk import append, descriptor_of, write_text

if TYPE_CHECKING:
    from taxidsl.domain.scenario import Scenario

WRONG_INPUT = 1
LATE = 3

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

Arguments = ParamSpec("Arguments")


def with_rules(scenario: "Scenario", option: Rules | None) -> "Scenario":
    return scenario.ruled_by(option)


def guarded(command: Callable[Arguments, None]) -> Callable[Arguments, None]:
    """Wraps a command so that bad input gives a message and status 1, and slow work shows its progress."""

    @wraps(command)
    def run(*args: Arguments.args, **kwargs: Arguments.kwargs) -> None:
        try:
            try:
                with shown_by(_status_line()):
                    command(*args, **kwargs)
            finally:
                _flush_output()
        except InputError as error:
            from taxidsl.language.diagnostics.render import render

            tell(render(error.diagnostics))
            raise typer.Exit(WRONG_INPUT) from None
        except BrokenPipeError:
            raise
        except OSError as error:
            tell(visible(f"{error.filename or 'taxidsl'}: error: {error.strerror or error}"))
            raise typer.Exit(WRONG_INPUT) from None

    return run


def _status_line() -> Display | None:
    if sys.stderr is None or not sys.stderr.isatty():
        return None
    from taxidsl.apps.cli.status_line import StatusLine

    return StatusLine(sys.stderr).showing


def _flush_output() -> None:
    """Flushes standard output here, so that a full disk gives a message and status 1."""
    try:
        if sys.stdout is not None:
            sys.stdout.flush()
    except OSError:
        with Path(os.devnull).open("wb") as nowhere:
            os.dup2(nowhere.fileno(), sys.stdout.fileno())  # or Python would try the same bytes again
        raise


def tell(message: str) -> None:
    """Prints to standard error. Names in the message should have been passed through `visible`."""
    print(as_lines(message.split("\n")), file=sys.stderr)


def is_standard_output(output: Path | None) -> bool:
    """Whether a result goes to standard output, so that all else has to go to standard error."""
    return output is not None and (str(output) == "-" or descriptor_of(output) == 1)


def is_one_of(output: Path, *inputs: Path | None) -> bool:
    """Whether writing to `output` would replace one of the inputs, under whatever name."""
    return output.exists() and any(path and path.exists() and output.samefile(path) for path in inputs)


def deliver(output: Path, text: str) -> None:
    """Writes a result to a file, whole or not at all, or to standard output for `-`."""
    if str(output) != "-":
        write_text(output, text)
        return
    try:
        descriptor = sys.stdout.fileno()
    except io.UnsupportedOperation:  # a program that calls the command has put a buffer in its place
        sys.stdout.buffer.write(text.encode("utf-8"))
    else:
        append(descriptor, text.encode("utf-8"))


def time_of_day(text: str) -> float:
    """Returns the seconds from midnight for an option such as `--from 8:00`."""
    try:
        return seconds_of(text)
    except ValueError as error:
        raise typer.BadParameter(str(error)) from None

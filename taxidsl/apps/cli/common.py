"""The exit statuses, error handling and guards on outputs that the commands share."""

import io
import os
import sys
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, NoReturn, ParamSpec

import typer

from taxidsl.domain.diagnostic import InputError
from taxidsl.domain.plan import Plan
from taxidsl.domain.progress import Display, shown_by
from taxidsl.domain.text import as_lines, visible
from taxidsl.files.disk import append, descriptor_of, would_replace, write_text
from taxidsl.language.diagnostics.render import render

if TYPE_CHECKING:
    from taxidsl.verification import Verdict

WRONG_INPUT = 1
LATE = 3
_MOST_CAUTIONS = 2

Arguments = ParamSpec("Arguments")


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
            fail(render(error.diagnostics))
        except BrokenPipeError:
            raise
        except OSError as error:
            fail(visible(f"{error.filename or 'taxidsl'}: error: {error.strerror or error}"))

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


def fail(message: str) -> NoReturn:
    """Prints to standard error as `tell` does, and ends the command with status 1."""
    tell(message)
    raise typer.Exit(WRONG_INPUT)


def is_standard_output(output: Path | None) -> bool:
    """Says whether a result goes to standard output, so that all else has to go to standard error."""
    return output is not None and (str(output) == "-" or descriptor_of(output) == 1)


def is_one_of(output: Path, *inputs: Path | None) -> bool:
    """Says whether writing to `output` would replace one of the inputs, under whatever name."""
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


def check_writable(output: Path | None, *inputs: Path | None) -> None:
    """Raises before any work is done if the output is an input, a folder, or in no folder."""
    if output is None or str(output) == "-":
        return
    if is_one_of(output, *inputs):
        raise typer.BadParameter(f"{output} is an input, and would be overwritten")
    if output.is_dir():
        raise IsADirectoryError(0, "this is a folder, not a file", str(output))
    if not output.parent.is_dir():
        raise FileNotFoundError(0, f"there is no folder {output.parent}", str(output))


def refuse_to_replace(output: Path, force: bool) -> None:
    """Ends the command if the output holds something already, unless `--force` was given."""
    if not force and would_replace(output):
        fail(f"{output}: error: this file exists already: add --force to overwrite it")


def exit_status(verdict: "Verdict", plan: Plan) -> int:
    """Prints any breaches and the first cautions, and returns the command's exit status."""
    if not verdict.ok:
        tell(str(verdict))
        return WRONG_INPUT
    for caution in verdict.cautions[:_MOST_CAUTIONS]:
        tell(visible(f"caution: {caution}"))
    if more := len(verdict.cautions[_MOST_CAUTIONS:]):
        tell(f"caution: `taxidsl verify` lists {more:,} more of these")
    return LATE if plan.late else 0

"""The `taxidsl` command. Each module here turns one command's arguments into an exit status.

Command modules import what does the work inside their functions, so that `--help` stays quick.
"""

import atexit
import gc
import io
import os
import sys
from importlib import import_module
from typing import Annotated

import typer

from taxidsl.apps.cli.common import guarded

_COMMANDS = (
    "plan",
    "simulate",
    "check",
    "verify",
    "fmt",
    "example",
    "import_",
    "calibrate",
    "traffic",
    "assign",
    "report",
    "explain",
    "export",
    "compare",
    "live",
    "lsp",
)

app = typer.Typer(
    help="Plan timed, conflict-free taxi routes with the least emissions.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
)
for _name in _COMMANDS:
    app.command(_name.rstrip("_"))(guarded(import_module(f"{__name__}.{_name}").command))


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"taxidsl {version('taxidsl')}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version and exit."),
    ] = False,
) -> None:
    pass


def _start_up_quickly() -> None:
    """Tunes the interpreter for a short run. These settings are global, so only the command makes them."""
    # No matrix here is large enough for a second thread, and starting one takes longer than any product.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(100_000, 20, 100)
    atexit.register(gc.freeze)  # or Python would tidy up all that the libraries made, only to exit


def main() -> None:
    _start_up_quickly()
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # for names that the terminal cannot show
    app(prog_name="taxidsl")

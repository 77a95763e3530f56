"""The `taxidsl` command. Each module here turns one command's arguments into an exit status.

Command modules import what does the work inside their functions, so that `--help` stays quick.
"""

import io
import sys
from importlib import import_module
from typing import Annotated

import typer

from taxidsl.cli.common import guarded

_COMMANDS = (
    "plan",
    "check",
    "verify",
    "fmt",
    "example",
    "import_",
    "traffic",
    "report",
    "explain",
    "export",
    "compare",
    "live",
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


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # for names that the terminal cannot show
    app(prog_name="taxidsl")

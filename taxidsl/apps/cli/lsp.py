"""`taxidsl lsp`."""

from typing import Annotated

import typer


def command(
    stdio: Annotated[bool, typer.Option("--stdio", hidden=True)] = False,  # many editors pass it unasked
) -> None:
    """Serve an editor by the Language Server Protocol, on standard input and output."""
    from taxidsl.apps.editor.server import serve

    raise typer.Exit(serve())

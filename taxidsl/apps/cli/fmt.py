"""`taxidsl fmt`."""

from pathlib import Path
from typing import Annotated

import typer

from taxidsl.apps.cli.common import WRONG_INPUT, tell
from taxidsl.domain.diagnostic import InputError, Span
from taxidsl.domain.text import visible
from taxidsl.files import source
from taxidsl.files.disk import descriptor_of, replacing
from taxidsl.language.diagnostics.render import render


def command(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="The .tx files to format.")],
    check: Annotated[
        bool, typer.Option("--check", help="Change nothing; exit with 1 if a file is not formatted.")
    ] = False,
) -> None:
    """Format .tx files in place, keeping their comments and meaning."""

    failed = False
    for path in files:
        try:
            changed = _format(path, write=not check)
        except InputError as error:
            tell(render(error.diagnostics))
            failed = True
            continue
        if changed:
            print(visible(f"{'would format' if check else 'formatted'} {path}"))
            failed |= check
    if failed:
        raise typer.Exit(WRONG_INPUT)


def _format(path: Path, *, write: bool) -> bool:
    """Formats a file if `write` is set, and returns whether it needed that."""
    from taxidsl.language.formatter import formatted

    # Naming a place has a pipe refused, since it cannot be written back.
    data = source.read_bytes(path, Span(str(path)) if path.is_fifo() else None)
    before = source.decode(data, str(path))
    after = formatted(before, str(path))
    if write and after != before:
        # The file behind /dev/stdin is to be formatted in place, and not added to.
        with replacing(path if descriptor_of(path) is None else path.resolve()) as scratch:
            scratch.write_bytes(source.encode_like(data, after))
    return after != before

"""`taxidsl report --watch`."""

import time
from collections.abc import Callable
from pathlib import Path
from typing import NoReturn

from taxidsl.apps.cli.common import deliver, tell
from taxidsl.domain.diagnostic import Diagnostic, InputError, Span
from taxidsl.files.watching import Stamps, as_now, files_read
from taxidsl.language.diagnostics.render import render
from taxidsl.outputs.pages.html_file import document
from taxidsl.outputs.pages.report.drafts import Draft, Drafts, unreadable
from taxidsl.outputs.pages.report.page_server import PageServer

_POLL = 0.15


def watch(file: Path, draw: Callable[[], Draft], output: Path | None, port: int) -> NoReturn:
    """Serves the page that `draw` returns, and redraws it whenever one of its files is saved."""
    drafts = Drafts()
    with PageServer(port) as server:

        def redraw() -> Stamps:
            with files_read() as stamps:
                try:
                    draft = _refusing_nothing(file, draw())
                except InputError as error:
                    draft = unreadable(file.stem, error.diagnostics)
            server.show(*drafts.page(draft))
            if draft.errors:
                tell(render(draft.errors) + "\n")
            elif output is not None:
                deliver(output, document(*draft.content))
            tell(f"{time.strftime('%H:%M:%S')} {'The page shows the errors.' if draft.errors else 'Drawn.'}")
            return stamps

        stamps = redraw()
        with server.serving():
            print(server.url, flush=True)
            tell("Open that address. The page follows each save, until Ctrl-C.")
            while True:
                _wait_for_a_save(stamps)
                stamps = redraw()


def _refusing_nothing(file: Path, draft: Draft) -> Draft:
    """Raises `InputError` for a draft without nodes, so that an emptied file does not wipe the last map."""
    if not draft.errors and not draft.content.data["airport"]["nodes"]:
        raise InputError([Diagnostic("empty-airport", "the file has no nodes or stands", Span(str(file)))])
    return draft


def _wait_for_a_save(stamps: Stamps) -> None:
    """Waits until the files have changed and are at rest. An editor may empty one before it writes."""
    before = stamps
    while True:
        time.sleep(_POLL)
        now = as_now(stamps)
        if now != stamps and now == before:
            return
        before = now

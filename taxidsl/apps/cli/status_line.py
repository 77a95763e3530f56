"""One line on a terminal that says what a command is busy with, once that takes more than a moment."""

import os
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from itertools import cycle
from typing import TextIO

_MOMENT = 0.7
_BEAT = 0.15


class StatusLine:
    """Draws the line from a thread that ends with each task, as the planner cannot fork beside one."""

    def __init__(self, terminal: TextIO, moment: float = _MOMENT) -> None:
        self._terminal, self._moment = terminal, moment
        self._tasks: list[str] = []

    @contextmanager
    def showing(self, what: str) -> Iterator[None]:
        """Shows `what` while the block runs. Of tasks within one another, the innermost is shown."""
        with ExitStack() as at_the_end:
            self._tasks.append(what)
            at_the_end.callback(self._tasks.pop)
            if len(self._tasks) == 1:
                done = threading.Event()
                drawer = threading.Thread(target=self._draw, args=(done,), daemon=True)
                drawer.start()
                at_the_end.callback(drawer.join)
                at_the_end.callback(done.set)
            yield

    def _draw(self, done: threading.Event) -> None:
        began, widest, spinner = time.monotonic(), 0, cycle("|/-\\")
        with suppress(OSError):  # a terminal that has gone is no reason to disturb the work
            while not done.wait(_BEAT if widest else self._moment):
                line = f"{next(spinner)} {self._tasks[-1]}... {time.monotonic() - began:.0f} s"
                # A line that wrapped could not be taken back.
                line = line[: max((os.get_terminal_size(self._terminal.fileno()).columns or 80) - 1, 1)]
                widest = max(widest, len(line))
                print("\r" + line.ljust(widest), end="", file=self._terminal, flush=True)
            if widest:
                print("\r" + " " * widest, end="\r", file=self._terminal, flush=True)

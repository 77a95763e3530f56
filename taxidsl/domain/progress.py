"""Lets slow work say what it is doing, to whoever wants to show that."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar

Display = Callable[[str], AbstractContextManager[None]]

_display: ContextVar[Display | None] = ContextVar("display", default=None)


@contextmanager
def working(what: str) -> Iterator[None]:
    """Shows `what` while a block or a decorated function runs. That work must print nothing."""
    display = _display.get()
    with nullcontext() if display is None else display(what):
        yield


@contextmanager
def shown_by(display: Display | None) -> Iterator[None]:
    token = _display.set(display)
    try:
        yield
    finally:
        _display.reset(token)

"""A diagnostic says what is wrong with a user's input, and where."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

Level = Literal["error", "warning", "note"]
"""An error stops the work, a warning fails `check --strict`, and a note fails nothing."""


@dataclass(frozen=True, slots=True)
class Span:
    """A span is a place in a file. Lines and columns count from 1. `text` is the whole line, if known."""

    file: str
    line: int = 1
    column: int = 1
    length: int = 0
    text: str = ""

    def __str__(self) -> str:
        return f"{self.file}:{self.line}:{self.column}"


@dataclass(frozen=True, slots=True)
class Diagnostic:
    code: str
    message: str
    span: Span
    hint: str = ""
    level: Level = "error"
    related: tuple[tuple[Span, str], ...] = ()

    def __str__(self) -> str:
        return f"{self.span}: {self.level}[{self.code}]: {self.message}"


class InputError(Exception):
    """The input cannot be used. `diagnostics` holds every finding."""

    def __init__(self, diagnostics: Iterable[Diagnostic]) -> None:
        self.diagnostics = tuple(diagnostics)
        super().__init__(self.diagnostics)

    def __str__(self) -> str:
        return "\n".join(map(str, self.diagnostics))

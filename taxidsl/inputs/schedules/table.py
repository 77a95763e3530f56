"""Rows of text, wherever they came from."""

import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from taxidsl.domain.diagnostic import Diagnostic, InputError, Span

_INVISIBLE = dict.fromkeys(map(ord, "\u00ad\u200b\u200e\u200f\u2060\ufeff"))
_DASHES = ("-", "--", "---", "–", "—")
_NOT_AVAILABLE = ("na", "n/a", "n.a.", "n.a", "#n/a", "#na", "<na>", "nan", "nat", "tba", "tbd")
_NULLS = ("null", "(null)", "<null>", "\\n", "nil", "none", "undefined")
_NOTHING = frozenset((*_DASHES, *_NOT_AVAILABLE, *_NULLS))


class Number(str):
    """The text of a workbook's numeric cell. There 0.25 is a quarter of a day, never 00:25."""

    __slots__ = ()


class Number1904(Number):
    """In a workbook that counts its days from 1904, as old ones from a Mac do."""

    __slots__ = ()


@dataclass(frozen=True)
class Row:
    """`text` is the row as a diagnostic shows it, and `starts` finds where each cell begins in that."""

    file: str
    number: int
    cells: list[str]
    text: str
    starts: Callable[[str, list[str]], list[int]]

    def cell(self, index: int) -> str:
        """The cell's tidied text. A placeholder such as `n/a` is empty."""
        text = self.written(index)
        return "" if text.casefold() in _NOTHING else text

    def written(self, index: int) -> str:
        return tidy(self.cells[index]) if index < len(self.cells) else ""

    def span(self, index: int | None = None) -> Span:
        """The place of one cell, or of the row."""
        if index is None:
            return Span(self.file, self.number or 1, 1, len(self.text), self.text)
        start = min(self._starts[index] if index < len(self.cells) else len(self.text), len(self.text))
        length = len(self.cells[index]) if index < len(self.cells) else 0
        return Span(self.file, self.number, start + 1, min(length, len(self.text) - start), self.text)

    @cached_property
    def _starts(self) -> list[int]:
        """Found only when needed, which for too large a schedule is never."""
        return self.starts(self.text, self.cells)

    def filled(self) -> int:
        return sum(1 for cell in self.cells if tidy(cell))


def tidy(text: str) -> str:
    """Without stray spaces, invisible characters, or the `="..."` that protects a cell from Excel."""
    if isinstance(text, Number):
        return text
    if not text.isascii():
        text = unicodedata.normalize("NFC", text).translate(_INVISIBLE)
    if text.startswith('="') and text.endswith('"'):
        text = text[2:-1]
    return " ".join(text.split())


def quoted(text: str) -> str:
    """A cell as a message shows it."""
    return f'"{text}"' if len(text) <= 40 else f'"{text[:40]}…"'


def refusal(code: str, message: str, span: Span, hint: str = "") -> InputError:
    return InputError([Diagnostic(code, message, span, hint)])

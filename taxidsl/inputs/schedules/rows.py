"""This module holds a row of text cells, whichever format it came from."""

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
    """The text of a workbook's numeric cell, in which 0.25 is a quarter of a day and never 00:25."""

    __slots__ = ()


class Number1904(Number):
    """A numeric cell of a workbook that counts its days from 1904, as old ones from a Mac do."""

    __slots__ = ()


@dataclass(frozen=True)
class Row:
    """One row of a table. `text` is how a diagnostic shows it, and `starts` finds its cells in that text.

    In a row that `may_shift`, a separator inside a cell would have pushed the later cells to the right.
    """

    file: str
    number: int
    cells: list[str]
    text: str
    starts: Callable[[str, list[str]], list[int]]
    may_shift: bool = False

    def cell(self, index: int) -> str:
        """Returns the cell's tidied text, or "" for a placeholder such as `n/a`."""
        text = self.written(index)
        return "" if text.casefold() in _NOTHING else text

    def written(self, index: int) -> str:
        return tidy(self.cells[index]) if index < len(self.cells) else ""

    def span(self, index: int | None = None) -> Span:
        """Returns the place in the file of one cell, or of the whole row."""
        if index is None:
            return Span(self.file, self.number or 1, 1, len(self.text), self.text)
        start = min(self._starts[index] if index < len(self.cells) else len(self.text), len(self.text))
        length = len(self.cells[index]) if index < len(self.cells) else 0
        return Span(self.file, self.number, start + 1, min(length, len(self.text) - start), self.text)

    @cached_property
    def _starts(self) -> list[int]:
        """Returns where each cell begins. It is lazy, so that an oversized schedule is refused quickly."""
        return self.starts(self.text, self.cells)

    def filled(self) -> int:
        return sum(1 for cell in self.cells if tidy(cell))


def tidy(text: str) -> str:
    """Returns the text without stray spaces, invisible characters, or Excel's protective `="..."`."""
    if isinstance(text, Number):
        return text
    if not text.isascii():
        text = unicodedata.normalize("NFC", text).translate(_INVISIBLE)
    if text.startswith('="') and text.endswith('"'):
        text = text[2:-1]
    return " ".join(text.split())


def quoted(text: str) -> str:
    """Returns a cell's text in quotes for a message, cut short if it is long."""
    return f'"{text}"' if len(text) <= 40 else f'"{text[:40]}…"'


def refusal(code: str, message: str, span: Span, hint: str = "") -> InputError:
    return InputError([Diagnostic(code, message, span, hint)])

"""Converts between an editor's positions in a text and the language's."""

import re
from bisect import bisect_right
from dataclasses import dataclass
from functools import cached_property

from lsprotocol.types import Position, Range

from taxidsl.domain.diagnostic import Span
from taxidsl.language.syntax.tree import plain

_LINE_END = re.compile(r"\r\n|\r|\n")
_CODECS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}


@dataclass(frozen=True)
class Text:
    """The text of a file, in which an editor counts units of its `encoding`.

    The language counts characters of the `plain` text, in which accents are composed.
    """

    written: str
    encoding: str = "utf-16"

    @cached_property
    def lines(self) -> list[str]:
        return _LINE_END.split(self.written)

    def line(self, number: int) -> str:
        return self.lines[number] if 0 <= number < len(self.lines) else ""

    def before(self, position: Position) -> str:
        """Returns the part of the line that comes before the position, as it is written."""
        line = self.line(position.line)
        ends = range(1, len(line) + 1)
        return line[: bisect_right(ends, position.character, key=lambda end: self.units(line[:end]))]

    def column(self, position: Position) -> int:
        """Returns the column of a position, counted from 1 as in a `Span`."""
        return len(plain(self.before(position))) + 1

    def position(self, line: int, column: int) -> Position:
        """Returns the editor's position for a line and a column that count from 1."""
        written = self.line(line - 1)
        if written.isascii():
            return Position(max(line - 1, 0), max(column - 1, 0))
        ends = range(1, len(written) + 1)
        end = bisect_right(ends, column - 1, key=lambda end: len(plain(written[:end])))
        return Position(line - 1, self.units(written[:end]))

    def range(self, span: Span) -> Range:
        start = self.position(span.line, span.column)
        end = self.position(span.line, span.column + span.length)
        if span.length and (line := self.line(span.line - 1)):
            end = Position(end.line, max(start.character, min(end.character, self.units(line))))
        return Range(start, end)

    @property
    def whole(self) -> Range:
        return Range(Position(0, 0), Position(len(self.lines) - 1, self.units(self.lines[-1])))

    def edited(self, where: Range, new: str) -> "Text":
        start, end = self._offset(where.start), self._offset(where.end)
        return Text(self.written[:start] + new + self.written[max(start, end) :], self.encoding)

    def units(self, text: str) -> int:
        """Returns the length of a text as the editor counts it."""
        codec, size = _CODECS[self.encoding]
        return len(text.encode(codec, "surrogatepass")) // size

    def _offset(self, position: Position) -> int:
        starts = [0, *(end.end() for end in _LINE_END.finditer(self.written))]
        if position.line >= len(starts):
            return len(self.written)
        return starts[position.line] + len(self.before(position))

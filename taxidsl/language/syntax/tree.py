"""The syntax tree holds what a file says, before any name or unit is looked up."""

import re
import unicodedata
from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from pathlib import Path
from typing import Any, NamedTuple

from taxidsl.domain.diagnostic import Span

FLIGHT_KINDS = ("departure", "arrival", "tow")
SORTS = {"stand": "node", **dict.fromkeys(FLIGHT_KINDS, "flight")}
"""These keywords define names of a wider sort. Any other keyword is a sort of its own."""

_ODD_SPACE = re.compile("[\xa0\u2000-\u200a\u202f\u205f\u3000]")
_PILE = re.compile(r"[^\x00-\x7f\w]{200}")

Parts = list[Any]


def plain(text: str) -> str:
    """Returns the text with ordinary spaces, no zero-width ones, and composed accents."""
    if text.isascii():
        return text
    text = _ODD_SPACE.sub(" ", text).replace("\u200b", "").replace("\ufeff", "")
    # Composing takes quadratic time in a pile of accents, which no real word has.
    lines = text.split("\n")
    return "\n".join(s if s.isascii() or _PILE.search(s) else unicodedata.normalize("NFC", s) for s in lines)


def unquoted(name: str) -> str:
    return name[1:-1].replace('""', '"') if name[0] == '"' else name


class Source:
    """The text of one file, ending in a line end."""

    def __init__(self, name: str, text: str) -> None:
        self.name = name
        self.text = plain(text).replace("\r\n", "\n").replace("\r", "\n").removesuffix("\n") + "\n"

    @cached_property
    def _lines(self) -> tuple[list[str], list[int]]:
        lines = self.text.split("\n")[:-1]
        return lines, list(accumulate((len(line) + 1 for line in lines[:-1]), initial=0))

    def span(self, start: int, length: int = 0) -> Span:
        lines, starts = self._lines
        row = bisect_right(starts, start) - 1
        return Span(self.name, row + 1, start - starts[row] + 1, length, lines[row])


@dataclass(slots=True)
class Word:
    """A token, whose `type` is its terminal in the grammar. Freezing it would slow parsing by a tenth."""

    type: str
    written: str
    start: int
    source: Source

    @property
    def text(self) -> str:
        """Returns the token without its quotes."""
        return unquoted(self.written)

    @property
    def span(self) -> Span:
        return self.source.span(self.start, len(self.written))


class Pair(NamedTuple):
    """Two coordinates, such as `(0 m, 100 m)`."""

    first: Word
    second: Word


class Several(NamedTuple):
    """A count and a name, such as `2 x 8CM051`."""

    times: Word
    name: Word


class NameList(NamedTuple):
    """A list of names, such as `[a, b]`."""

    words: tuple[Word, ...]


class Points(NamedTuple):
    """A list of points, such as `[(0 m, 0 m), (9 m, 0 m)]`."""

    pairs: tuple[Pair, ...]


Value = Word | Pair | Several | NameList | Points


class KeyValue(NamedTuple):
    key: Word
    value: Value


class Section(NamedTuple):
    """A nested block, such as `at 7 % { ... }` or `tug { ... }`."""

    key: Word
    label: Word | None
    block: "Block"


Block = tuple[KeyValue | Section, ...]


class Clause(NamedTuple):
    """A keyword with its value, such as `ready 6:05` or `using tow`. `cancelled` is its own value."""

    key: Word
    value: Word


class Statement(NamedTuple):
    """One statement of any kind, with the parts that its kind has.

    `words` are those after its name: a taxiway's nodes and arrows, a flight's type and two ends, a closure's
    times, an event's time, the codes after `allow`, a node's coordinates, or a rule's form without the words
    that only join it up. A rule's other parts are `details`. A `remove` has the sort as its name.

    `inner` holds a scenario's statements, or an event's closure. `runs` has each value of a scenario's sweep,
    with the scenario as it reads with that value.
    """

    keyword: Word
    name: Word | None = None
    words: tuple[Word, ...] = ()
    block: Block = ()
    details: tuple[Clause, ...] = ()
    inner: tuple["Statement", ...] = ()
    runs: tuple[tuple[Word, "Statement"], ...] = ()

    @property
    def title(self) -> Word:
        """Returns the statement's name, or its keyword if it has no name."""
        return self.name or self.keyword


class Broken(NamedTuple):
    """A statement with a syntax error. `names` are those that it may have meant to define."""

    keyword: str
    names: tuple[str, ...]
    has_arrow: bool


def beside(name: Word) -> Path:
    """Returns the path that a statement names, which is relative to the statement's own file."""
    return Path(name.source.name).parent / name.text.replace("\\", "/")


def having(statements: Iterable[Statement], *keywords: str) -> list[Statement]:
    """Returns the statements that begin with one of these keywords."""
    return [statement for statement in statements if statement.keyword.written in keywords]


class Builder:
    """Builds the tree. The parser calls the method that is named after each rule of the grammar."""

    def start(self, parts: list[Statement]) -> Statement:
        return parts[0]

    def definition(self, parts: Parts) -> Statement:
        keyword, name, block = parts
        return Statement(keyword, name, block=block or ())

    airport = schedule = definition

    def include(self, parts: list[Word]) -> Statement:
        return Statement(parts[0], parts[1])

    def allow(self, parts: list[Word]) -> Statement:
        return Statement(parts[0], words=tuple(parts[1:]))

    def place(self, parts: Parts) -> Statement:
        keyword, name, words, block = parts
        return Statement(keyword, name, words, block or ())

    taxiway = place

    def setting(self, parts: Parts) -> Statement:
        return Statement(parts[0], block=parts[1])

    def flight(self, parts: Parts) -> Statement:
        return Statement(parts[0], parts[1], tuple(parts[2:5]), details=tuple(parts[5:]))

    def closure(self, parts: Parts) -> Statement:
        return Statement(parts[0], parts[1], tuple(filter(None, parts[2:])))

    def event(self, parts: Parts) -> Statement:
        return Statement(parts[0], parts[2], (parts[1],), details=tuple(parts[3:]))

    def closing(self, parts: Parts) -> Statement:
        return Statement(parts[0], words=(parts[1],), inner=(parts[2],))

    def scenario(self, parts: Parts) -> Statement:
        return Statement(parts[0], parts[1], inner=tuple(parts[2:]))

    def removal(self, parts: Parts) -> Statement:
        keyword, sort, first, *more = parts
        words = first.words if isinstance(first, NameList) else (first, *more)
        return Statement(keyword, sort, first if type(first) is tuple else words)

    def rule(self, parts: Parts) -> Statement:
        return Statement(parts[0], parts[1], parts[2], details=sum(parts[3:], ()))

    def form(self, parts: Parts) -> tuple[Word, ...]:
        given = (part for part in parts if part is not None)
        return tuple(
            word for part in given for word in (part.words if isinstance(part, NameList) else [part])
        )

    def clause(self, parts: list[Word]) -> tuple[Clause, ...]:
        """Returns a detail for each value, so `from 6:00 to 7:00` gives two with one key."""
        return tuple(Clause(parts[0], value) for value in parts[1:])

    def detail(self, parts: list[Word]) -> Clause:
        return Clause(parts[0], parts[-1])

    cancelled = detail

    def block(self, parts: Parts) -> tuple[Any, ...]:
        return tuple(parts)

    chain = block

    def entry(self, parts: Parts) -> KeyValue:
        return KeyValue(*parts)

    def section(self, parts: Parts) -> Section:
        return Section(*parts)

    def point(self, parts: list[Word]) -> Pair:
        return Pair(*parts)

    def points(self, parts: list[Pair]) -> Points:
        return Points(tuple(parts))

    def names(self, parts: list[Word]) -> NameList:
        return NameList(tuple(parts))

    def several(self, parts: list[Word]) -> Several:
        return Several(*parts)

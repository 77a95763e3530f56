"""Reads a sweep such as `sweep [1, 10, 200]`, which stands for one token of a scenario."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from taxidsl.domain.diagnostic import Diagnostic
from taxidsl.language.syntax.tree import Source, Word

_START = re.compile(r"[ \t]*(sweep)[ \t]*(\[)")
_MARK = re.compile(r"[ \t]*(?:(?P<COMMA>,)|(?P<RSQB>\])|(?P<_NL>(?:[ \t]*(?:#[^\n]*)?\n)+))")
VALUE_TOKENS = ("NAME", "QUANTITY", "TIME", "COUNT", "AMOUNT", "FACTOR")
_LIST = (*VALUE_TOKENS, "COMMA", "_NL", "LSQB")


class SweepError(Exception):
    def __init__(self, message: str, word: Word, hint: str) -> None:
        self.diagnostic, self.position = Diagnostic("bad-sweep", message, word.span, hint), word.start


@dataclass
class Sweep:
    """The sweep of one statement. `turn` says which of the `values` the parser is to take."""

    turn: int = 0
    values: list[Word] = field(default_factory=list)

    def read(self, source: Source, position: int, scanner: re.Pattern[str]) -> list[Word]:
        """Returns the tokens of the sweep that begins here, if any. `scanner` matches its values."""
        start = _START.match(source.text, position)
        if start is None:
            return []
        words = [Word("SWEEP", start[1], start.start(1), source), Word("LSQB", "[", start.start(2), source)]
        if self.values:
            raise SweepError("a scenario has one sweep at most", words[0], "give each a scenario of its own")
        while words[-1].type != "RSQB":
            words.append(_next(words, scanner))
        self.values = [word for word in words if word.type in VALUE_TOKENS]
        if not self.values:
            raise SweepError("this sweep has no values", words[0], "for example: sweep [1, 10, 200]")
        first: dict[str, Word] = {}
        for value in self.values:
            if first.setdefault(value.text, value) is not value:
                raise SweepError("this value is in the sweep twice", value, "")
        return words


def _next(words: list[Word], scanner: re.Pattern[str]) -> Word:
    last = words[-1]
    source, position = last.source, last.start + len(last.written)
    after_value = last.type in VALUE_TOKENS
    match = _MARK.match(source.text, position) or scanner.match(source.text, position)
    if match and match.lastgroup in ("RSQB", "_NL", *(("COMMA",) if after_value else VALUE_TOKENS)):
        kind = str(match.lastgroup)
        return Word(kind, match[kind], match.start(kind), source)
    if position == len(source.text):
        raise SweepError("this `[` is never closed", words[1], "add `]`")
    while source.text[position] in " \t":
        position += 1
    where = Word("", source.text[position], position, source)
    hint = "each value is written in full, as in `sweep [30 s, 1 min]` or `sweep [1 x, 5 x]`"
    if after_value:
        raise SweepError("expected `,` or `]` after a value of the sweep", where, hint)
    raise SweepError("expected a quantity, a time or a name that fits where the sweep stands", where, hint)


def sweep_around(words: Sequence[Word], i: int) -> int:
    """Returns the index of the `sweep` that has the word at `i` as a value, or else `i`."""
    start = i
    while start and words[start].type in _LIST and words[0].type == "SCENARIO":
        start -= 1
    return start if words[start].type == "SWEEP" else i

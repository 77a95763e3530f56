"""Spaces and indents a file in one way. Line breaks, comments, order and units stay as they were written."""

import re
from dataclasses import dataclass, field

from taxidsl.domain.diagnostic import InputError
from taxidsl.language.diagnostics.findings import Findings
from taxidsl.language.keys import AREA, GROUP
from taxidsl.language.resolve.values import QUANTITY
from taxidsl.language.syntax.errors import head_of
from taxidsl.language.syntax.parser import parse
from taxidsl.language.syntax.sweep import sweep_around
from taxidsl.language.syntax.tree import Source, Word
from taxidsl.language.units import unit_named

_NO_SPACE_BEFORE = ("COMMA", "COLON", "RPAR", "RSQB")
_NO_SPACE_AFTER = ("LPAR", "LSQB")
_OF_NAMES = ("FLIGHTS", "PIER", "CONFIGURATION")
_BEFORE_NAMES = ("mode", "for", "engines", "end", "nodes", "entries", "exits", "aliases", *GROUP, *AREA)


def formatted(text: str, name: str = "airport.tx") -> str:
    """Returns the text formatted. Raises `InputError` if it has a syntax error."""
    source, findings = Source(name, text), Findings()
    statements = [words for _, words in parse(source, findings)]
    if findings.errors:
        raise InputError(findings.sorted())
    page = _Page()
    page.add_comments(source.text[: statements[0][0].start] if statements else source.text)
    for words in statements:
        page.add_statement(words)
    return "".join(f"{line}\n" for line in page.lines).removesuffix("\n" if page.lines[-1:] == [""] else "")


@dataclass
class _Page:
    lines: list[str] = field(default_factory=list)
    line: str = ""
    depth: int = 0

    def add_statement(self, words: list[Word]) -> None:
        for i, word in enumerate(words):
            if word.type == "_NL":
                self._end_line(word.written)
            elif word.type != "COMMA" or words[i + 1].type not in ("_NL", "RBRACE", "RSQB"):
                self._add(word.type, _spelt(words, i), words[i - 1].type)

    def _add(self, kind: str, text: str, previous: str) -> None:
        self.depth -= kind in ("RBRACE", "RSQB")
        is_empty_block = (previous, text) == ("_OPEN", "}")
        if not self.line:
            self.line = "  " * self.depth
        elif not (kind in _NO_SPACE_BEFORE or previous in _NO_SPACE_AFTER or is_empty_block):
            self.line += " "
        self.line += text
        self.depth += kind in ("_OPEN", "LSQB")

    def _end_line(self, written: str) -> None:
        remark, _, rest = written.partition("\n")
        self.lines.append(f"{self.line}  {remark}".rstrip())
        self.line = ""
        self.add_comments(rest)

    def add_comments(self, text: str) -> None:
        """Adds whole lines of comment, with at most one blank line in a row."""
        for line in text.split("\n")[:-1]:
            if line.strip():
                self.lines.append("  " * self.depth + line.strip())
            elif self.lines and self.lines[-1]:
                self.lines.append("")


def _spelt(words: list[Word], i: int) -> str:
    """Returns the word at `i` as it is to be written, with one space between a number and its unit."""
    word = words[i]
    if word.type == "COUNT":
        return re.sub(r"\D+", " x", word.written)
    if word.type == "FACTOR":
        return f"{word.written[:-1].rstrip()} x"
    match = QUANTITY.match(word.written) if word.type in ("QUANTITY", "AMOUNT") else None
    if match is None or not match[2]:
        return word.written.strip()
    number, unit = match.groups()
    # `12m` can also be the name of a stand or a mode, which a space would split.
    start = sweep_around(words, i)
    key = words[start - 1 - (words[start - 1].type == "COLON")].text
    may_be_name = (head_of(words, i).type in _OF_NAMES or key in _BEFORE_NAMES) and unit != "%"
    in_point = words[i - 1].type == "LPAR" or words[i + 1].type == "RPAR"
    spaced = word.written[len(number)] in " \t" or in_point or (unit_named(unit) and not may_be_name)
    return f"{number} {unit}" if spaced and not unit.startswith("°") else word.written

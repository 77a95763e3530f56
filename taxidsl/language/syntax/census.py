"""Counts what the input holds before any of it is parsed, so that too large an input is refused at once."""

import os
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path

from taxidsl.domain import limits
from taxidsl.domain.diagnostic import InputError
from taxidsl.files.source import read_text
from taxidsl.language.diagnostics.findings import Findings
from taxidsl.language.syntax.parser import parse
from taxidsl.language.syntax.tree import Source, Statement, beside

_STATEMENT = re.compile(
    r"^[ \t]*(?:(?P<nodes>node|stand)|(?P<flights>departure|arrival|tow)|(?P<scenarios>scenario))"
    r"[ \t]+[^\s:{]",
    re.MULTILINE,
)
_INCLUDE = re.compile(r'^[ \t]*include[ \t"].*\n?', re.MULTILINE)
_UP_TO_AN_ARROW = re.compile(r'(?:[^#"-]++|#[^\n]*+|"[^"\n]*+"?|-(?!>))*+->')


class Census:
    """Refuses an input that is past a limit. Any other fault is left for the reading to report."""

    def __init__(self, findings: Findings) -> None:
        self._findings = findings
        self._counts: Counter[str] = Counter()
        self._files: set[str] = set()

    def take(self, source: Source, depth: int = 0) -> None:
        """Counts what a file and its includes hold, and raises `InputError` past a limit."""
        if (real := os.path.realpath(source.name)) in self._files:
            return
        self._files.add(real)
        self._count(source)
        for path in _included_by(source):
            if depth >= limits.INCLUDE_DEPTH or len(self._files) >= limits.FILES:
                return
            if os.path.realpath(path) not in self._files and (text := _text_of(path)) is not None:
                self.take(Source(str(path), text), depth + 1)

    def _count(self, source: Source) -> None:
        counts, refuse = self._counts, self._findings.refuse
        counts["characters"] += len(source.text) - 1
        if counts["characters"] > limits.FILE_BYTES:
            message = f"with its includes, the input is larger than the limit of {limits.FILE_BYTES >> 20} MB"
            refuse(message, source.span(0))
        most = {"nodes": limits.NODES, "flights": limits.FLIGHTS, "scenarios": limits.SCENARIOS}
        for match in _STATEMENT.finditer(source.text):
            sort = str(match.lastgroup)
            counts[sort] += 1
            if counts[sort] > most[sort]:
                self._findings.too_many(sort, most[sort], source.span(match.start()))
        position = 0
        while arrow := _UP_TO_AN_ARROW.match(source.text, position):
            position = arrow.end()
            counts["segments"] += 1
            if counts["segments"] > limits.SEGMENTS:
                message = f"the airport has more than {limits.SEGMENTS:,} segments"
                refuse(message, source.span(position - 2, 2))


def _included_by(source: Source) -> Iterator[Path]:
    for line in islice(_INCLUDE.finditer(source.text), limits.FILES):
        for statement, _ in parse(Source(source.name, line[0]), Findings()):
            if isinstance(statement, Statement) and "\0" not in statement.title.text:
                yield beside(statement.title)


def _text_of(path: Path) -> str | None:
    with suppress(InputError, OSError):
        if path.is_file():  # a pipe can be read only once
            return read_text(path)
    return None

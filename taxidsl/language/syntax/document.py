"""Reads a file and all that it includes into one list of statements."""

import os
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from taxidsl.domain import limits
from taxidsl.domain.diagnostic import InputError, Span
from taxidsl.files.source import decode, encoding_of, read_bytes
from taxidsl.language.diagnostics.findings import Findings
from taxidsl.language.syntax.census import Census
from taxidsl.language.syntax.parser import Parsed, parse
from taxidsl.language.syntax.tree import SORTS, Broken, Source, Statement, Word, beside

_NOT_ASCII = re.compile(r"^[^#\n]*?[^\x00-\x7f]", re.MULTILINE)


def _real(name: Word) -> str:
    return os.path.realpath(beside(name)) if "\0" not in name.text else ""


class Shelf:
    """Supplies a document's files. An editor's shelf has unsaved text, and remembers what it parsed."""

    def unsaved(self, path: Path) -> str | None:
        return None

    def source(self, path: Path, text: str) -> Source:
        return Source(str(path), text)

    def parse(self, source: Source, findings: Findings) -> Iterable[Parsed]:
        return parse(source, findings)


@dataclass
class Document:
    """The statements of a file and its includes. `files` has each file once, by its real path."""

    findings: Findings
    statements: list[Statement] = field(default_factory=list)
    files: dict[str, Source] = field(default_factory=dict)
    shelf: Shelf = field(default_factory=Shelf)
    _open: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self._census = Census(self.findings)

    def text_at(self, path: Path, at: Span | None = None) -> str:
        """Returns a file's text, and warns where a name depends on a code page that had to be guessed."""
        if (unsaved := self.shelf.unsaved(path)) is not None:
            return unsaved
        data = read_bytes(path, at)
        text, encoding = decode(data, str(path)), encoding_of(data)
        if not encoding.startswith(("utf", "cp1252")) and (match := _NOT_ASCII.search(text)):
            message = f"the file is not UTF-8, and was read as {encoding}"
            where = Source(str(path), text).span(match.end() - 1, 1)
            hint = "if names look wrong, save it as UTF-8"
            self.findings.warn("guessed-encoding", message, where, hint)
        return text

    def read(self, path: Path, text: str) -> None:
        """Parses a file's text, and adds its statements and those of the files that it includes."""
        source, real = self.shelf.source(path, text), os.path.realpath(path)
        self.files[real] = source
        self._census.take(source)
        self._open.append(real)
        for statement, _ in self.shelf.parse(source, self.findings):
            if isinstance(statement, Broken):
                self._excuse(statement)
            elif statement.keyword.written == "include":
                self._include(statement.title)
            else:
                self.statements.append(statement)
        self._open.pop()

    def inside(self, scenario: Statement, findings: Findings) -> list[Statement]:
        """Returns a scenario's statements, with those of each file that only the scenario includes."""
        inner = Document(findings, files=dict(self.files), shelf=self.shelf)
        inner._census = self._census
        for statement in scenario.inner:
            if statement.keyword.written != "include":
                inner.statements.append(statement)
                continue
            # The scenario's own file is open only to itself: a file that it includes may include that back.
            own = os.path.realpath(statement.keyword.source.name)
            inner._open = [own] if _real(statement.title) == own else []
            inner._include(statement.title)
        return inner.statements

    def _include(self, name: Word) -> None:
        path, real = beside(name), _real(name)
        if real in self._open:
            ring = [Path(file).name for file in (*self._open[self._open.index(real) :], real)]
            self.findings.error("circular-include", f"{path} includes itself", name, " -> ".join(ring))
        elif len(self._open) > limits.INCLUDE_DEPTH:
            self.findings.refuse(f"includes are nested more than {limits.INCLUDE_DEPTH} deep", name)
        elif real not in self.files:
            if len(self.files) >= limits.FILES:
                self.findings.refuse(f"the input has more than {limits.FILES:,} files", name)
            try:
                text = self.text_at(path, name.span)
            except InputError as error:
                self.findings.file_missing = True
                self.findings.add(error.diagnostics[0])
            else:
                self.read(path, text)

    def _excuse(self, broken: Broken) -> None:
        """Notes what a broken statement was meant to define, so that its uses are not reported too."""
        findings = self.findings
        for name in broken.names:
            for meant in {name, *name.split("/")} if broken.keyword in ("runway", "") else (name,):
                findings.broken(SORTS.get(broken.keyword, broken.keyword), meant)
        findings.file_missing |= broken.keyword == "include"
        findings.layout_broken |= broken.keyword == "taxiway" or broken.has_arrow
        findings.flights_missing |= broken.keyword == "flights"
        if broken.keyword == "airport":
            findings.broken("origin", "")

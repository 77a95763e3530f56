"""Gives the files as the editor sees them: its unsaved text, or else what is on disk."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from taxidsl.apps.editor.positions import Text
from taxidsl.apps.editor.roles import Mention, mentions_in
from taxidsl.domain.diagnostic import Diagnostic, InputError
from taxidsl.files.source import read_text
from taxidsl.language.diagnostics.findings import Findings
from taxidsl.language.syntax.document import Shelf
from taxidsl.language.syntax.parser import Parsed, parse
from taxidsl.language.syntax.tree import Source

_MOST_VERSIONS = 50
"""A statement that is kept holds on to its version's text, so after this many all is parsed anew."""


def real(path: Path | str) -> Path:
    """Returns the one path by which a file is known here, with links followed."""
    return Path(path) if "\0" in str(path) else Path(os.path.realpath(path))


@dataclass(eq=False)
class File:
    """One version of a file, which is parsed at most once."""

    text: str
    source: Source
    earlier: Sequence[Parsed] = ()
    version: int = 0

    def after_edit(self, text: str) -> "File":
        version = (self.version + 1) % _MOST_VERSIONS
        known = self.statements if "_read" in vars(self) else self.earlier
        return File(text, Source(self.source.name, text), known if version else (), version)

    @cached_property
    def _read(self) -> tuple[list[Parsed], list[Diagnostic]]:
        findings, statements = Findings(), list[Parsed]()
        try:
            statements.extend(parse(self.source, findings, self.earlier))
        except InputError as refusal:
            return statements, list(refusal.diagnostics)
        return statements, findings.sorted()

    @property
    def statements(self) -> list[Parsed]:
        return self._read[0]

    @property
    def mistakes(self) -> list[Diagnostic]:
        return self._read[1]

    @cached_property
    def mentions(self) -> list[Mention]:
        return [mention for _, words in self.statements for mention in mentions_in(words)]


@dataclass
class Files(Shelf):
    """Supplies the text and the statements of any file. `open` has those that the editor shows."""

    encoding: str = "utf-16"
    open: dict[Path, Text] = field(default_factory=dict)
    _known: dict[str, File] = field(default_factory=dict)

    def frozen(self) -> "Files":
        """Returns a copy that later edits do not disturb, for another thread. Parsed files are shared."""
        return replace(self, open=dict(self.open))

    def text(self, path: Path) -> Text:
        """Returns a file's text, which is empty if the file cannot be read."""
        if path in self.open:
            return self.open[path]
        try:
            return Text(read_text(path) if path.is_file() else "", self.encoding)
        except (InputError, OSError, ValueError):
            return Text("", self.encoding)

    def file(self, path: Path) -> File:
        return self._version(path, self.text(path).written)

    def unsaved(self, path: Path) -> str | None:
        text = self.open.get(real(path))
        return None if text is None else text.written

    def source(self, path: Path, text: str) -> Source:
        return self._version(path, text).source

    def parse(self, source: Source, findings: Findings) -> Iterable[Parsed]:
        file = self._known[source.name]
        if file.source is not source:  # another thread has since read a newer version
            return parse(source, findings)
        for mistake in file.mistakes:
            findings.add(mistake)
        return file.statements

    def _version(self, path: Path, text: str) -> File:
        file = self._known.get(str(path))
        if file is None:
            file = self._known[str(path)] = File(text, Source(str(path), text))
        elif file.text != text:
            file = self._known[str(path)] = file.after_edit(text)
        return file

"""This module splits a file in the GM benchmark format into sections of rows with named fields."""

import re
from collections import defaultdict
from collections.abc import Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass
from pathlib import Path

from taxidsl.inputs.import_notes import plain
from taxidsl.inputs.source_files import opening, parsing, text_of, wrong_format


@dataclass(frozen=True, slots=True)
class GmRow:
    path: Path
    line: int
    fields: Mapping[str, str]

    def get(self, *names: str) -> str:
        return next((self.fields[name] for name in names if self.fields.get(name)), "")

    def __getitem__(self, name: str) -> str:
        if not self.fields.get(name):
            raise ValueError(f"it has no {name}")
        return self.fields[name]

    def read(self) -> AbstractContextManager[None]:
        """Returns a context in which a ValueError becomes an InputError at this row."""
        return parsing(self.path, "this row", self.line)


@dataclass(frozen=True, slots=True)
class Sections:
    """A file's rows by section. `notice` holds its opening comments, and it is `closed` if it has `%END`."""

    notice: tuple[str, ...]
    rows: Mapping[str, list[GmRow]]
    closed: bool


def read_sections(path: Path) -> Sections:
    if not re.search(r"%SECTION%|\A\s*%", opening(path)):
        raise wrong_format(path, "a GM benchmark file")
    rows: dict[str, list[GmRow]] = defaultdict(list)
    notice: list[str] = []
    names: list[str] = []
    section, closed = "", False
    for number, line in enumerate(map(str.strip, text_of(path).splitlines()), 1):
        if line.startswith("%SECTION%"):
            section, names = "".join(_values(line)[1:2]).lower(), []
        elif line.startswith("%FIELDS%"):
            names = [name.lower() for name in _values(line)[1:]]
        elif closed := line.startswith("%END"):
            break
        elif line.startswith("%"):
            notice += [] if section else [plain(line.strip("% "), 300)]
        elif section and line.strip(";"):
            values = _values(line.removeprefix(";"))
            if values[:1] == names[:1]:  # a second header, which corrects the first
                names = [name.lower() for name in values]
            else:
                rows[section].append(GmRow(path, number, _fields(names, values)))
    if not section:
        raise wrong_format(path, "a GM benchmark file")
    return Sections(tuple(filter(None, notice)), rows, closed)


def _values(line: str) -> list[str]:
    """Returns the values between a line's semicolons. A semicolon inside a [list] does not split it."""
    line = re.sub(r"\[[^\[\]]*\]", lambda listed: listed[0].replace(";", ","), line)
    return [value.strip().strip("'\"") for value in line.removesuffix(";").split(";")]


def _fields(names: list[str], values: list[str]) -> dict[str, str]:
    if len(names) > len(values):  # a header that has a name twice means the later one
        names = [name for index, name in enumerate(names) if name not in names[index + 1 :]]
    return dict(zip(names, values, strict=False))

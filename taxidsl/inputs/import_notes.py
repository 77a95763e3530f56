"""This module records what an import repaired, assumed and left out, for the summary that the user reads."""

import textwrap
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

_LISTED = 8
_WIDTH = 106


@dataclass(frozen=True, slots=True)
class Imported:
    """The `text` of an imported .tx file, and a `summary` for the terminal with long lists cut short."""

    text: str
    summary: str


@dataclass(slots=True)
class Topic:
    """The notes under one heading of the summary. Each is a text, with the names that it is about."""

    title: str
    notes: list[tuple[str, list[str]]] = field(default_factory=list)

    def say(self, text: str) -> None:
        self.notes.append((text, []))

    def count(self, what: str, number: int) -> None:
        """Notes how many there are of something, unless there are none."""
        if number:
            self.say(f"{what}: {number:,}")

    def name(self, what: str, names: Collection[str]) -> None:
        """Notes how many there are of something and lists their names, unless there are none."""
        if names:
            shown = dict.fromkeys(plain(name) or "unnamed" for name in names)
            self.notes.append((f"{what}: {len(names):,}", list(shown)))


class Notes:
    """What an import has to tell the user, under the four headings of its summary."""

    def __init__(self) -> None:
        self.result = Topic("Result")
        self.repaired = Topic("Repaired")
        self.assumed = Topic("Assumed")
        self.left_out = Topic("Left out")

    def summary(self) -> str:
        """Returns the notes for a terminal, with long lists of names cut short."""
        return "\n".join(self._lines(_LISTED))

    def header(self, path: Path, credit: Sequence[str]) -> Iterator[str]:
        """Yields the opening comment of the imported file: its source, the credit and the notes in full."""
        for line in (f"Imported by taxidsl from {plain(path.name, 200)}.", *credit, "", *self._lines(None)):
            indent = "    " if line.startswith(" ") else ""
            yield from textwrap.wrap(line, _WIDTH, subsequent_indent=indent, break_on_hyphens=False) or [""]

    def _lines(self, most_names: int | None) -> Iterator[str]:
        for topic in (self.result, self.repaired, self.assumed, self.left_out):
            if topic.notes:
                yield f"{topic.title}:"
            for text, names in topic.notes:
                shown = names[:most_names]
                more = f" and {len(names) - len(shown)} more" if shown != names else ""
                yield f"  {text} ({', '.join(shown)}{more})" if names else f"  {text}"


def plain(text: str, longest: int = 60) -> str:
    """Returns a source's text on one line, without anything that could steer a terminal or end a comment."""
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())[:longest].rstrip()

"""The record of what an import repaired, assumed and left out."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field

_LISTED = 8


@dataclass(frozen=True, slots=True)
class Note:
    text: str
    names: tuple[str, ...] = ()

    def line(self, *, brief: bool) -> str:
        if not self.names:
            return self.text
        shown = self.names[:_LISTED] if brief else self.names
        rest = len(self.names) - len(shown)
        return f"{self.text} ({', '.join(shown)}{f' and {rest} more' if rest else ''})"


@dataclass(slots=True)
class Topic:
    title: str
    notes: list[Note] = field(default_factory=list)

    def say(self, text: str) -> None:
        self.notes.append(Note(text))

    def count(self, what: str, number: int) -> None:
        if number:
            self.say(f"{what}: {number:,}")

    def name(self, what: str, names: Collection[str]) -> None:
        if names:
            shown = dict.fromkeys(plain(name) or "unnamed" for name in names)
            self.notes.append(Note(f"{what}: {len(names):,}", tuple(shown)))


class Notes:
    def __init__(self) -> None:
        self.result = Topic("Result")
        self.repaired = Topic("Repaired")
        self.assumed = Topic("Assumed")
        self.left_out = Topic("Left out")

    def summary(self) -> str:
        return "\n".join(self.lines(brief=True))

    def lines(self, *, brief: bool) -> Iterable[str]:
        """The summary. A `brief` one cuts long lists of names short."""
        for topic in (self.result, self.repaired, self.assumed, self.left_out):
            if topic.notes:
                yield f"{topic.title}:"
                yield from (f"  {note.line(brief=brief)}" for note in topic.notes)


def plain(text: str, longest: int = 60) -> str:
    """A source's text on one line, without anything that could steer a terminal or end a comment."""
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())[:longest].rstrip()

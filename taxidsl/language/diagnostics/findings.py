"""Collects the diagnostics of one reading."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from copy import copy
from dataclasses import replace
from difflib import get_close_matches
from typing import TypeVar

from taxidsl.domain import limits
from taxidsl.domain.diagnostic import Diagnostic, InputError, Span
from taxidsl.domain.scenario import Swept
from taxidsl.domain.text import brief
from taxidsl.language.syntax.tree import Word

Named = TypeVar("Named")

_COMPARISONS = 100_000
"""At most this many names are compared for hints, or many mistakes would take quadratic time."""

_USES_SHOWN = 3
_NAMED_ALIKE = ("runway", "taxiway", "area")
"""A flight's end may be a node or a runway, a closure's a taxiway or a runway, and a rule's place an area."""


class Findings:
    """Collects the diagnostics of one reading, and keeps one mistake from being reported many times."""

    def __init__(self) -> None:
        self._found: dict[Diagnostic, None] = {}
        self._comparisons_left = _COMPARISONS
        self._hints: dict[tuple[str, str], str] = {}
        self._broken: set[tuple[str, str]] = set()
        self._removed: dict[tuple[str, str], tuple[Word, str]] = {}
        self._dangling: dict[tuple[Span, str], dict[Span, None]] = {}
        self.errors = 0
        self.file_missing = False
        self.flights_missing = False
        self.layout_broken = False

    def add(self, diagnostic: Diagnostic) -> None:
        self.errors += diagnostic.level == "error"
        self._found[diagnostic] = None
        if len(self._found) > limits.FINDINGS:
            self.refuse(f"reading stopped after {limits.FINDINGS:,} findings", diagnostic.span)

    def error(self, code: str, message: str, where: Word | Span, hint: str = "") -> None:
        self.add(Diagnostic(code, message, _span(where), hint))

    def warn(self, code: str, message: str, where: Word | Span, hint: str) -> None:
        self.add(Diagnostic(code, message, _span(where), hint, "warning"))

    def twice(self, code: str, message: str, second: Word | Span, first: Word | Span) -> None:
        """Reports something that is given a second time, and points to the first."""
        self.add(Diagnostic(code, message, _span(second), related=((_span(first), "the first is here"),)))

    def refuse(self, message: str, where: Word | Span) -> None:
        """Stops the reading with `InputError`, because the input is past a limit."""
        raise InputError([*self.sorted(), Diagnostic("too-large", message, _span(where))])

    def too_many(self, things: str, most: int, where: Word | Span) -> None:
        self.refuse(f"there are more than {most:,} {things}", where)

    def broken(self, sort: str, name: str) -> None:
        """Notes a definition whose mistake has been reported. The sort "" stands for any."""
        self._broken.add((sort, name))

    def removed(self, sort: str, name: str, by: Word, why: str) -> None:
        """Notes what a scenario has taken away, so that all of its uses make one error at the `remove`."""
        self._removed[sort, name] = by, why

    def drop_advice(self, codes: Collection[str] | None) -> None:
        """Forgets the warnings and notes that have these codes, or all of them for `None`."""
        self._found = {
            found: None
            for found in self._found
            if found.level == "error" or (codes is not None and found.code not in codes)
        }

    def branch(self) -> "Findings":
        """Returns an empty collection for one scenario, which knows the file's broken definitions."""
        branch = copy(self)
        branch._found, branch._hints, branch._removed, branch._dangling = {}, {}, {}, {}
        branch._broken = set(self._broken)
        return branch

    def close(self, branch: "Findings") -> list[Diagnostic]:
        """Returns all that a scenario's `branch` found, and takes back what is left of the work for hints."""
        self._comparisons_left = branch._comparisons_left
        return [*branch._found, *branch._still_used()]

    def _still_used(self) -> Iterator[Diagnostic]:
        for (span, why), uses in self._dangling.items():
            times = f"is still named {len(uses):,} times" if len(uses) > 1 else "is still named"
            related = tuple((use, "it is named here") for use in list(uses)[:_USES_SHOWN])
            hint = "remove what names it as well, or state that anew in the scenario"
            yield Diagnostic("still-used", f"{why}, but {times}", span, hint, related=related)

    def excused(self, sort: str, name: str) -> bool:
        """Says whether an earlier mistake explains why a name is not known."""
        if self.file_missing or (sort == "flight" and self.flights_missing):
            return True
        return (sort, name) in self._broken or ("", name) in self._broken

    def unknown(
        self, sort: str, name: str, where: Word | Span, known: Collection[str], hint: str = ""
    ) -> None:
        """Reports a name that is not among `known`, unless an earlier mistake explains that."""
        if self.excused(sort, name):
            return
        sorts = (sort,) if sort == "flight" else (sort, *_NAMED_ALIKE)
        if removal := next(filter(None, (self._removed.get((each, name)) for each in sorts)), None):
            self._dangling.setdefault((removal[0].span, removal[1]), {})[_span(where)] = None
            self.errors += 1
            return
        if (sort, name) not in self._hints:
            self._hints[sort, name] = self.suggest(name, known)
        message = f"there is no {sort} named {brief(name)}"
        self.error(f"unknown-{sort}", message, where, self._hints[sort, name] or hint)

    def look_up(self, sort: str, word: Word, known: Mapping[str, Named], hint: str = "") -> Named | None:
        """Returns what a word names. If it is not among `known`, that is reported."""
        if word.text not in known:
            self.unknown(sort, word.text, word, known, hint)
        return known.get(word.text)

    def suggest(self, name: str, known: Collection[str]) -> str:
        """Returns a hint such as `did you mean B12?`, or an empty one if no known name is close."""
        cost = len(known) * (1 + len(name) // 12) ** 2
        if self._comparisons_left < 0 or cost > 5 * _COMPARISONS or len(name) > limits.NAME_LENGTH:
            return ""
        self._comparisons_left -= cost
        folded = {other.casefold(): other for other in sorted(known) if len(other) <= limits.NAME_LENGTH}
        wanted = name.casefold()
        swapped = (wanted[:i] + wanted[i + 1] + wanted[i] + wanted[i + 2 :] for i in range(len(wanted) - 1))
        near = [guess for guess in (wanted, *swapped) if guess in folded]
        near = near or get_close_matches(wanted, folded, n=1, cutoff=0.5 if len(wanted) < 3 else 0.6)
        return f"did you mean {folded[near[0]]}?" if near and folded[near[0]] != name else ""

    def sorted(self) -> list[Diagnostic]:
        return in_file_order(self._found)


class ScenarioFindings:
    """Reports under a scenario's name only what has not been said of the file, or of its sweep."""

    def __init__(self, of_the_file: Iterable[Diagnostic]) -> None:
        self._of_the_file = {(found.code, found.message, found.span) for found in of_the_file}
        self._said: dict[str, set[tuple[str, str, Span]]] = {}

    def news(self, found: Iterable[Diagnostic], name: str, swept: Swept | None) -> Iterator[Diagnostic]:
        """Yields the findings that are new, each with the scenario's name before its message."""
        said = self._said.setdefault(swept.scenario if swept else name, set(self._of_the_file))
        for finding in found:
            if (key := (finding.code, finding.message, finding.span)) not in said:
                said.add(key)
                yield replace(finding, message=f'in scenario "{brief(name)}", {finding.message}')


def in_file_order(found: Iterable[Diagnostic]) -> list[Diagnostic]:
    """Returns the findings sorted by file, and within a file from the top."""
    return sorted(found, key=lambda each: (each.span.file, each.span.line, each.span.column))


def _span(where: Word | Span) -> Span:
    return where if isinstance(where, Span) else where.span

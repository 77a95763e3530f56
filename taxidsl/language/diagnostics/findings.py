"""Collecting the diagnostics of one run."""

from collections.abc import Collection
from difflib import get_close_matches

from taxidsl.domain import limits
from taxidsl.domain.diagnostic import Diagnostic, InputError, Span
from taxidsl.domain.text import brief
from taxidsl.language.syntax.tree import Word

_COMPARISONS = 100_000
"""Names compared for hints in one run. Without an end to it, many mistakes would take quadratic time."""


class Findings:
    def __init__(self) -> None:
        self._found: dict[Diagnostic, None] = {}
        self._comparisons_left = _COMPARISONS
        self._hints: dict[tuple[str, str], str] = {}
        self._broken: set[tuple[str, str]] = set()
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

    def twice(self, code: str, message: str, second: Word | Span, first: Word | Span) -> None:
        self.add(Diagnostic(code, message, _span(second), related=((_span(first), "the first is here"),)))

    def refuse(self, message: str, where: Word | Span) -> None:
        """Stop reading: the input is past a limit."""
        raise InputError([*self.sorted(), Diagnostic("too-large", message, _span(where))])

    def broken(self, sort: str, name: str) -> None:
        """Note a definition whose mistake has been reported. The sort "" stands for any."""
        self._broken.add((sort, name))

    def excused(self, sort: str, name: str) -> bool:
        """Whether an earlier mistake explains why a name is not known."""
        if self.file_missing or (sort == "flight" and self.flights_missing):
            return True
        return (sort, name) in self._broken or ("", name) in self._broken

    def unknown(
        self, sort: str, name: str, where: Word | Span, known: Collection[str], hint: str = ""
    ) -> None:
        """Report a name that is not among `known`, unless an earlier mistake explains that."""
        if self.excused(sort, name):
            return
        if (sort, name) not in self._hints:
            self._hints[sort, name] = self.suggest(name, known)
        message = f"there is no {sort} named {brief(name)}"
        self.error(f"unknown-{sort}", message, where, self._hints[sort, name] or hint)

    def suggest(self, name: str, known: Collection[str]) -> str:
        """`did you mean B12?`, or nothing."""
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
        """File by file, from the top."""
        return sorted(self._found, key=lambda found: (found.span.file, found.span.line, found.span.column))


def _span(where: Word | Span) -> Span:
    return where if isinstance(where, Span) else where.span

"""Writes diagnostics as text for a terminal."""

import unicodedata
from collections import defaultdict
from collections.abc import Iterable

from taxidsl.domain.diagnostic import Diagnostic, Span
from taxidsl.domain.text import Lines, visible

_IN_FULL = 2
_IN_BRIEF = 5
_WIDTH = 140


def render(diagnostics: Iterable[Diagnostic]) -> str:
    """Returns the text of the diagnostics. Many warnings or notes with one code are cut to a few."""
    errors: list[str] = []
    warnings: dict[str, list[Diagnostic]] = defaultdict(list)
    for diagnostic in diagnostics:
        if diagnostic.level == "error":
            errors.append(_in_full(diagnostic))
        else:
            warnings[diagnostic.code].append(diagnostic)
    return "\n\n".join([*(text for group in warnings.values() for text in _grouped(group)), *errors])


def _grouped(group: list[Diagnostic]) -> list[str]:
    if len(group) <= _IN_FULL + 1:
        return [_in_full(diagnostic) for diagnostic in group]
    rest = group[_IN_FULL:]
    lines = [visible(str(diagnostic)) for diagnostic in rest[:_IN_BRIEF]]
    if len(rest) > _IN_BRIEF:
        more, code = len(rest) - _IN_BRIEF, group[0].code
        lines.append(
            f"   = and {more:,} more: `check --format json` lists all, and `allow {code}` accepts them"
        )
    return [*map(_in_full, group[:_IN_FULL]), "\n".join(lines)]


def _in_full(diagnostic: Diagnostic) -> str:
    spans = [diagnostic.span, *(span for span, _ in diagnostic.related)]
    margin = " " * max(2, *(len(str(span.line)) for span in spans))
    lines = [visible(str(diagnostic)), *_excerpt(diagnostic.span, margin, "^")]
    for span, note in diagnostic.related:
        lines += [visible(f"{margin} = {note}: {span}"), *_excerpt(span, margin, "-")]
    if diagnostic.hint:
        advice, *to_paste = (
            diagnostic.hint.split("\n") if isinstance(diagnostic.hint, Lines) else [diagnostic.hint]
        )
        lines += [visible(f"{margin} = {advice}"), *(visible(f"{margin}   {line}") for line in to_paste)]
    return "\n".join(lines)


def _excerpt(span: Span, margin: str, mark: str) -> list[str]:
    """Returns the source line with the span underlined. A long line is cut to the part around it."""
    if not span.text:
        return []
    start = span.column - 1
    left = max(0, start - _WIDTH // 2) if len(span.text) > _WIDTH else 0
    right, end = left + _WIDTH, min(start + span.length, left + _WIDTH)
    before = ("..." if left else "") + _shown(span.text[left:start])
    inside = _shown(span.text[start:end])
    after = _shown(span.text[end:right]) + ("..." if right < len(span.text) else "")
    return [
        f"{margin} |",
        f"{span.line:>{len(margin)}} | {before}{inside}{after}".rstrip(),
        f"{margin} | {' ' * _columns(before)}{mark * max(1, _columns(inside))}",
    ]


def _shown(text: str) -> str:
    return visible(text.replace("\t", "    "))


def _columns(text: str) -> int:
    """Returns how many columns the text takes on a terminal."""
    if text.isascii():
        return len(text)
    return sum(0 if unicodedata.combining(c) else 1 + (unicodedata.east_asian_width(c) in "WF") for c in text)

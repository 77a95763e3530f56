"""Writes findings for programs to read, as versioned JSON or as GitHub's workflow commands."""

import json
from collections import Counter
from collections.abc import Sequence
from typing import get_args

from taxidsl.domain.diagnostic import Diagnostic, Level, Span
from taxidsl.domain.text import visible
from taxidsl.prepare.checks.finding import Finding

FORMAT = 1

_MESSAGE = str.maketrans({"%": "%25", "\r": "%0D", "\n": "%0A"})
_PROPERTY = _MESSAGE | str.maketrans({":": "%3A", ",": "%2C"})


def as_json(found: Sequence[Finding]) -> str:
    levels = Counter(finding.diagnostic.level for finding in found)
    totals = {"format": FORMAT, "errors": levels["error"], "warnings": levels["warning"]}
    return json.dumps(totals | {"findings": [_record(finding) for finding in found]}, indent=1) + "\n"


def as_github(diagnostics: Sequence[Diagnostic]) -> str:
    """Returns the findings as annotations. GitHub shows only the first few, so the codes take turns."""
    seen: Counter[str] = Counter()
    turns: list[tuple[int, int, int, Diagnostic]] = []
    for diagnostic in diagnostics:
        seen[diagnostic.code] += 1
        turns.append((get_args(Level).index(diagnostic.level), seen[diagnostic.code], len(turns), diagnostic))
    return "".join(_annotation(diagnostic) for *_, diagnostic in sorted(turns))


def _record(finding: Finding) -> dict[str, object]:
    diagnostic = finding.diagnostic
    return {
        **_place(diagnostic.span),
        "level": diagnostic.level,
        "code": diagnostic.code,
        "message": diagnostic.message,
        "hint": diagnostic.hint,
        "related": [{**_place(span), "message": note} for span, note in diagnostic.related],
        "position": finding.position and [round(metres, 2) for metres in finding.position],
    }


def _place(span: Span) -> dict[str, object]:
    return {"file": span.file, "line": span.line, "column": span.column, "length": span.length}


def _annotation(diagnostic: Diagnostic) -> str:
    span = diagnostic.span
    last = span.column + max(span.length - 1, 0)
    properties = {
        "file": span.file,
        "line": span.line,
        "col": span.column,
        "endColumn": last,
        "title": diagnostic.code,
    }
    listed = ",".join(f"{key}={str(value).translate(_PROPERTY)}" for key, value in properties.items())
    lines = [diagnostic.message, *(f"{note}: {place}" for place, note in diagnostic.related), diagnostic.hint]
    message = "\n".join(filter(None, lines)).translate(_MESSAGE)
    command = "notice" if diagnostic.level == "note" else diagnostic.level
    return visible(f"::{command} {listed}::{message}") + "\n"

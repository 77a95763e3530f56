"""Turns a finding's "did you mean" into an edit."""

import re
from dataclasses import replace

from taxidsl.domain.diagnostic import Diagnostic, Span
from taxidsl.language import spelling

_SUGGESTION = re.compile(r"did you mean (.+?)\?(?: |\Z)")
_NUMBER = re.compile(r"[-+−]?[0-9.]+(?:[eE][-+]?[0-9]+)?[ \t]*")


def fix_for(finding: Diagnostic) -> tuple[Span, str] | None:
    """Returns the span to replace and its new text, or `None` if the finding suggests nothing."""
    found, span = _SUGGESTION.search(finding.hint), finding.span
    if found is None or not span.length:
        return None
    meant, written = found[1], span.text[span.column - 1 :][: span.length]
    if finding.code == "unknown-unit":
        kept = number.end() if (number := _NUMBER.match(written)) else 0
        return replace(span, column=span.column + kept, length=span.length - kept), meant
    if finding.code in ("syntax", "unknown-statement"):
        return span, meant.strip("`")
    if finding.code == "missing-column":
        meant = meant[1:-1]  # a heading comes in quotes of its own
    return span, spelling.name(meant, bare=not written.startswith('"'))

"""Draws the report of a file that is being edited, once for each save."""

import hashlib
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from taxidsl.domain.airport import Airport
from taxidsl.domain.diagnostic import Diagnostic, Span
from taxidsl.outputs.pages.html_file import Content, document
from taxidsl.outputs.pages.report import airport_content
from taxidsl.outputs.pages.report.notices import finding_notices
from taxidsl.prepare.checks import Finding

_KEPT = "The map is from the last time that the files could be read."


@dataclass(frozen=True, slots=True)
class Draft:
    """The files at one save: the `content` that could be drawn, and any `errors` that stop loading."""

    content: Content
    places: Mapping[tuple[str, str], Span]
    errors: Sequence[Diagnostic] = ()


def unreadable(title: str, errors: Sequence[Diagnostic]) -> Draft:
    """Returns a draft with an empty map, for files that cannot be read at all."""
    findings = [Finding(error) for error in errors]
    return Draft(airport_content(Airport(title, {}, ()), findings), {}, errors)


class Drafts:
    """Makes a page of each draft. While the files are broken, it shows their errors on the last good map."""

    def __init__(self) -> None:
        self._good: Draft | None = None

    def page(self, draft: Draft) -> tuple[str, str]:
        """Returns a version, which changes with anything that the page shows, and the page."""
        if not draft.errors:
            self._good = draft
        drawn = self._good or draft
        name, data = drawn.content
        if drawn is not draft:
            data = data | finding_notices([Finding(error) for error in draft.errors])
            data["verdict"]["text"] = _KEPT
        nodes = [drawn.places.get(("node", node["name"])) for node in data["airport"]["nodes"]]
        watched = {
            "sources": [span and f"{span.file}:{span.line}" for span in nodes],
            "stale": drawn is not draft,
        }
        version = hashlib.sha256(json.dumps([name, data, watched]).encode()).hexdigest()[:16]
        return version, document(name, data | {"watched": watched | {"version": version}})

"""Reads an airport file as far as it can be read, and places each of its findings on the map."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from taxidsl.domain.airport import Airport, Node
from taxidsl.domain.diagnostic import Diagnostic, InputError, Span
from taxidsl.domain.scenario import BASELINE, Scenario
from taxidsl.domain.settings import Rules
from taxidsl.files.source import read_text
from taxidsl.language.diagnostics.findings import Findings
from taxidsl.language.resolve.blocks import Places
from taxidsl.language.resolve.layout import read_airport
from taxidsl.language.syntax.document import Document
from taxidsl.language.syntax.tree import Statement
from taxidsl.outputs.pages.report.airport_data import as_shown
from taxidsl.prepare import read_study
from taxidsl.prepare.checks import Finding, study_findings


class Survey(NamedTuple):
    """What could be read of a file. It has no `scenario` if the layout has holes.

    `mistakes` are the errors that keep it from loading.
    """

    airport: Airport
    findings: list[Finding]
    scenario: Scenario | None
    places: Mapping[tuple[str, str], Span]
    mistakes: list[Diagnostic]


def survey(
    path: Path, flights: Path | None = None, rules: Rules | None = None, wanted: str | None = None
) -> Survey:
    """Reads and checks a file. Raises `InputError` only if the `wanted` layout cannot be read at all."""
    text = read_text(path)
    study, diagnostics = read_study(path, flights, text=text, wanted=wanted)
    study = {name: scenario.ruled_by(rules) for name, scenario in study.items()}
    mistakes = [diagnostic for diagnostic in diagnostics if diagnostic.level == "error"]
    if wanted not in (None, BASELINE):
        if wanted not in study:
            raise InputError(diagnostics)
        found = [*map(Finding, diagnostics), *study_findings({wanted: study[wanted]})]
        return Survey(as_shown(study[wanted]), found, study[wanted], study[wanted].places, mistakes)
    if study and not diagnostics:
        baseline = study[BASELINE]
        return Survey(as_shown(baseline), study_findings(study), baseline, baseline.places, mistakes)
    # The language withholds a layout that has holes, and seeing the holes is what the map is for.
    document = Document(Findings())
    places: Places = {}
    try:
        document.read(path, text)
        airport = read_airport(document.statements, path, places, document.findings)
    except InputError:
        raise InputError(diagnostics) from None
    found = [*_placed(diagnostics, document.statements, airport), *study_findings(study)]
    return Survey(airport, found, study.get(BASELINE), places, mistakes)


def _placed(found: Iterable[Diagnostic], statements: list[Statement], airport: Airport) -> Iterator[Finding]:
    """Yields each diagnostic with the position of the node that is named nearest to it on its line."""
    named: dict[tuple[str, int], list[tuple[int, Node]]] = defaultdict(list)
    for statement in statements:
        defines_node = statement.keyword.written in ("node", "stand")
        for word in (statement.title,) if defines_node else statement.words:
            if node := airport.nodes.get(word.text):
                named[word.span.file, word.span.line].append((word.span.column, node))
    for diagnostic in found:
        span = diagnostic.span
        near = [(abs(column - span.column), node.x, node.y) for column, node in named[span.file, span.line]]
        yield Finding(diagnostic, min(near)[1:] if near else None)

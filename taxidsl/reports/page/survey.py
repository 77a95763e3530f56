"""An airport file as far as it can be read, with each of its findings placed on the map."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path

from taxidsl.checks import Finding, study_findings
from taxidsl.domain.airport import Airport, Node
from taxidsl.domain.diagnostic import Diagnostic, InputError
from taxidsl.domain.scenario import BASELINE, Scenario
from taxidsl.domain.settings import Rules
from taxidsl.formats.source import read_text
from taxidsl.language import read_study
from taxidsl.language.diagnostics.findings import Findings
from taxidsl.language.resolve.layout import read_airport
from taxidsl.language.syntax.document import Document
from taxidsl.language.syntax.tree import Statement
from taxidsl.reports.page.layout import as_shown


def survey(
    path: Path, flights: Path | None = None, rules: Rules | None = None, wanted: str | None = None
) -> tuple[Airport, list[Finding], Scenario | None]:
    """With the scenario, unless the layout has holes.

    Raises `InputError` only if the file, or the layout of the `wanted` scenario, cannot be read at all.
    """
    text = read_text(path)
    study, diagnostics = read_study(path, flights, text=text, wanted=wanted)
    study = {name: scenario.ruled_by(rules) for name, scenario in study.items()}
    if wanted not in (None, BASELINE):
        if wanted not in study:
            raise InputError(diagnostics)
        found = [*map(Finding, diagnostics), *study_findings({wanted: study[wanted]})]
        return as_shown(study[wanted]), found, study[wanted]
    if study and not diagnostics:
        return as_shown(study[BASELINE]), study_findings(study), study[BASELINE]
    # The language withholds a layout that has holes, and seeing the holes is what the map is for.
    document = Document(Findings())
    try:
        document.read(path, text)
        airport = read_airport(document.statements, path, {}, document.findings)
    except InputError:
        raise InputError(diagnostics) from None
    found = [*_placed(diagnostics, document.statements, airport), *study_findings(study)]
    return airport, found, study.get(BASELINE)


def _placed(found: Iterable[Diagnostic], statements: list[Statement], airport: Airport) -> Iterator[Finding]:
    """A mistake is marked at the node that is named nearest to it on its line."""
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

"""Reads an airport file as far as it can be read, and places each of its findings on the map."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path

from taxidsl.domain.airport import Airport, Node
from taxidsl.domain.diagnostic import Diagnostic, InputError
from taxidsl.domain.scenario import BASELINE
from taxidsl.domain.settings import Rules
from taxidsl.files.source import read_text
from taxidsl.language.diagnostics.findings import Findings
from taxidsl.language.resolve.blocks import Places
from taxidsl.language.resolve.layout import read_airport
from taxidsl.language.syntax.document import Document
from taxidsl.language.syntax.tree import Statement
from taxidsl.outputs.pages.report import airport_content
from taxidsl.outputs.pages.report.airport_data import as_shown
from taxidsl.outputs.pages.report.drafts import Draft
from taxidsl.prepare import read_study
from taxidsl.prepare.checks import Finding, study_findings


def survey(
    path: Path, flights: Path | None = None, rules: Rules | None = None, wanted: str | None = None
) -> tuple[Draft, list[Finding]]:
    """Returns the draft of a file's report, and all that the checks found in the file.

    Raises `InputError` only if the `wanted` layout cannot be read at all.
    """
    text = read_text(path)
    study, diagnostics = read_study(path, flights, text=text, wanted=wanted)
    study = {name: scenario.ruled_by(rules) for name, scenario in study.items()}
    mistakes = [diagnostic for diagnostic in diagnostics if diagnostic.level == "error"]
    if wanted not in (None, BASELINE):
        if wanted not in study:
            raise InputError(diagnostics)
        scenario = study[wanted]
        found = [*map(Finding, diagnostics), *study_findings({wanted: scenario})]
        return Draft(airport_content(as_shown(scenario), found, scenario), scenario.places, mistakes), found
    if study and not diagnostics:
        scenario, found = study[BASELINE], study_findings(study)
        return Draft(airport_content(as_shown(scenario), found, scenario), scenario.places), found
    # The language withholds a layout that has holes, and seeing the holes is what the map is for.
    document = Document(Findings())
    places: Places = {}
    try:
        document.read(path, text)
        airport = read_airport(document.statements, path, places, document.findings)
    except InputError:
        raise InputError(diagnostics) from None
    found = [*_placed(diagnostics, document.statements, airport), *study_findings(study)]
    return Draft(airport_content(airport, found, study.get(BASELINE)), places, mistakes), found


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

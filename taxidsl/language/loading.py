"""Files into scenarios."""

from pathlib import Path

from taxidsl.domain.diagnostic import Diagnostic, InputError
from taxidsl.domain.scenario import Scenario
from taxidsl.language.diagnostics.findings import Findings
from taxidsl.language.resolve.scenarios import BASELINE, resolve
from taxidsl.language.syntax.document import FLIGHT_KINDS, Document
from taxidsl.language.syntax.tree import Statement


def read_files(
    path: Path, flights: Path | None, text: str | None
) -> tuple[dict[str, Scenario], list[Diagnostic]]:
    """The scenarios, which are left out where the layout has holes, and every finding."""
    findings = Findings()
    try:
        document = Document(findings)
        document.read(path, document.text_at(path) if text is None else text)
        statements = document.statements
        is_schedule = flights is not None and flights.suffix.lower() != ".tx"
        if flights is not None:
            statements = _without_flights(statements, keep_mappings=is_schedule)
        if flights is not None and not is_schedule:
            statements += _brought_by(flights, document)
        study = resolve(statements, path, flights if is_schedule else None, findings)
    except InputError as refusal:
        return {}, list(dict.fromkeys([*findings.sorted(), *refusal.diagnostics]))
    allowed = study[BASELINE].allowed
    found = [
        finding for finding in findings.sorted() if finding.level == "error" or finding.code not in allowed
    ]
    return {} if findings.file_missing or findings.layout_broken else study, found


def _is_traffic(statement: Statement) -> bool:
    keyword = statement.keyword.written
    return keyword in (*FLIGHT_KINDS, "flights") or (keyword == "event" and not statement.inner)


def _without_flights(statements: list[Statement], keep_mappings: bool = False) -> list[Statement]:
    return [
        statement._replace(inner=tuple(_without_flights(list(statement.inner))))
        for statement in statements
        if not _is_traffic(statement) or (keep_mappings and statement.keyword.written == "flights")
    ]


def _brought_by(path: Path, airport: Document) -> list[Statement]:
    """The statements of a flights file, less those that the airport has read from the same files."""
    document = Document(airport.findings)
    document.read(path, document.text_at(path))
    shared = {source for real, source in document.files.items() if real in airport.files}
    return [
        found
        for found in document.statements
        if _is_traffic(found) or not (found.keyword.source in shared or found.keyword.written == "airport")
    ]

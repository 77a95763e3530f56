"""Reads an airport's files, and resolves them into a draft for the file and for each of its scenarios."""

import os
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from taxidsl.domain import limits
from taxidsl.domain.diagnostic import Diagnostic, InputError, Span
from taxidsl.domain.draft import ScenarioDraft
from taxidsl.domain.progress import working
from taxidsl.domain.scenario import BASELINE, Swept
from taxidsl.domain.text import brief
from taxidsl.language.diagnostics.findings import Findings, ScenarioFindings
from taxidsl.language.keys import SETTING_BLOCKS
from taxidsl.language.resolve.blocks import by_name
from taxidsl.language.resolve.scenarios import Baseline, resolve, resolve_changed
from taxidsl.language.resolve.values import NUMERIC, split
from taxidsl.language.syntax.document import Document
from taxidsl.language.syntax.tree import FLIGHT_KINDS, Block, Section, Statement, Word, beside, having
from taxidsl.language.units import unit_named

_NAMES_SHOWN = 12


class Variant(NamedTuple):
    """A variant is a scenario's statement, or one run of it if it has a sweep."""

    statement: Statement
    swept: Swept | None = None


@working("Loading the airport and its flights")
def read_drafts(
    path: Path,
    flights: Path | None,
    text: str | None = None,
    wanted: str | None = None,
    study: Path | None = None,
    document: Document | None = None,
) -> tuple[dict[str, ScenarioDraft], list[Diagnostic]]:
    """Returns the drafts by name, and every finding. A draft whose layout has holes is left out.

    Where one scenario is `wanted`, the others add only their errors. With `flights` they are not read at all,
    since they may speak of the flights that those replace.
    """
    document = document or Document(Findings())
    findings = document.findings
    try:
        document.read(path, document.text_at(path) if text is None else text)
        statements = document.statements if study is None else _with_study(document, study)
        is_schedule = flights is not None and flights.suffix.lower() != ".tx"
        if flights is not None:
            statements = _without_flights(statements, keep_mappings=is_schedule)
        if flights is not None and not is_schedule:
            statements += _brought_by(flights, document)
        base = resolve(statements, path, flights if is_schedule else None, findings)
        variants = _declared(statements, findings)
        if wanted not in (None, BASELINE, *variants) and not findings.errors:
            findings.add(_no_such(str(wanted), variants, path, findings))
        if wanted is not None and flights is not None:
            variants = {name: variant for name, variant in variants.items() if name == wanted}
        drafts = _drafts(base, variants, document, wanted)
    except InputError as refusal:
        return {}, list(dict.fromkeys([*findings.sorted(), *refusal.diagnostics]))
    return {} if _has_holes(findings) else drafts, findings.sorted()


def _with_study(document: Document, study: Path) -> list[Statement]:
    """Returns the statements with a study file's added. A setting that both give is the study's."""
    count = len(document.statements)
    if os.path.realpath(study) not in document.files:
        document.read(study, document.text_at(study))
    airport, added = document.statements[:count], document.statements[count:]
    blocks = (*SETTING_BLOCKS, "traffic")
    given = {
        (found.keyword.written, item.key.text) for found in having(added, *blocks) for item in found.block
    }
    for i, found in enumerate(airport):
        if (block := found.keyword.written) in blocks:
            kept = tuple(item for item in found.block if (block, item.key.text) not in given)
            airport[i] = found._replace(block=kept)
    return [*airport, *added]


def _drafts(
    base: Baseline, variants: dict[str, Variant], document: Document, wanted: str | None
) -> dict[str, ScenarioDraft]:
    findings, drafts = document.findings, {BASELINE: base.draft}
    findings.drop_advice(base.draft.scenario.allowed)
    reported = ScenarioFindings(findings.sorted())
    for name, (statement, swept) in variants.items():
        branch = findings.branch()
        own = _own(statement, document, branch)
        is_wanted = wanted in (None, name)
        draft = resolve_changed(base, own, branch)
        branch.drop_advice(draft.scenario.allowed if is_wanted else None)
        for finding in reported.news(findings.close(branch), name, swept):
            findings.add(finding)
        if is_wanted and not _has_holes(branch):
            drafts[name] = replace(draft, scenario=replace(draft.scenario, name=name, swept=swept))
        for schedule in having(own, "flights"):
            file = str(beside(schedule.title))
            base.places["schedule", file] = Span(file)  # so that no output is written over it
    return drafts


def _has_holes(findings: Findings) -> bool:
    return findings.file_missing or findings.layout_broken


def _own(scenario: Statement, document: Document, findings: Findings) -> list[Statement]:
    """Returns a scenario's statements with its includes, and reports a scenario inside it."""
    statements = document.inside(scenario, findings)
    for nested in having(statements, "scenario"):
        hint = "put what they share in a file, and include it in both"
        findings.error("bad-scenario", "a scenario cannot hold another", nested.keyword, hint)
    return [statement for statement in statements if statement.keyword.written != "scenario"]


def _no_such(name: str, variants: dict[str, Variant], path: Path, findings: Findings) -> Diagnostic:
    runs = [run for run, (_, swept) in variants.items() if swept and swept.scenario == name]
    names = runs or [BASELINE, *variants]
    more = ", ..." if names[_NAMES_SHOWN:] else ""
    listed = ", ".join(f'"{each}"' for each in names[:_NAMES_SHOWN]) + more
    if runs:
        message, hint = f'scenario "{brief(name)}" is a sweep', f"name one of its runs: {listed}"
    else:
        message = f'there is no scenario named "{brief(name)}"'
        hint = findings.suggest(name, names) or f"the file has {listed}"
    return Diagnostic("unknown-scenario", message, Span(str(path)), hint)


def _is_traffic(statement: Statement) -> bool:
    keyword = statement.keyword.written
    return keyword in (*FLIGHT_KINDS, "flights") or (keyword == "event" and not statement.inner)


def _without_flights(statements: list[Statement], keep_mappings: bool = False) -> list[Statement]:
    return [
        _without_their_events(statement) if statement.keyword.written == "scenario" else statement
        for statement in statements
        if not _is_traffic(statement) or (keep_mappings and statement.keyword.written == "flights")
    ]


def _without_their_events(scenario: Statement) -> Statement:
    """Returns the scenario without its events about the file's flights, which are being replaced."""
    own = {flight.title.text for flight in having(scenario.inner, *FLIGHT_KINDS)}
    inner = tuple(
        found
        for found in scenario.inner
        if found.keyword.written != "event" or found.inner or found.title.text in own
    )
    runs = tuple((value, _without_their_events(run)) for value, run in scenario.runs)
    return scenario._replace(inner=inner, runs=runs)


def _brought_by(path: Path, airport: Document) -> list[Statement]:
    """Returns the statements of a flights file, less those that the airport has already read."""
    document = Document(airport.findings, shelf=airport.shelf)
    document.read(path, document.text_at(path))
    shared = {source.name for real, source in document.files.items() if real in airport.files}
    return [
        found
        for found in document.statements
        if _is_traffic(found)
        or not (found.keyword.source.name in shared or found.keyword.written == "airport")
    ]


def _declared(statements: list[Statement], findings: Findings) -> dict[str, Variant]:
    """Returns the scenarios by name. A run of a sweep is named with its value, as in `weight = 10`."""
    found: dict[str, Variant] = {}
    for scenario in by_name(having(statements, "scenario"), findings).values():
        title = scenario.title
        if title.text == BASELINE:
            findings.error("bad-scenario", f"{BASELINE} is the name of the file's own scenario", title)
            continue
        for name, variant in _runs(scenario) if scenario.runs else [(title.text, Variant(scenario))]:
            if (first := found.setdefault(name, variant)) is not variant:
                message = f"{brief(name)} is defined twice"
                findings.twice("duplicate-name", message, title, first.statement.title)
        if len(found) > limits.SCENARIOS:
            findings.too_many("scenarios", limits.SCENARIOS, title)
    return found


def _runs(scenario: Statement) -> Iterator[tuple[str, Variant]]:
    first, statement = scenario.runs[0]
    name, what = scenario.title.text, _what(statement, first)
    unit = split(first)[1] if first.type in NUMERIC else ""
    for value, run in scenario.runs:
        number = _number(value, unit)
        swept = Swept(name, what, value.text, number, "" if number is None else unit)
        yield f"{name} = {value.text}", Variant(run, swept)


def _number(value: Word, wanted: str) -> float | None:
    if value.type == "COUNT":
        return float(value.written.rstrip("xX× \t"))
    if value.type not in NUMERIC:
        return None
    number, spelling = split(value)
    if spelling == wanted:
        return number
    unit, other = unit_named(spelling), unit_named(wanted)
    return unit.to_si(number) / other.to_si(1) if unit and other else None


def _what(scenario: Statement, value: Word) -> str:
    """Returns a name for what a sweep varies, such as `objective.fuel` or `rule pier`."""
    statement = [found for found in scenario.inner if found.keyword.start < value.start][-1]
    words = [word.text for word in (statement.keyword, statement.name) if word and word.start < value.start]
    return ".".join([" ".join(words), *_keys(statement.block, value)])


def _keys(block: Block, value: Word) -> list[str]:
    before = [item for item in block if item.key.start <= value.start]
    if not before or before[-1].key.start == value.start:
        return []
    item = before[-1]
    return [item.key.text, *(_keys(item.block, value) if isinstance(item, Section) else [])]

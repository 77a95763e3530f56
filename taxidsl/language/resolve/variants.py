"""Lists the scenarios that a file declares, with a run for each value of a sweep."""

from collections.abc import Iterator
from typing import NamedTuple

from taxidsl.domain import limits
from taxidsl.domain.scenario import BASELINE, Swept
from taxidsl.domain.text import brief
from taxidsl.language.diagnostics.findings import Findings
from taxidsl.language.resolve.blocks import by_name
from taxidsl.language.resolve.values import NUMERIC, split
from taxidsl.language.syntax.tree import Block, Section, Statement, Word, having
from taxidsl.language.units import unit_named


class Variant(NamedTuple):
    statement: Statement
    swept: Swept | None = None


def declared(statements: list[Statement], findings: Findings) -> dict[str, Variant]:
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

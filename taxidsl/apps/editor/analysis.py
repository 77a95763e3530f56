"""One run of the compiler and the checks over an airport, as the editor has it."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from taxidsl.apps.editor.family import Root
from taxidsl.apps.editor.files import Files
from taxidsl.domain.diagnostic import Diagnostic
from taxidsl.domain.own_rules import BUILT_IN_GROUPS
from taxidsl.domain.scenario import BASELINE, BUILT_IN_MODES, Scenario
from taxidsl.language.diagnostics.findings import Findings
from taxidsl.language.loading import read_files
from taxidsl.language.resolve.fleet import built_in
from taxidsl.language.syntax.document import SORTS, Document
from taxidsl.language.syntax.tree import Statement
from taxidsl.prepare.checks import study_findings
from taxidsl.prepare.checks.taxi_times import TaxiTimes

Names = dict[str, dict[str, str]]
"""By sort, each name with a word on what it is."""


@dataclass(frozen=True)
class Analysis:
    """While the layout is broken, `study` is the last one that could be read.

    It is `partial` if the assignment of stands was put off.
    """

    findings: tuple[Diagnostic, ...] = ()
    study: Mapping[str, Scenario] = field(default_factory=dict)
    statements: tuple[Statement, ...] = ()
    partial: bool = False

    def scenario(self, name: str | None) -> Scenario | None:
        return self.study.get(name or BASELINE) or self.study.get(BASELINE)

    @cached_property
    def taxi_times(self) -> dict[str, TaxiTimes]:
        """By scenario, for whoever asks to fill in."""
        return {}

    @cached_property
    def names(self) -> Names:
        """The statements give them even where a mistake leaves no scenario."""
        names = built_in_names()
        if scenario := self.scenario(None):
            names["aircraft"] = dict.fromkeys(scenario.aircraft, "aircraft") | names["aircraft"]
            names["flight"] = {flight.id: flight.kind for flight in scenario.flights}
        _add_defined(names, self.statements)
        return names


def analyse(root: Root, files: Files, before: Analysis | None, hurried: bool) -> Analysis:
    document = Document(Findings(hurried), shelf=files)
    study, found = read_files(root.airport, root.flights, None, document=document)
    found += [finding.diagnostic for finding in study_findings(study)]
    study = study or dict(before.study if before else {})
    return Analysis(tuple(dict.fromkeys(found)), study, tuple(document.statements), document.findings.put_off)


def built_in_names() -> Names:
    fleet, names = built_in(), defaultdict[str, dict[str, str]](dict)
    for code, aircraft in fleet.aircraft.items():
        names["aircraft"][code] = next(iter(fleet.models.get(aircraft.name, ())), aircraft.name)
    names["engine"] = dict.fromkeys(fleet.engines, "built in")
    names["mode"] = dict.fromkeys(BUILT_IN_MODES, "built in")
    names["group"] = dict.fromkeys(BUILT_IN_GROUPS, "built in")
    return names


def spellings(sort: str, name: str) -> tuple[str, ...]:
    """A runway also goes by each of its directions."""
    return (*name.split("/")[:2], name) if sort == "runway" else (name,)


def _add_defined(names: Names, statements: Iterable[Statement]) -> None:
    for statement in statements:
        keyword = statement.keyword.written
        if statement.name is not None and keyword not in ("event", "closure", "remove"):
            sort = SORTS.get(keyword, keyword)
            names[sort].update(dict.fromkeys(spellings(sort, statement.name.text), keyword))
        _add_defined(names, statement.inner)

"""Reads and checks an airport with the text that the editor has."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from taxidsl.apps.editor.family import Root
from taxidsl.apps.editor.files import Files
from taxidsl.domain.diagnostic import Diagnostic
from taxidsl.domain.draft import ScenarioDraft
from taxidsl.domain.own_rules import BUILT_IN_GROUPS
from taxidsl.domain.scenario import BASELINE, BUILT_IN_MODES, Scenario
from taxidsl.language.diagnostics.findings import Findings
from taxidsl.language.loading import read_drafts
from taxidsl.language.resolve.fleet import built_in
from taxidsl.language.syntax.document import Document
from taxidsl.language.syntax.tree import SORTS, Statement
from taxidsl.network.reach import Reach
from taxidsl.prepare.checks import study_findings
from taxidsl.prepare.completion import complete, without_open_flights

_COMPLETED_AT_ONCE = 100
"""While the user types, stands are assigned and traffic is grown for at most this many flights."""

Names = dict[str, dict[str, str]]
"""This has the names of each sort, and for each name a word on what it is."""


@dataclass(frozen=True)
class Analysis:
    """The findings and scenarios of one airport. While its layout is broken, `study` is the last sound one.

    `unfinished` has what the language handed on, if completing that was too slow to do at each key.
    """

    findings: tuple[Diagnostic, ...] = ()
    study: Mapping[str, Scenario] = field(default_factory=dict)
    statements: tuple[Statement, ...] = ()
    unfinished: tuple[dict[str, ScenarioDraft], list[Diagnostic]] | None = None

    def scenario(self, name: str | None) -> Scenario | None:
        return self.study.get(name or BASELINE) or self.study.get(BASELINE)

    @cached_property
    def taxi_times(self) -> dict[str, Reach]:
        """Returns a cache by scenario, which hovering over a flight fills."""
        return {}

    @cached_property
    def names(self) -> Names:
        """Returns all names that the airport defines, even where a mistake leaves no scenario."""
        names = built_in_names()
        if scenario := self.scenario(None):
            names["aircraft"] = dict.fromkeys(scenario.aircraft, "aircraft") | names["aircraft"]
            names["flight"] = {flight.id: flight.kind for flight in scenario.flights}
        _add_defined(names, self.statements)
        return names


def analyse(root: Root, files: Files, before: Analysis) -> Analysis:
    """Reads and checks an airport quickly. A long schedule's open flights are left for `finish`."""
    document = Document(Findings(), shelf=files)
    drafts, found = read_drafts(root.airport, root.flights, document=document)
    found = [each for each in found if each.code != "schedule-summary"]  # it is about no line to mend
    analysis = Analysis(study=before.study, statements=tuple(document.statements), unfinished=(drafts, found))
    if not any(map(_is_slow, drafts.values())):
        return finish(analysis)
    study = {name: without_open_flights(draft.scenario) for name, draft in drafts.items()}
    return _checked(analysis, study, found)


def finish(analysis: Analysis) -> Analysis:
    """Completes the drafts of an unfinished analysis, and checks the scenarios that result."""
    assert analysis.unfinished is not None
    return _checked(replace(analysis, unfinished=None), *complete(*analysis.unfinished))


def _is_slow(draft: ScenarioDraft) -> bool:
    has_work = draft.needs_assignment or draft.traffic.growth > 0
    return has_work and len(draft.scenario.flights) > _COMPLETED_AT_ONCE


def _checked(analysis: Analysis, study: dict[str, Scenario], found: list[Diagnostic]) -> Analysis:
    found = [*found, *(finding.diagnostic for finding in study_findings(study))]
    return replace(analysis, findings=tuple(dict.fromkeys(found)), study=study or analysis.study)


def built_in_names() -> Names:
    fleet, names = built_in(), defaultdict[str, dict[str, str]](dict)
    for code, aircraft in fleet.aircraft.items():
        names["aircraft"][code] = next(iter(fleet.models.get(aircraft.name, ())), aircraft.name)
    names["engine"] = dict.fromkeys(fleet.engines, "built in")
    names["mode"] = dict.fromkeys(BUILT_IN_MODES, "built in")
    names["group"] = dict.fromkeys(BUILT_IN_GROUPS, "built in")
    return names


def spellings(sort: str, name: str) -> tuple[str, ...]:
    """Returns the ways to write a name. A runway also goes by each of its directions."""
    return (*name.split("/")[:2], name) if sort == "runway" else (name,)


def _add_defined(names: Names, statements: Iterable[Statement]) -> None:
    for statement in statements:
        keyword = statement.keyword.written
        if statement.name is not None and keyword not in ("event", "closure", "remove"):
            sort = SORTS.get(keyword, keyword)
            names[sort].update(dict.fromkeys(spellings(sort, statement.name.text), keyword))
        _add_defined(names, statement.inner)
